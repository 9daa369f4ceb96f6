// Package fault holds the type that users know as scenarios.Error. An alias
// makes this import path part of the exported API, so the package stays here,
// outside the folders. The code makes these errors through sys/fault.
package fault

import (
	"fmt"
	"strings"
)

// Error is a mistake in the input. Each field but Cause may be unknown.
type Error struct {
	File  string // the file at fault
	Line  int    // its line, from 1
	Key   string // the scenario key at fault, such as "design.budget"
	Cause error  // what is wrong and, where known, how to mend it
}

// Error gives "file:line: key: cause", without the parts that are unknown.
func (e *Error) Error() string {
	var parts []string
	switch {
	case e.File != "" && e.Line > 0:
		parts = append(parts, fmt.Sprintf("%s:%d", e.File, e.Line))
	case e.File != "":
		parts = append(parts, e.File)
	}
	if e.Key != "" {
		parts = append(parts, e.Key)
	}
	return strings.Join(append(parts, e.Cause.Error()), ": ")
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Cause }

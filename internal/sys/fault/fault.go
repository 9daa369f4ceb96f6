// Package fault marks the errors that users can mend in their input.
package fault

import (
	"errors"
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

// At reports a mistake in a file. Line 0 means the file as a whole.
func At(file string, line int, format string, args ...any) error {
	return &Error{File: file, Line: line, Cause: fmt.Errorf(format, args...)}
}

// Key reports a mistake in the setting that a scenario gives under key. Whoever
// holds the scenario adds its file and line.
func Key(key, format string, args ...any) error {
	return &Error{Key: key, Cause: fmt.Errorf(format, args...)}
}

// New reports a mistake that belongs to no one file or key.
func New(format string, args ...any) error { return Key("", format, args...) }

// Is reports whether err is a mistake in the input.
func Is(err error) bool {
	_, ok := errors.AsType[*Error](err)
	return ok
}

// Package fault marks the errors that users can mend in their input.
package fault

import (
	"errors"
	"fmt"

	"github.com/oed/oed/internal/fault"
)

// Error is a mistake in the input.
type Error = fault.Error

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

package main

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/results"
)

// say writes a line to standard error. Messages quote users' files, so it
// replaces the control characters that a terminal would obey.
func (a *app) say(format string, args ...any) {
	a.bar.clear()
	line := strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return unicode.ReplacementChar
		}
		return r
	}, fmt.Sprintf(format, args...))
	_, _ = fmt.Fprintln(a.stderr, line) // a failure has nowhere to be told
}

// note is say, unless --quiet is given.
func (a *app) note(format string, args ...any) {
	if !a.quiet {
		a.say(format, args...)
	}
}

// folder returns the output folder of the named scenario or study, once it is
// known that it can be written.
func (a *app) folder(name string) (string, error) {
	dir := cmp.Or(a.out, run.Folder(name))
	return dir, run.CheckFolder(dir)
}

// deliver saves and prints a result, if there is one, and passes on the error
// that came with it. It saves first, and prints even if that fails, so that
// neither a closed pipe nor a full disk loses the work.
func (a *app) deliver(dir string, result results.Result, runErr error) error {
	if result == nil || a.settled.Swap(true) {
		return runErr
	}
	files, saveErr := results.SaveUntil(a.patience, dir, result)
	a.bar.clear()
	write := results.WriteTable
	if a.json {
		write = results.WriteJSON
	}
	printErr := write(a.stdout, result)
	for _, warning := range result.About().Warnings {
		a.note("warning: %s", warning)
	}
	if saveErr != nil {
		// It must not pass for an interruption, after which the files are there.
		return errors.Join(saveErr, printErr)
	}
	a.note("Wrote %s, and %d more files beside it.", files[0], len(files)-1)
	return errors.Join(runErr, printErr)
}

// Package run joins the parts into commands: a scenario goes in, and a result
// comes out. It prints nothing, and leaves the saving of results to its caller.
//
// A mistake in the input comes back with the scenario's file and line.
//
// A command may return a result together with an error: after an interruption,
// when an iteration stops short, or when no layout identifies the drift. Such a
// result is the best that there is. The caller keeps it, and then fails.
package run

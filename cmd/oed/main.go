// Oed chooses where to measure: Bayesian optimal experimental design for
// tomography, monitoring networks and users' own models. See "oed help".
//
// This package holds flags, progress and exit statuses. The work of each command
// is in internal/app/run.
package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/oed/oed/internal/sys/fault"
)

// The exit statuses.
const (
	exitDone        = 0
	exitFailed      = 1
	exitBadInput    = 2
	exitInterrupted = 130
)

func main() {
	os.Exit(execute(interruptible(), os.Args[1:], os.Stdout, os.Stderr))
}

// execute runs one command line and returns its exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{stdout: stdout, stderr: stderr}
	root := a.rootCommand()
	root.SetArgs(args)
	cmd, err := root.ExecuteContextC(ctx)
	switch {
	case err == nil:
		return exitDone
	case errors.Is(err, context.Canceled):
		a.say("oed: interrupted")
		return exitInterrupted
	case !a.started:
		a.say("oed: %v\nRun '%s --help' for usage.", err, cmd.CommandPath())
		return exitBadInput
	}
	a.say("oed: %v", err)
	if fault.Is(err) {
		return exitBadInput
	}
	return exitFailed
}

// interruptible returns a context that ends at the first Ctrl-C or SIGTERM, so
// that a command can keep what it has. A second signal ends the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancel(context.Background())
	signals := make(chan os.Signal, 2)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	go func() {
		<-signals
		cancel()
		fmt.Fprintln(os.Stderr, "\noed: stopping, and keeping what is done; press Ctrl-C again to quit at once")
		awaitAnother(signals)
		os.Exit(exitInterrupted)
	}()
	return ctx
}

// echo is how long a repeated signal counts as the first one. Programs such as
// timeout signal both their child and its process group.
const echo = 250 * time.Millisecond

// awaitAnother waits for a signal that is no echo of the one just received.
func awaitAnother(signals <-chan os.Signal) {
	for first := time.Now(); time.Since(first) < echo; {
		<-signals
	}
}

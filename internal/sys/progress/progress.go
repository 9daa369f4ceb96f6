// Package progress carries reports of long work to whoever shows them, through
// the context, so that no package but the command needs to know of a terminal.
package progress

import (
	"context"
	"sync"
)

// A Reporter is told that done of total steps of a stage are finished.
// Calls for one stage never overlap.
type Reporter func(stage string, done, total int)

type key struct{}

// With returns a context whose stages go to report; nil silences them.
func With(ctx context.Context, report Reporter) context.Context {
	return context.WithValue(ctx, key{}, report)
}

// Start opens a stage. It returns a silent context for the work inside it, so
// that the outermost stage is the one shown, and the function to call, from any
// goroutine, after each step.
func Start(ctx context.Context, stage string, total int) (inner context.Context, step func()) {
	report, _ := ctx.Value(key{}).(Reporter)
	if report == nil {
		return ctx, func() {}
	}
	var mu sync.Mutex
	done := 0
	report(stage, 0, total)
	return With(ctx, nil), func() {
		mu.Lock()
		defer mu.Unlock()
		done++
		report(stage, done, total)
	}
}

// Package halt bounds the time from an interruption to an answer.
//
// Long work looks at its context, but one factorization or one product with a
// large matrix can take many seconds. So a command does not wait for it: the work
// leaves what it has with Keep as it goes, and Run gives up on it in time.
package halt

import (
	"context"
	"sync/atomic"
	"time"
)

// After an interruption, work has so long to hand in its result, and pictures so
// long to be drawn. What is left of two seconds is for writing files.
const (
	ForWork     = 1100 * time.Millisecond
	ForPictures = 1700 * time.Millisecond
)

// After returns a context that ends a while after ctx does, and the function that
// releases it.
func After(ctx context.Context, grace time.Duration) (context.Context, context.CancelFunc) {
	late, cancel := context.WithCancelCause(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() { time.AfterFunc(grace, func() { cancel(context.Cause(ctx)) }) })
	return late, func() { stop(); cancel(nil) }
}

// Run returns what work does, or the context's error as soon as that ends. The work
// is then left to wind down by itself, and must not write to what the caller reads.
func Run[T any](ctx context.Context, work func() (T, error)) (value T, err error) {
	type outcome struct {
		value T
		err   error
	}
	if ctx.Err() != nil {
		return value, ctx.Err()
	}
	if ctx.Done() == nil {
		return work()
	}
	done := make(chan outcome, 1)
	go func() {
		value, err := work()
		done <- outcome{value, err}
	}()
	select {
	case o := <-done:
		return o.value, o.err
	case <-ctx.Done():
		return value, ctx.Err()
	}
}

type key[T any] struct{}

// Keeper returns a context that takes values of one type from Keep, and the place
// of the latest.
func Keeper[T any](ctx context.Context) (context.Context, *atomic.Pointer[T]) {
	latest := new(atomic.Pointer[T])
	return context.WithValue(ctx, key[T]{}, latest), latest
}

// Keep leaves a value with the context's keeper of its type, if there is one. The
// value must not change afterwards.
func Keep[T any](ctx context.Context, value T) {
	if latest, ok := ctx.Value(key[T]{}).(*atomic.Pointer[T]); ok {
		latest.Store(&value)
	}
}

// A Promise is kept by work that has something to hand in, and gives up on its own
// long steps in time. Its caller then waits, however slow the machine.
type Promise struct{}

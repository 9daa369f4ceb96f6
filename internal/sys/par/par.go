// Package par runs loops on the cores that are idle.
//
// Loops may nest: all of them together keep at most GOMAXPROCS goroutines busy,
// and an inner loop runs on its caller alone while outer ones hold every core.
// Which goroutine takes which index varies. To get one result at any thread
// count, cut the work into pieces whose size does not depend on that count, and
// add their results in index order.
//
// A panic in a body ends its loop, and is raised again in the loop's caller once
// the other calls have returned, so it can be recovered at any thread count.
package par

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// borrowed counts the cores in use beyond the first.
var borrowed atomic.Int32

func borrow() bool {
	spare := int32(runtime.GOMAXPROCS(0) - 1)
	for {
		n := borrowed.Load()
		if n >= spare {
			return false
		}
		if borrowed.CompareAndSwap(n, n+1) {
			return true
		}
	}
}

// Do calls body(i) for each i in [0, n).
func Do(n int, body func(i int)) {
	run(n, n, func(i int) bool { body(i); return true })
}

// Chunks calls body on consecutive ranges of the given size that cover [0, n).
func Chunks(n, size int, body func(lo, hi int)) {
	Do((n+size-1)/size, func(i int) { body(i*size, min(n, (i+1)*size)) })
}

// For calls body(i) for each i in [0, n), until one fails or ctx ends. It
// returns the error of the lowest index that failed.
func For(ctx context.Context, n int, body func(i int) error) error {
	return Limited(ctx, n, n, body)
}

// Limited is For with at most workers calls under way, for bodies that each
// hold much memory.
func Limited(ctx context.Context, n, workers int, body func(i int) error) error {
	var (
		mu    sync.Mutex
		first error
		at    = n
	)
	run(n, workers, func(i int) bool {
		err := ctx.Err()
		if err == nil {
			err = body(i)
		}
		if err == nil {
			return true
		}
		mu.Lock()
		defer mu.Unlock()
		if i < at {
			first, at = err, i
		}
		return false
	})
	return first
}

// A loop hands out indices in order to the goroutines that serve it.
type loop struct {
	n       int64
	body    func(int) bool
	next    atomic.Int64
	running atomic.Int32 // goroutines at work, the caller included
	done    sync.WaitGroup
	failure atomic.Pointer[panicked] // the first
}

func run(n, workers int, body func(i int) bool) {
	if n == 1 {
		body(0)
		return
	}
	l := &loop{n: int64(n), body: body}
	l.running.Store(1)
	l.lead(workers)
	if p := l.failure.Load(); p != nil {
		panic(p.value)
	}
}

// lead serves the loop on the caller's goroutine, with up to workers − 1 others.
func (l *loop) lead(workers int) {
	defer l.done.Wait()
	defer l.leave()
	for helpers := 0; ; {
		// Asking before every index takes up cores that fell idle meanwhile.
		for helpers < workers-1 && l.next.Load() < l.n-1 && borrow() {
			helpers++
			l.running.Add(1)
			l.done.Go(l.help)
		}
		if !l.step() {
			return
		}
	}
}

func (l *loop) help() {
	defer l.leave()
	defer func() {
		if value := recover(); value != nil {
			l.failure.CompareAndSwap(nil, &panicked{value})
		}
	}()
	for l.step() {
	}
}

// panicked holds what a body panicked with on another goroutine than the caller's.
type panicked struct{ value any }

func (l *loop) step() bool {
	i := l.next.Add(1) - 1
	if i >= l.n {
		return false
	}
	if !l.body(int(i)) {
		l.next.Store(l.n)
	}
	return true
}

// leave frees a core, unless it is the last, on which the caller goes on. One
// who leaves before the end has panicked, and that ends the loop.
func (l *loop) leave() {
	l.next.Store(l.n)
	if l.running.Add(-1) > 0 {
		borrowed.Add(-1)
	}
}

package par

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"testing"
)

// A gauge records the most calls that were under way at once.
type gauge struct{ now, most atomic.Int32 }

func (g *gauge) visit() {
	now := g.now.Add(1)
	for most := g.most.Load(); now > most && !g.most.CompareAndSwap(most, now); {
		most = g.most.Load()
	}
	runtime.Gosched()
	g.now.Add(-1)
}

func TestNestedLoopsVisitEachIndexOnceWithinTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	for _, cores := range []int{1, 2, 5} {
		runtime.GOMAXPROCS(cores)
		var busy gauge
		var visits [7][100]int
		Do(len(visits), func(i int) {
			Chunks(100, 9, func(lo, hi int) {
				busy.visit()
				for j := lo; j < hi; j++ {
					visits[i][j]++
				}
			})
		})
		for i := range visits {
			for j, n := range visits[i] {
				if n != 1 {
					t.Fatalf("%d cores: (%d, %d) was visited %d times", cores, i, j, n)
				}
			}
		}
		if int(busy.most.Load()) > cores || borrowed.Load() != 0 {
			t.Errorf("%d cores: %d were busy at once, and %d stay borrowed", cores, busy.most.Load(), borrowed.Load())
		}
	}
}

func TestIdleCoresAreUsed(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2))
	// In series this would deadlock, which the test's timeout reports.
	meeting, got := make(chan int), 0
	Do(2, func(i int) {
		if i == 0 {
			got = <-meeting
		} else {
			meeting <- i
		}
	})
	if got != 1 {
		t.Errorf("got %d", got)
	}
}

func TestLimitedKeepsItsLimitAndTheFirstError(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(6))
	var busy gauge
	err := Limited(t.Context(), 500, 2, func(i int) error {
		if busy.visit(); i >= 300 {
			return fmt.Errorf("index %d", i)
		}
		return nil
	})
	if err == nil || err.Error() != "index 300" || busy.most.Load() > 2 {
		t.Errorf("got %v with %d at once", err, busy.most.Load())
	}
}

func TestForStopsWithItsContext(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	var calls atomic.Int32
	err := For(ctx, 1000, func(int) error {
		calls.Add(1)
		cancel()
		return nil
	})
	if !errors.Is(err, context.Canceled) || int(calls.Load()) > runtime.GOMAXPROCS(0) {
		t.Errorf("got %v after %d calls", err, calls.Load())
	}
}

func TestAPanicReachesTheCallerAndFreesTheCores(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(3))
	broken := errors.New("broken")
	for failing := range 3 {
		var all sync.WaitGroup // holds each call until all three have a goroutine of their own
		all.Add(3)
		func() {
			defer func() {
				if got, _ := recover().(error); !errors.Is(got, broken) {
					t.Errorf("call %d: recovered %v", failing, got)
				}
			}()
			Do(3, func(i int) {
				all.Done()
				all.Wait()
				if i == failing {
					Do(2, func(int) { panic(broken) })
				}
			})
		}()
		if n := borrowed.Load(); n != 0 {
			t.Fatalf("call %d: %d cores are still borrowed", failing, n)
		}
	}
}

package memory

import (
	"context"
	"math"
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
	"sync"
	"time"

	"github.com/shirou/gopsutil/v4/process"

	"github.com/oed/oed/internal/sys/fault"
)

const (
	// imageBytes is what the program takes outside the Go runtime's accounts: its code and fonts.
	imageBytes = 28 << 20
	// leastWork is the least that a run needs beside its problem, as for its pictures.
	leastWork = 12 << 20
	// planned is the part of the free memory that work may plan with. The rest is for
	// garbage, and for what is too small to count.
	planned = 0.8
	// grain is the part of the total to which the memory in use is rounded up, so that
	// chance seldom changes a choice of method.
	grain = 1.0 / 32
)

// budget is that of a program that has called Set. A library's caller has none.
var budget struct {
	sync.Mutex
	total, left float64
	shared      bool
}

// Set makes the whole process keep to a size; zero means that of the machine.
func Set(bytes int64) {
	total := float64(bytes)
	if bytes == 0 {
		total = Total()
	}
	debug.SetMemoryLimit(int64(max(total-imageBytes, leastWork)))
	budget.Lock()
	budget.total = total
	budget.Unlock()
	Begin(false)
}

// Begin starts a run afresh. If it shares the memory with others, their caller has
// made sure that all fit, and Settle does nothing.
func Begin(shared bool) {
	budget.Lock()
	defer budget.Unlock()
	budget.left, budget.shared = max(budget.total-imageBytes-leastWork, 0), shared
}

// Settle takes what is in use, a problem that has been built, from the Limit of the
// work to come. It refuses a problem that leaves no room for one step of that work,
// of the given size. Beside the new Limit it keeps room for such steps: for one, or
// for as many as would fit into two fifths of the Limit.
func Settle(key, what string, step float64) error {
	budget.Lock()
	defer budget.Unlock()
	if budget.total == 0 || budget.shared {
		return nil
	}
	unit := grain * budget.total
	used := read("/memory/classes/heap/objects:bytes")
	if used > 2*unit {
		runtime.GC()
		used = read(liveHeap)
	}
	free := budget.total - imageBytes - unit*max(2, math.Ceil(used/unit))
	if free < step+leastWork {
		return refusal(key, what, budget.total-free+step+leastWork, budget.total, budget.total)
	}
	budget.left = planned * (free - max(step, free/4))
	return nil
}

// Watch calls stop if the memory in use outgrows what was Set all the same, until
// ctx ends.
func Watch(ctx context.Context, stop func(error)) {
	tick := time.NewTicker(50 * time.Millisecond)
	defer tick.Stop()
	for total := Total(); read(liveHeap) <= total || resident(ctx) <= total; {
		select {
		case <-ctx.Done():
			return
		case <-tick.C:
		}
	}
	stop(fault.New("the run was stopped, as it needs more memory than the limit of %s; raise --max-memory, or make the problem smaller", Format(Total())))
}

// resident returns the memory that the system has given to the process, or +Inf.
// The heap also counts pages that were never touched.
func resident(ctx context.Context) float64 {
	info, err := (&process.Process{Pid: int32(os.Getpid())}).MemoryInfoWithContext(ctx)
	if err != nil {
		return math.Inf(1)
	}
	return float64(info.RSS)
}

// liveHeap names the bytes that the latest collection found in use.
const liveHeap = "/gc/heap/live:bytes"

func read(metric string) float64 {
	sample := []metrics.Sample{{Name: metric}}
	metrics.Read(sample)
	return float64(sample[0].Value.Uint64())
}

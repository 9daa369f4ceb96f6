// Package memory refuses work that would not fit, before it is allocated.
package memory

import (
	"fmt"
	"math"
	"os"
	"runtime/debug"
	"sync"

	"github.com/shirou/gopsutil/v4/mem"

	"github.com/oed/oed/internal/sys/fault"
)

// assumed stands in for the size of a machine that does not tell it.
const assumed = 8 << 30

var installed = sync.OnceValue(func() float64 {
	total := float64(assumed)
	if machine, err := mem.VirtualMemory(); err == nil {
		total = float64(machine.Total)
	}
	return min(total, groupLimit(os.DirFS("/")), jobLimit())
})

// Total returns the bytes that the process may use: what was Set, or else the Go
// runtime's memory limit, or else what the machine, container or Slurm job has.
func Total() float64 {
	total, _ := limits()
	return total
}

// Limit returns the part of the Total that work may plan with: all but the program
// and the problem that it has built.
func Limit() float64 {
	_, left := limits()
	return left
}

func limits() (total, left float64) {
	budget.Lock()
	defer budget.Unlock()
	if budget.total > 0 {
		return budget.total, budget.left
	}
	if set := debug.SetMemoryLimit(-1); set != math.MaxInt64 {
		return float64(set), float64(set)
	}
	return installed(), installed()
}

// Check refuses a need above Limit. The key names the scenario setting that
// causes it, and what is the subject of the message, such as "a grid of 9 cells".
// Sizes are floats so that products of users' numbers cannot overflow.
func Check(key, what string, bytes float64) error {
	if total, left := limits(); bytes > left {
		return refusal(key, what, bytes, total, left)
	}
	return nil
}

func refusal(key, what string, bytes, total, left float64) error {
	message := fmt.Sprintf("%s needs about %s of memory, and the limit is %s", what, Format(bytes), Format(total))
	if bytes <= total {
		message += fmt.Sprintf(", of which %s is left for it", Format(left))
	}
	return fault.Key(key, "%s", message)
}

// Format writes a size for people, such as "1.5 GB".
func Format(bytes float64) string {
	units := []string{"B", "kB", "MB", "GB", "TB", "PB"}
	for bytes >= 999.5 && len(units) > 1 {
		bytes, units = bytes/1000, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}

package memory

import (
	"math"
	"os"
	"strconv"
	"strings"
)

// groupLimit returns the memory limit of a Linux container, or +Inf.
func groupLimit() float64 {
	for _, path := range []string{"/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"} {
		text, err := os.ReadFile(path)
		if err != nil {
			continue
		}
		if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			return limit
		}
	}
	return math.Inf(1)
}

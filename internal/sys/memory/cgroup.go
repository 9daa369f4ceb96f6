package memory

import (
	"cmp"
	"io/fs"
	"math"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
)

// groupLimit returns the least memory limit of the process's Linux control group
// and those above it, or +Inf. A container's is at the top, and a Slurm job's in
// between.
func groupLimit(root fs.FS) float64 {
	unified, legacy := "/", "/"
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		switch part := strings.SplitN(strings.TrimSpace(line), ":", 3); {
		case len(part) < 3:
		case part[1] == "":
			unified = part[2]
		case slices.Contains(strings.Split(part[1], ","), "memory"):
			legacy = part[2]
		}
	}
	return min(leastAbove(root, "sys/fs/cgroup", unified, "memory.max"), leastAbove(root, "sys/fs/cgroup/memory", legacy, "memory.limit_in_bytes"))
}

func leastAbove(root fs.FS, mount, group, file string) float64 {
	least := math.Inf(1)
	for group = path.Clean("/" + group); ; group = path.Dir(group) {
		text, _ := fs.ReadFile(root, path.Join(mount, group, file))
		if limit, err := strconv.ParseFloat(strings.TrimSpace(string(text)), 64); err == nil {
			least = min(least, limit)
		}
		if group == "/" {
			return least
		}
	}
}

// jobLimit returns the memory that Slurm has granted, or +Inf. A cluster without
// control groups enforces it by watching the job.
func jobLimit() float64 {
	number := func(name string) float64 {
		n, _ := strconv.ParseUint(os.Getenv(name), 10, 32)
		return float64(n)
	}
	cpus := cmp.Or(number("SLURM_CPUS_ON_NODE"), number("SLURM_CPUS_PER_TASK"), 1)
	return cmp.Or(number("SLURM_MEM_PER_NODE"), number("SLURM_MEM_PER_CPU")*cpus, math.Inf(1)) * (1 << 20)
}

package slurm

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os/exec"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/oed/oed/internal/sys/fault"
)

// call runs one of Slurm's commands in dir, and returns what it prints.
func call(ctx context.Context, dir, input, program string, args ...string) (string, error) {
	cmd := exec.CommandContext(ctx, program, args...)
	var complaint bytes.Buffer
	cmd.Dir, cmd.Stdin, cmd.Stderr = dir, strings.NewReader(input), &complaint
	// Users' default filters would hide a job that is queued, or show one that has ended.
	cmd.Env = slices.DeleteFunc(cmd.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SQUEUE_") || strings.HasPrefix(entry, "SCANCEL_")
	})
	cmd.WaitDelay = time.Second // a wrapper's children may keep its output open
	output, err := cmd.Output()
	switch {
	case ctx.Err() != nil:
		return "", ctx.Err()
	case errors.Is(err, exec.ErrNotFound):
		return "", fault.New("Slurm's command %s is not on the PATH; run this on a login node of the cluster", program)
	case err != nil:
		return "", fmt.Errorf("%s failed (%w): %s", program, err, strings.TrimSpace(complaint.String()))
	}
	return string(output), nil
}

// DefaultMaxTasks is the size of an array that Slurm allows unless told otherwise.
const DefaultMaxTasks = 1001

var arrayLimit = regexp.MustCompile(`(?:(?:MaxArraySize|MaxJobCount)\s*=\s*|max_array_tasks=)([0-9]+)`)

// MaxTasks returns the most tasks that each of the clusters allows in an array.
func MaxTasks(ctx context.Context, clusters []Cluster) (int, error) {
	var limits []int
	for _, c := range clusters {
		if c == "all" { // scontrol asks one at a time
			c = ""
		}
		config, err := call(ctx, "", "", "scontrol", c.with("show", "config")...)
		if err != nil {
			return 0, err
		}
		for _, part := range arrayLimit.FindAllStringSubmatch(config, -1) {
			limit, _ := strconv.Atoi(part[1])
			limits = append(limits, limit)
		}
	}
	switch {
	case limits == nil:
		return DefaultMaxTasks, nil
	case slices.Min(limits) == 0:
		return 0, errors.New("this cluster allows no job arrays: its MaxArraySize is 0")
	}
	return slices.Min(limits), nil
}

var jobID = regexp.MustCompile(`(?m)^([0-9]+)(?:;(\S*))?$`)

// Submit submits the array, with its logs going to logDir.
func (a Array) Submit(ctx context.Context, logDir string) (Job, error) {
	script, err := a.Script()
	if err != nil {
		return Job{}, err
	}
	// SBATCH_ variables in the environment outrank a script, but not the command line.
	output, err := call(ctx, logDir, script, "sbatch", append(a.options(), "--parsable")...)
	if err != nil {
		return Job{}, err
	}
	id := jobID.FindStringSubmatch(output)
	if id == nil {
		return Job{}, fmt.Errorf("sbatch gave no job ID, but %q", output)
	}
	return Job{id[1], Cluster(id[2])}, nil
}

var (
	// submitLimit names a limit on queued jobs, against which each task counts.
	submitLimit = regexp.MustCompile(`(?:Max|Grp)Submit`)
	namedLimit  = regexp.MustCompile(`(?:QOS|Assoc)(?:Max|Min|Grp)`)
)

// TooMany reports whether Submit may have failed for the number of tasks alone.
// Only sbatch knows: accounts and QOS have limits, and other jobs use them up.
func TooMany(err error) bool {
	said := fmt.Sprint(err)
	return submitLimit.MatchString(said) || strings.Contains(said, "job submit limit") && !namedLimit.MatchString(said)
}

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

var arrayLimit = regexp.MustCompile(`(?:MaxArraySize\s*=\s*|max_array_tasks=)([0-9]+)`)

// MaxTasks returns the most tasks that the cluster allows in an array.
func MaxTasks(ctx context.Context) (int, error) {
	config, err := call(ctx, "", "", "scontrol", "show", "config")
	if err != nil {
		return 0, err
	}
	var limits []int
	for _, part := range arrayLimit.FindAllStringSubmatch(config, -1) {
		limit, _ := strconv.Atoi(part[1])
		limits = append(limits, limit)
	}
	switch {
	case limits == nil:
		return DefaultMaxTasks, nil
	case slices.Min(limits) == 0:
		return 0, errors.New("this cluster allows no job arrays: its MaxArraySize is 0")
	}
	return slices.Min(limits), nil
}

var jobID = regexp.MustCompile(`(?m)^([0-9]+)(;.*)?$`)

// Submit submits the array, with its logs going to logDir, and returns its job ID.
func (a Array) Submit(ctx context.Context, logDir string) (string, error) {
	script, err := a.Script()
	if err != nil {
		return "", err
	}
	// SBATCH_ variables in the environment outrank a script, but not the command line.
	output, err := call(ctx, logDir, script, "sbatch", append(a.options(), "--parsable")...)
	if err != nil {
		return "", err
	}
	id := jobID.FindStringSubmatch(output)
	if id == nil {
		return "", fmt.Errorf("sbatch gave no job ID, but %q", output)
	}
	return id[1], nil
}

// A Queue counts the tasks that have not ended.
type Queue struct {
	Jobs    []string `json:"jobs"` // the IDs of their arrays
	Waiting int      `json:"waiting"`
	Running int      `json:"running"`
}

// Find returns what Slurm still holds of the arrays that have the given name.
func Find(ctx context.Context, name string) (Queue, error) {
	output, err := call(ctx, "", "", "squeue", "--noheader", "--all", "--array", "--name="+name, "--format=%F %T")
	q := Queue{Jobs: []string{}}
	for line := range strings.Lines(output) {
		id, state, _ := strings.Cut(strings.TrimSpace(line), " ")
		if !jobID.MatchString(id) {
			continue
		}
		if !slices.Contains(q.Jobs, id) {
			q.Jobs = append(q.Jobs, id)
		}
		if state == "PENDING" {
			q.Waiting++
		} else {
			q.Running++
		}
	}
	return q, err
}

// Cancel ends the arrays of the queue.
func (q Queue) Cancel(ctx context.Context) error {
	if len(q.Jobs) == 0 {
		return nil
	}
	_, err := call(ctx, "", "", "scancel", q.Jobs...)
	return err
}

// Polling slows down, to spare the controller that all users share.
const (
	firstPause = 250 * time.Millisecond
	lastPause  = 30 * time.Second
	patience   = 5 // polls in a row that may fail, as while the controller restarts
)

// Wait returns once no array of the given name is left. It calls polled each
// time that it has asked.
func Wait(ctx context.Context, name string, polled func()) error {
	failures := 0
	for pause := firstPause; ; pause = min(pause+pause/8, lastPause) {
		q, err := Find(ctx, name)
		polled()
		if err == nil && len(q.Jobs) == 0 {
			return nil
		}
		if failures++; err == nil {
			failures = 0
		} else if failures > patience || fault.Is(err) {
			return err
		}
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(pause):
		}
	}
}

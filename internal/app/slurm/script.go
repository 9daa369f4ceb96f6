// Package slurm submits job arrays to Slurm, and follows them by their name.
//
// It runs Slurm's own commands, never through a shell. A job's end says nothing
// of its success, since Slurm without accounting forgets jobs within minutes: the
// caller learns that from the files that the tasks wrote.
package slurm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// Options are passed through to sbatch. A zero value leaves Slurm's default.
type Options struct {
	Partition, Account string
	Time, Memory       string   // of each task, as sbatch takes them
	CPUs               int      // of each task
	Concurrency        int      // the most tasks that run at once
	Extra              []string // further options, such as --qos=long
}

// An Array runs one command in each of its tasks.
type Array struct {
	Options
	Name    string
	Tasks   int
	Dir     string   // where the command runs
	Command []string // to which each task adds its index, from 0
}

var (
	// plainWord means the same on sbatch's command line and in a #SBATCH line.
	plainWord  = regexp.MustCompile(`^-[^\s\pC"'\\#]+$`)
	memorySize = regexp.MustCompile(`^(?i)([0-9]{1,9})([KMGT]?)B?$`)
)

// MemoryBytes returns the memory that is asked for each task, or 0.
func (o Options) MemoryBytes() int64 {
	part := memorySize.FindStringSubmatch(o.Memory)
	if part == nil {
		return 0
	}
	count, _ := strconv.ParseFloat(part[1], 64)
	unit := map[string]float64{"K": 1 << 10, "": 1 << 20, "M": 1 << 20, "G": 1 << 30, "T": 1 << 40}[strings.ToUpper(part[2])]
	return int64(min(count*unit, 1<<62))
}

// Check refuses options that a script could not hold as they are.
func (o Options) Check() error {
	if o.Memory != "" && !memorySize.MatchString(o.Memory) {
		return fault.New("the memory %s is no whole number with K, M, G or T, such as 4G", text.Quote(o.Memory))
	}
	for _, option := range o.words() {
		if !plainWord.MatchString(option) {
			return fault.New("the sbatch option %s must be one word of the form --name=value, without blanks, quotes, # or backslashes", text.Quote(option))
		}
	}
	return nil
}

func (o Options) words() []string {
	var words []string
	for _, option := range [][2]string{{"partition", o.Partition}, {"account", o.Account}, {"time", o.Time}, {"mem", o.Memory}} {
		if option[1] != "" {
			words = append(words, "--"+option[0]+"="+option[1])
		}
	}
	if o.CPUs > 0 {
		words = append(words, fmt.Sprintf("--cpus-per-task=%d", o.CPUs))
	}
	return append(words, o.Extra...)
}

// options returns all that sbatch is told. No path is among them, as Slurm has no
// way to quote one; logs go to the folder that the job is submitted from.
func (a Array) options() []string {
	array := fmt.Sprintf("--array=0-%d", a.Tasks-1)
	if a.Concurrency > 0 {
		array += fmt.Sprintf("%%%d", a.Concurrency)
	}
	return append(a.words(), "--job-name="+a.Name, array, "--ntasks=1")
}

// Script returns the batch script, in which the shell takes every word as text.
func (a Array) Script() (string, error) {
	if err := a.Check(); err != nil {
		return "", err
	}
	if a.Tasks < 1 || len(a.Command) == 0 || !plainWord.MatchString("-"+a.Name) {
		return "", fmt.Errorf("a job array needs tasks, a command and a plain name, and has %d, %q and %q", a.Tasks, a.Command, a.Name)
	}
	lines := []string{"#!/bin/sh"}
	for _, option := range a.options() {
		lines = append(lines, "#SBATCH "+option)
	}
	command := "exec"
	for _, word := range a.Command {
		command += " " + quote(word)
	}
	lines = append(lines, "", "cd -- "+quote(a.Dir)+" || exit 1", command+` "$SLURM_ARRAY_TASK_ID"`, "")
	return strings.Join(lines, "\n"), nil
}

// quote makes one word for a POSIX shell. It also parts a carriage return from a
// line feed, since sbatch refuses a script that has that pair.
func quote(word string) string {
	return "'" + strings.NewReplacer("'", `'\''`, "\r", "\r''").Replace(word) + "'"
}

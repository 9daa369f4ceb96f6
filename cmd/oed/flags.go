package main

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/dustin/go-humanize"
	"github.com/spf13/cobra"

	"github.com/oed/oed/posterior"
)

// arguments accepts from least to most arguments, and otherwise shows how the
// command is called.
func arguments(least, most int) cobra.PositionalArgs {
	return func(cmd *cobra.Command, args []string) error {
		switch {
		case len(args) < least:
			return fmt.Errorf("an argument is missing: %s", cmd.UseLine())
		case len(args) > most:
			return fmt.Errorf("unexpected argument %q: %s", args[most], cmd.UseLine())
		}
		return nil
	}
}

// resultFlags adds the flags of a command that gives a result.
func (a *app) resultFlags(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&a.json, "json", false, "print the result as JSON, and nothing else, on standard output")
	cmd.Flags().StringVarP(&a.out, "out", "o", "", "write the result's files to `DIR` (default out/NAME)")
	must(cmd.MarkFlagDirname("out"))
}

// scenarioFlags adds the flags that change a scenario.
func (a *app) scenarioFlags(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&a.set, "set", nil, "override `key.path=value` in the scenario, with a YAML value; repeatable")
	cmd.Flags().Var(&a.seed, "seed", "use `N` as the random seed (default the scenario's)")
}

// overrides returns what the flags change in a scenario.
func (a *app) overrides() []string {
	if a.seed == "" {
		return a.set
	}
	return append(slices.Clone(a.set), "seed="+string(a.seed))
}

// must stops at a mistake in the declaration of a command.
func must(err error) {
	if err != nil {
		panic(err)
	}
}

// A seedFlag is a seed in decimal, or empty where none was given.
type seedFlag string

func (f *seedFlag) Type() string   { return "seed" }
func (f *seedFlag) String() string { return string(*f) }

func (f *seedFlag) Set(text string) error {
	seed, err := strconv.ParseUint(text, 10, 64)
	if err != nil {
		return errors.New("give a whole number, 0 or more")
	}
	*f = seedFlag(strconv.FormatUint(seed, 10))
	return nil
}

// A countFlag is a whole number that is not negative. Zero asks for the default.
type countFlag int

func (f *countFlag) Type() string   { return "count" }
func (f *countFlag) String() string { return strconv.Itoa(int(*f)) }

func (f *countFlag) Set(text string) error {
	count, err := strconv.ParseInt(text, 10, 32)
	if err != nil || count < 0 {
		return errors.New("give a whole number, 0 or more")
	}
	*f = countFlag(count)
	return nil
}

// A sizeFlag is a number of bytes, or 0 where none was given.
type sizeFlag int64

// leastMemory is so small that a size below it must lack its unit.
const leastMemory = 1_000_000

func (f *sizeFlag) Type() string   { return "size" }
func (f *sizeFlag) String() string { return strconv.FormatInt(int64(*f), 10) }

func (f *sizeFlag) Set(text string) error {
	bytes, err := humanize.ParseBytes(text)
	if err != nil || bytes < leastMemory || bytes >= math.MaxInt64 {
		return errors.New("give 1MB of memory or more, with its unit, such as 4GB or 512MiB")
	}
	*f = sizeFlag(bytes)
	return nil
}

// A solverFlag is a solver, by its name in solverNames.
type solverFlag posterior.Solver

var solverNames = [...]string{posterior.Automatic: "auto", posterior.Direct: "direct", posterior.GMRES: "gmres"}

func (f *solverFlag) Type() string   { return "solver" }
func (f *solverFlag) String() string { return solverNames[*f] }

func (f *solverFlag) Set(text string) error {
	i := slices.Index(solverNames[:], strings.ToLower(text))
	if i < 0 {
		return errors.New("give one of " + strings.Join(solverNames[:], ", "))
	}
	*f = solverFlag(i)
	return nil
}

package main

import (
	"context"
	"slices"

	"github.com/spf13/cobra"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/sys/halt"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// A job computes a command's result from a scenario and the layouts named after it.
type job func(ctx context.Context, s *scenarios.Scenario, layouts []string) (results.Result, error)

// onScenario completes a command whose arguments are a scenario and then layouts.
// Where flags name layouts too, base points to them.
func (a *app) onScenario(cmd *cobra.Command, base *[]string, work job) *cobra.Command {
	a.resultFlags(cmd)
	a.scenarioFlags(cmd)
	cmd.ValidArgsFunction = completeArguments
	if base != nil {
		cmd.Flags().StringArrayVar(base, "base", nil, "count `LAYOUT`, a name or a file, as installed already; repeatable")
		must(cmd.RegisterFlagCompletionFunc("base", completeLayouts))
	} else {
		base = new([]string)
	}
	cmd.RunE = a.action(func(ctx context.Context, args []string) error {
		path, layouts, err := scenarioPath(args)
		if err != nil {
			return err
		}
		s, err := load(ctx, path, scenarios.Options{Set: a.overrides(), Layouts: slices.Concat(layouts, *base)})
		if err != nil {
			return err
		}
		dir, err := a.folder(s.Summary().Name)
		if err != nil {
			return err
		}
		result, err := run.Reviewed(ctx, s, func() (results.Result, error) { return work(ctx, s, layouts) })
		return a.deliver(dir, result, err)
	})
	return cmd
}

// load is scenarios.Load, but gives up at an interruption: reading a large input
// takes a while, and leaves nothing to keep.
func load(ctx context.Context, path string, o scenarios.Options) (*scenarios.Scenario, error) {
	return halt.Run(ctx, func() (*scenarios.Scenario, error) { return scenarios.Load(path, o) })
}

// scenarioPath splits the arguments. Without any, the scenario is the one in the
// current folder.
func scenarioPath(args []string) (path string, layouts []string, err error) {
	if len(args) == 0 {
		path, err = run.OnlyScenario(".")
		return path, nil, err
	}
	return args[0], args[1:], nil
}

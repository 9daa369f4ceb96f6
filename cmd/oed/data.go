package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

func (a *app) simulateCommand() *cobra.Command {
	var truth string
	cmd := a.onScenario(&cobra.Command{
		Use:   "simulate SCENARIO LAYOUT",
		Short: "Make a true field and the noisy data that a layout would measure",
		Long: `Draw a true field from the prior, or read one, and write the noisy data that the
layout would measure, as a survey file that "oed invert" reads.`,
		Example: `  oed simulate crosswell.yaml out/crosswell/layout.csv --out out/trial --seed 7`,
		Args:    arguments(2, 2),
	}, nil, func(ctx context.Context, s *scenarios.Scenario, layouts []string) (results.Result, error) {
		return run.Simulate(ctx, s, layouts[0], truth)
	})
	cmd.Flags().StringVar(&truth, "truth", "", "read the true field from `FILE` instead of drawing one")
	return cmd
}

func (a *app) invertCommand() *cobra.Command {
	var o run.InvertOptions
	cmd := a.onScenario(&cobra.Command{
		Use:   "invert SCENARIO LAYOUT",
		Short: "Estimate the field from a layout's data",
		Long: `Estimate the most probable field and its standard deviation. LAYOUT is a layout
of the scenario that has measured values, or the path of a survey file.

An iteration that does not converge writes its best estimate, and exits with
status 1.`,
		Example: `  oed invert crosswell.yaml out/trial/survey.csv --truth out/trial/truth.npy --out out/estimate
  oed invert site.yaml field --realizations 10`,
		Args: arguments(2, 2),
	}, nil, func(ctx context.Context, s *scenarios.Scenario, layouts []string) (results.Result, error) {
		return run.Invert(ctx, s, layouts[0], o)
	})
	flags := cmd.Flags()
	flags.StringVar(&o.Truth, "truth", "", "report the error against the true field in `FILE`")
	flags.Var((*countFlag)(&o.Realizations), "realizations", "also write `N` fields drawn from the posterior")
	flags.Var((*countFlag)(&o.MaxIterations), "max-iterations", "take at most `N` Gauss-Newton steps (default 50)")
	flags.Var((*solverFlag)(&o.Solver), "solver", "solve by `METHOD`: direct, gmres, or auto to choose by size")
	must(cmd.RegisterFlagCompletionFunc("solver", cobra.FixedCompletions(solverNames[:], cobra.ShellCompDirectiveNoFileComp)))
	return cmd
}

func (a *app) fitCommand() *cobra.Command {
	var o posterior.FitOptions
	cmd := a.onScenario(&cobra.Command{
		Use:   "fit SCENARIO LAYOUT",
		Short: "Estimate the prior's variance and length from a layout's data",
		Long: `Estimate the kernel's variance and lengths by restricted maximum likelihood,
from the scenario's values onward, and print them as YAML to paste in. LAYOUT is
a layout of the scenario that has measured values, or the path of a survey file.`,
		Example: `  oed fit crosswell.yaml out/trial/survey.csv --out out/fit
  oed fit site.yaml field --noise`,
		Args: arguments(2, 2),
	}, nil, func(ctx context.Context, s *scenarios.Scenario, layouts []string) (results.Result, error) {
		return run.Fit(ctx, s, layouts[0], o)
	})
	cmd.Flags().BoolVar(&o.Noise, "noise", false, "also fit a factor on the noise")
	cmd.Flags().Var((*countFlag)(&o.MaxData), "max-data", "fit a random `N` of the measurements if there are more (default 2000)")
	return cmd
}

package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

func (a *app) designCommand() *cobra.Command {
	var base []string
	return a.onScenario(&cobra.Command{
		Use:   "design [SCENARIO]",
		Short: "Choose the best layout",
		Long: `Choose the sites or experiments that make the scenario's criterion least, within
its counts, budget, spacing and exclusions.

Ctrl-C ends the search early, and writes the best design so far.`,
		Example: `  oed design crosswell.yaml
  oed design crosswell.yaml --set design.criterion=D --set design.receivers=12
  oed design crosswell.yaml --base out/crosswell/layout.csv --out out/second`,
		Args: arguments(0, 1),
	}, &base, func(ctx context.Context, s *scenarios.Scenario, _ []string) (results.Result, error) {
		return run.Design(ctx, s, base...)
	})
}

func (a *app) compareCommand() *cobra.Command {
	return a.onScenario(&cobra.Command{
		Use:   "compare [SCENARIO [LAYOUT...]]",
		Short: "Score layouts side by side",
		Long: `Score the named layouts, or all of the scenario's, on every criterion.

A LAYOUT is a name under "layouts" in the scenario, or the path of a layout that
oed wrote, or of a survey file.`,
		Example: `  oed compare crosswell.yaml
  oed compare crosswell.yaml out/crosswell/layout.csv --out out/again --json`,
	}, nil, func(ctx context.Context, s *scenarios.Scenario, layouts []string) (results.Result, error) {
		return run.Compare(ctx, s, layouts...)
	})
}

func (a *app) rankCommand() *cobra.Command {
	var o run.RankOptions
	cmd := a.onScenario(&cobra.Command{
		Use:   "rank [SCENARIO]",
		Short: "Order sites, experiments or layouts by their worth",
		Long: `Order the candidates by what each alone adds to the base. The base is the
scenario's fixed sites or experiments, together with any --base layout.`,
		Example: `  oed rank crosswell.yaml --base out/crosswell/layout.csv --out out/next
  oed rank crosswell.yaml --base out/crosswell/layout.csv --out out/spare --remove
  oed rank crosswell.yaml --layouts`,
		Args: arguments(0, 1),
	}, &o.Base, func(ctx context.Context, s *scenarios.Scenario, _ []string) (results.Result, error) {
		return run.Rank(ctx, s, o)
	})
	cmd.Flags().BoolVar(&o.Remove, "remove", false, "order the base's own items, by what the loss of each costs")
	cmd.Flags().BoolVar(&o.Layouts, "layouts", false, "order the scenario's layouts, as campaigns added to the base")
	cmd.MarkFlagsMutuallyExclusive("remove", "layouts")
	return cmd
}

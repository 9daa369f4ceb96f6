package run

import (
	"context"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Compare scores the named layouts, or all of them, in the scenario's order.
func Compare(ctx context.Context, s *scenarios.Scenario, only ...string) (results.Result, error) {
	names := layoutsWhere(s, func(name string) bool { return len(only) == 0 || slices.Contains(only, name) })
	if len(names) == 0 {
		return nil, s.Locate(fault.Key("layouts", "there is none to compare; add some, name a layout file, or let 'oed design' choose one"))
	}
	problems, err := build(ctx, names, s.Layout)
	if err != nil {
		return nil, s.Locate(err)
	}
	scores, err := design.Compare(ctx, problems)
	if err != nil {
		return nil, s.Locate(err)
	}
	layouts := make([]results.Layout, len(names))
	for i, name := range names {
		layouts[i] = results.Layout{Name: name, Problem: problems[i], Score: scores[i]}
	}
	result, err := made(results.NewComparison(Setting(s), layouts))
	if err == nil && !slices.ContainsFunc(scores, func(score posterior.Score) bool { return score.MissingDrift == 0 }) {
		err = s.Locate(fault.Key("prior.drift", "no layout can identify the drift; add measurements in other places, or choose a simpler drift"))
	}
	return result, err
}

// layoutsWhere returns the scenario's layouts that pass a test, in its order.
func layoutsWhere(s *scenarios.Scenario, keep func(name string) bool) []string {
	return slices.DeleteFunc(slices.Clone(s.Layouts()), func(name string) bool { return !keep(name) })
}

// build makes the problem of each layout.
func build(ctx context.Context, names []string, problem func(context.Context, string) (design.Problem, error)) ([]design.Problem, error) {
	problems := make([]design.Problem, len(names))
	for i, name := range names {
		var err error
		if problems[i], err = problem(ctx, name); err != nil {
			return nil, err
		}
	}
	return problems, nil
}

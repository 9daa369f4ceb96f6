package run

import (
	"context"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Compare scores the named layouts, or all of them, in the scenario's order.
func Compare(ctx context.Context, s *scenarios.Scenario, only ...string) (results.Result, error) {
	names := inOrder(s.Layouts(), asListed(s.Layouts(), only))
	if len(names) == 0 {
		return nil, s.Locate(fault.Key("layouts", "there is none to compare; add some, or name a layout file, or the built-in layout 'all' or 'fixed'"))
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
	result, err := results.NewComparison(Setting(s), layouts)
	if err != nil {
		return nil, err
	}
	for i := 0; i < len(problems) && err == nil; i++ {
		result.Layouts[i].ByTime, err = byTime(ctx, problems[i], nil)
	}
	if err == nil && !slices.ContainsFunc(scores, func(score posterior.Score) bool { return score.MissingDrift == 0 }) {
		err = s.Locate(fault.Key("prior.drift", "no layout can identify the drift; add measurements in other places, or choose a simpler drift"))
	}
	return result, err
}

// asListed gives the names that were asked for the letter case of the list.
func asListed(listed, asked []string) []string {
	names := slices.Clone(asked)
	for i, name := range names {
		j := slices.IndexFunc(listed, func(l string) bool { return strings.EqualFold(l, name) })
		if j >= 0 && !slices.Contains(listed, name) {
			names[i] = listed[j]
		}
	}
	return names
}

// inOrder returns each name that was asked for, once: the listed ones in their
// order, and then the others, such as files. Asking for none means the list.
func inOrder(listed, asked []string) []string {
	if len(asked) == 0 {
		return listed
	}
	var names []string
	for _, name := range slices.Concat(listed, asked) {
		if slices.Contains(asked, name) && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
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

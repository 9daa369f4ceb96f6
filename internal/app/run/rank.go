package run

import (
	"context"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// RankOptions say what to rank. The zero value ranks each candidate as an
// addition to the fixed ones.
type RankOptions struct {
	Base    []string // layouts that count as installed
	Remove  bool     // rank the items of the base, by what their loss costs
	Layouts bool     // rank the scenario's other layouts, as additions
}

// Rank orders sites, experiments or layouts by their worth to the base.
func Rank(ctx context.Context, s *scenarios.Scenario, o RankOptions) (results.Result, error) {
	rank := rankItems
	if o.Layouts {
		rank = rankLayouts
	}
	result, err := rank(ctx, s, o)
	if err == nil && len(s.Summary().Across) > 0 {
		about := result.About()
		about.Warnings = append(about.Warnings, "design.across has no effect on a ranking, which is for the scenario's own values; a study can vary them")
	}
	return result, s.Locate(err)
}

func rankItems(ctx context.Context, s *scenarios.Scenario, o RankOptions) (results.Result, error) {
	problem, err := s.Additions(ctx, o.Base...)
	if err != nil {
		return nil, err
	}
	constraints, search := s.Search()
	ranking, err := design.Rank(ctx, problem, design.RankOptions{
		Criterion:  search.Criterion,
		Remove:     o.Remove,
		Rebuild:    search.Rebuild,
		MinSpacing: constraints.MinSpacing,
		Exclude:    constraints.Exclude,
	})
	if err != nil {
		return nil, err
	}
	return made(results.NewRanking(Setting(s), problem, ranking))
}

func rankLayouts(ctx context.Context, s *scenarios.Scenario, o RankOptions) (results.Result, error) {
	if o.Remove {
		return nil, fault.New("layouts are ranked as additions only, not as losses")
	}
	inBase := asListed(s.Layouts(), o.Base)
	names := slices.DeleteFunc(s.Layouts(), func(name string) bool { return slices.Contains(inBase, name) })
	if len(names) == 0 {
		return nil, fault.Key("layouts", "there is none to rank beside the base")
	}
	base, err := s.Union(ctx, o.Base)
	if err != nil {
		return nil, err
	}
	unions, err := build(ctx, names, func(ctx context.Context, name string) (design.Problem, error) {
		return s.Union(ctx, o.Base, name)
	})
	if err != nil {
		return nil, err
	}
	_, search := s.Search()
	ranking, err := design.RankLayouts(ctx, base, unions, search.Criterion)
	if err != nil {
		return nil, err
	}
	return made(results.NewLayoutRanking(Setting(s), base, names, ranking))
}

package run

import (
	"context"

	"github.com/oed/oed/design"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// Design chooses the best layout, with the base layouts counted as installed.
func Design(ctx context.Context, s *scenarios.Scenario, base ...string) (results.Result, error) {
	return designInTime(ctx, s, func(ctx context.Context) (results.Result, error) {
		planner, err := NewPlanner(ctx, s, base...)
		if err != nil {
			return nil, err
		}
		return planner.Design(ctx, s)
	})
}

// A Planner designs for scenarios that have one pool, which it computes once.
// It is safe for concurrent use.
type Planner struct {
	Problem design.Problem
	search  *design.Planner
	base    []string
	guess   []float64 // only the planner's own scenario has estimated it
}

// NewPlanner builds the scenario's candidates, after a quick check that its
// constraints can be met.
func NewPlanner(ctx context.Context, s *scenarios.Scenario, base ...string) (*Planner, error) {
	if err := s.CheckSearch(base...); err != nil {
		return nil, s.Locate(err)
	}
	problem, err := s.Candidates(ctx, base...)
	if err != nil {
		return nil, s.Locate(err)
	}
	search, err := design.NewPlanner(problem)
	if err != nil {
		return nil, s.Locate(err)
	}
	return &Planner{Problem: problem, search: search, base: base, guess: s.Guess()}, nil
}

// Design searches as s says. Its PoolHash must be that of the planner's scenario.
func (p *Planner) Design(ctx context.Context, s *scenarios.Scenario) (results.Result, error) {
	constraints, options := s.Search()
	brief, err := s.Brief(ctx, p.base...)
	if err != nil {
		return nil, err
	}
	found, searchErr := p.search.Meet(ctx, brief, constraints, options)
	if found == nil {
		return nil, s.Locate(searchErr)
	}
	setting := Setting(s)
	setting.Guess = p.guess
	result, err := results.NewDesign(setting, p.Problem, found)
	if err != nil {
		return nil, err
	}
	if searchErr == nil && p.Problem.Pool.Drawdowns != nil {
		result.Best.ByTime, searchErr = byTime(ctx, p.Problem, rowsOf(p.Problem.Pool, found.Best))
	}
	return result, s.Locate(searchErr)
}

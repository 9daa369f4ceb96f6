package design

import (
	"context"
	"errors"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// A Problem is a pool of measurements with what is known and wanted of the field.
type Problem struct {
	Prior  prior.Prior
	Goal   posterior.Goal
	Engine posterior.Options
	Pool   Pool
}

// Score scores the given items together with the fixed ones.
func (p Problem) Score(ctx context.Context, items []int) (posterior.Score, error) {
	return posterior.Score{}, errors.ErrUnsupported
}

// Compare scores each layout with all the measurements of its pool.
func Compare(ctx context.Context, layouts []Problem) ([]posterior.Score, error) {
	return nil, errors.ErrUnsupported
}

// Check reports a constraint that no choice from the pool can meet. It is
// quick, and reads only the Items and Needs of the pool.
func (c Constraints) Check(pool Pool) error { return nil }

// A Planner searches one problem, under any constraints and criteria.
type Planner struct{}

// NewPlanner checks the problem. It computes nothing heavy.
func NewPlanner(p Problem) (*Planner, error) { return &Planner{}, nil }

// Search returns the best design that it finds. If ctx ends after the search
// has a design, it returns that design, scored, together with ctx's error;
// before that, the result is nil.
func (p *Planner) Search(ctx context.Context, c Constraints, o Options) (*Result, error) {
	return nil, errors.ErrUnsupported
}

// Rank orders the items that are not fixed by what each adds to the fixed ones.
func Rank(ctx context.Context, p Problem, o RankOptions) (*Ranking, error) {
	return nil, errors.ErrUnsupported
}

// RankLayouts orders campaigns by what each adds to a base. The base and each
// union, which is the base with one campaign, count with all the measurements
// of their pools. A campaign's cost is that of its union's items that are not
// fixed, so the base's items should be fixed there.
func RankLayouts(ctx context.Context, base Problem, unions []Problem, c posterior.Criterion) (*Ranking, error) {
	return nil, errors.ErrUnsupported
}

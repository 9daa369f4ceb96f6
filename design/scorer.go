package design

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// A scorer gives one criterion of sets of rows, each a move away from a base.
// It serves one goroutine.
type scorer interface {
	// Score returns the value of each move.
	Score(base []int, moves []surrogate.Move) []posterior.Value
	// Best returns the first least move that is Less than bar, or -1.
	Best(base []int, moves []surrogate.Move, bar posterior.Value) (int, posterior.Value)
}

// A method is a way of scoring: by the surrogate, or by rebuilding.
type method interface {
	// scorer is told the rows of a typical design, on which a costly criterion is calibrated.
	scorer(ctx context.Context, c posterior.Criterion, typical []int) (scorer, error)
	// tariff prices its work on a base of n rows.
	tariff(n int) tariff
}

// A tariff is a rough time in microseconds. Searches ration themselves by it and
// not by a clock, so that their results can be repeated.
type tariff struct {
	base   float64 // for a new base
	row    float64 // for each row that is added to that base for the first time
	move   float64 // for each move
	square float64 // and for the square of the rows that it drops and adds
}

func (t tariff) ofMove(rows int) float64 { return t.move + t.square*float64(rows*rows) }

// outgrown reports whether three more moves of so many rows would cost more than a new base.
func (t tariff) outgrown(rows int) bool { return 3*t.square*float64(rows*rows) > t.base }

// worst is the value of a layout that has not been scored.
var worst = posterior.Value{MissingDrift: math.MaxInt, Criterion: math.Inf(1)}

// least does the work of Best for scorers that have no short cut.
func least(values []posterior.Value, bar posterior.Value) (int, posterior.Value) {
	best := -1
	for i, v := range values {
		if v.Less(bar) {
			best, bar = i, v
		}
	}
	return best, bar
}

// surrogates holds the surrogate of one set of rows under each case.
type surrogates []weighted[*surrogate.Model]

// newSurrogates numbers the given rows from 0. Its models share the memory limit.
func newSurrogates(ctx context.Context, p Problem, rows []int, tolerance float64) (surrogates, error) {
	var models surrogates
	p, rows = p.narrowed(rows)
	for _, c := range p.cases(rows) {
		model, err := surrogate.New(ctx, c.Problem, p.Goal, surrogate.Options{Seed: p.Engine.Seed, Models: p.sharers(), Tolerance: tolerance})
		if err != nil {
			return nil, err
		}
		models = append(models, weighted[*surrogate.Model]{model, c.weight})
	}
	return models, nil
}

func (s surrogates) exact() bool {
	for _, model := range s {
		if !model.of.Exact() {
			return false
		}
	}
	return true
}

func (s surrogates) scorer(ctx context.Context, c posterior.Criterion, typical []int) (scorer, error) {
	mean := &meanScorer{}
	for _, model := range s {
		part, err := model.of.Scorer(ctx, c, typical...)
		if err != nil || len(s) == 1 {
			return part, err
		}
		mean.parts = append(mean.parts, weighted[scorer]{part, model.weight})
	}
	return mean, nil
}

func (s surrogates) tariff(n int) tariff { return surrogateTariff(len(s), n) }

func surrogateTariff(cases, n int) tariff {
	rows, models := float64(n), float64(cases)
	return tariff{
		base:   models * (10 + rows*rows*(0.01+rows/20_000)),
		row:    models * (0.1 + rows*rows/20_000),
		move:   models * 0.5,
		square: models * (0.01 + rows/20_000),
	}
}

// criteria returns the wanted criteria of each move; the others may be NaN.
func (s surrogates) criteria(ctx context.Context, base []int, moves []surrogate.Move, wanted ...posterior.Criterion) ([]posterior.Criteria, error) {
	mean := make([]posterior.Criteria, len(moves))
	for _, model := range s {
		criteria, err := model.of.SomeCriteria(ctx, base, moves, wanted...)
		if err != nil {
			return nil, err
		}
		for i, c := range criteria {
			addCriteria(&mean[i], c, model.weight)
		}
	}
	return mean, nil
}

// predictions returns the variance of each prediction after each move.
func (s surrogates) predictions(base []int, moves []surrogate.Move) [][]float64 {
	mean := make([][]float64, len(moves))
	for _, model := range s {
		for i, variances := range model.of.Predictions(base, moves) {
			if mean[i] == nil {
				mean[i] = make([]float64, len(variances))
			}
			floats.AddScaled(mean[i], model.weight, variances)
		}
	}
	return mean
}

// A meanScorer averages the scorers of several cases.
type meanScorer struct{ parts []weighted[scorer] }

func (m *meanScorer) Score(base []int, moves []surrogate.Move) []posterior.Value {
	mean := make([]posterior.Value, len(moves))
	for _, part := range m.parts {
		for i, v := range part.of.Score(base, moves) {
			addValue(&mean[i], v, part.weight)
		}
	}
	return mean
}

func (m *meanScorer) Best(base []int, moves []surrogate.Move, bar posterior.Value) (int, posterior.Value) {
	return least(m.Score(base, moves), bar)
}

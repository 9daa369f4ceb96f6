package surrogate

import (
	"context"
	"math"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

const (
	// criteriaChunk is the number of moves whose factors are held at a time.
	criteriaChunk = 16 * gram.Batch
	// manyMoves repay finding the base's lead.
	manyMoves = 2 * gram.Batch
	// hugeSubset is the size from which the engine keeps no more modes than the model.
	hugeSubset = 4096
)

// Criteria returns all four criteria for each move from the base, or +Inf where
// the drift is not identified. E is found on the whole grid, for some dozens of
// products with Γ for each move. A model that is not exact hands each subset to
// package posterior instead. One of more than 4,096 rows gets as many modes as the
// model has, and may miss the engine's tolerance.
func (m *Model) Criteria(ctx context.Context, base []int, moves []Move) ([]posterior.Criteria, error) {
	criteria := make([]posterior.Criteria, len(moves))
	if len(base) > m.matrices.factorable() {
		return criteria, par.For(ctx, len(moves), func(i int) (err error) {
			criteria[i], err = m.rebuild(ctx, moves[i].appendRows(nil, base))
			return err
		})
	}
	var (
		shared factor
		ahead  *lead
	)
	err := shared.compute(m, m.matrices.reader(), base)
	if err == nil && len(moves) > manyMoves && shared.firm(m) {
		ahead, err = m.leadOf(ctx, &shared)
	}
	if err != nil {
		return nil, err
	}
	a, c, d := m.scorer(new(meanVariance)), m.scorer(new(predictionVariance)), m.scorer(new(entropy))
	for _, s := range []*Scorer{a, c, d} {
		s.adopt(&shared)
	}
	ctx, step := progress.Start(ctx, "criteria", (len(moves)+criteriaChunk-1)/criteriaChunk)
	for lo := 0; lo < len(moves); lo += criteriaChunk {
		hi, bar := min(lo+criteriaChunk, len(moves)), worst
		var inverses []inverse
		ofA, ofC := a.Score(base, moves[lo:hi]), c.Score(base, moves[lo:hi])
		d.each(base, moves[lo:hi], &bar, func(i int, v posterior.Value, by *Scorer) {
			inf := math.Inf(1)
			if criteria[lo+i] = (posterior.Criteria{A: inf, C: inf, D: inf, E: inf}); v.MissingDrift == 0 {
				criteria[lo+i] = posterior.Criteria{A: ofA[i].Criterion, C: ofC[i].Criterion, D: v.Criterion}
				inverses = append(inverses, by.inverse(&shared, &criteria[lo+i].E))
				if len(moves[lo+i].Drop) == 0 {
					inverses[len(inverses)-1].lead = ahead
				}
			}
		})
		if err := m.refine(ctx, inverses); err != nil {
			return nil, err
		}
		step()
	}
	return criteria, nil
}

// rebuild scores a subset by the engine.
func (m *Model) rebuild(ctx context.Context, rows []int) (posterior.Criteria, error) {
	part := posterior.Problem{Prior: m.pool.Prior, NoiseStd: operator.Pick(m.pool.NoiseStd, rows)}
	if len(rows) > 0 {
		part.Jacobian = operator.Rows(m.pool.Jacobian, rows)
	}
	o := posterior.Options{Seed: m.seed}
	if reduced, ok := m.matrices.(*modes); ok && len(rows) > hugeSubset {
		o.MaxRank = len(reduced.weights)
	}
	p, err := posterior.New(ctx, part, m.goal, o)
	if err != nil {
		return posterior.Criteria{}, err
	}
	score, err := p.Score(ctx)
	return score.Criteria, err
}

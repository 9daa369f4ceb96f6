package surrogate

import (
	"context"
	"errors"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/criteria"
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

// Criteria returns all criteria for each move from the base, or +Inf where the
// drift is not identified. E and G are found on the whole grid: E for some dozens of
// products with Γ for each move, and G for one for each row of the base and of each
// move. A model that is not exact hands each subset to package posterior instead.
// One of more than 4,096 rows gets as many modes as the model has, and may miss the
// engine's tolerance.
func (m *Model) Criteria(ctx context.Context, base []int, moves []Move) ([]posterior.Criteria, error) {
	return m.SomeCriteria(ctx, base, moves, criteria.All[posterior.Criterion]()...)
}

// SomeCriteria is Criteria, but may leave as NaN those that are not wanted. For a base of
// 1,000 rows or more that is scored alone and without G, A is right to one part in a million,
// or to the model's tolerance. A base alone goes to package posterior too if rounding would spoil its A.
func (m *Model) SomeCriteria(ctx context.Context, base []int, moves []Move, wanted ...posterior.Criterion) ([]posterior.Criteria, error) {
	if len(base) > m.matrices.factorable() {
		found := make([]posterior.Criteria, len(moves))
		return found, par.For(ctx, len(moves), func(i int) (err error) {
			found[i], err = m.rebuild(ctx, moves[i].appendRows(nil, base))
			return err
		})
	}
	withA, withE, withG := slices.Contains(wanted, posterior.A), slices.Contains(wanted, posterior.E), slices.Contains(wanted, posterior.G)
	if len(moves) != 1 || len(moves[0].Drop)+len(moves[0].Add) > 0 {
		return m.criteriaAround(ctx, base, moves, withE, withG)
	}
	found, err := m.criteriaOfBase(ctx, base, withA, withE, withG)
	if errors.Is(err, errFewPatterns) || err == nil && withA && m.roundingOfA(base) > mostRounding*math.Abs(found.A) {
		found, err = m.rebuild(ctx, base)
	}
	return []posterior.Criteria{found}, err
}

// mostRounding is the share of A beyond which the engine must give it.
const mostRounding = 2e-4

// roundingOfA returns about how far the rounding of B takes A of a subset that is scored alone.
func (m *Model) roundingOfA(rows []int) float64 {
	if m.patterns != nil {
		return 0
	}
	return 0x1p-53 * floats.Sum(weightedDiagonal(m.reader(), rows)) / m.target.Total
}

// criteriaOfBase scores a subset without moves.
func (m *Model) criteriaOfBase(ctx context.Context, base []int, withA, withE, withG bool) (posterior.Criteria, error) {
	around := func(withE bool) (posterior.Criteria, error) {
		found, err := m.criteriaAround(ctx, base, []Move{{}}, withE, withG)
		if err != nil {
			return posterior.Criteria{}, err
		}
		return found[0], nil
	}
	// Only a lone factor makes up for what patterns leave out of A, and it gives no G.
	probed := m.patterns != nil && withA && len(base) > yardstickRows
	if !probed && (withG || len(base) < largeSubset) {
		return around(withE)
	}
	found, err := m.criteriaAlone(ctx, base, withA, withE)
	if err != nil || !withG {
		return found, err
	}
	peaked, err := around(false)
	found.G = peaked.G
	return found, err
}

// criteriaAround borders the moves on the base's factor.
func (m *Model) criteriaAround(ctx context.Context, base []int, moves []Move, withE, withG bool) ([]posterior.Criteria, error) {
	var (
		shared factor
		ahead  *lead
	)
	found := make([]posterior.Criteria, len(moves))
	err := shared.compute(m, m.reader(), base)
	if err == nil && withE && len(moves) > manyMoves && shared.firm(m) {
		ahead, err = m.leadOf(ctx, &shared)
	}
	if err != nil {
		return nil, err
	}
	direct := directScorers{m.scorer(m.meanVariance()), m.scorer(m.predictionVariance()), m.scorer(new(entropy))}
	for _, s := range direct {
		s.adopt(&shared)
	}
	peaks := peakFinder{model: m, cells: m.cells(), shared: &shared}
	ctx, step := progress.Start(ctx, "criteria", (len(moves)+criteriaChunk-1)/criteriaChunk)
	for lo := 0; lo < len(moves) && err == nil; lo += criteriaChunk {
		hi := min(lo+criteriaChunk, len(moves))
		inverses := direct.fill(found[lo:hi], &shared, moves[lo:hi], ahead)
		if err = ctx.Err(); err == nil && withE {
			err = m.refine(ctx, inverses)
		}
		if err == nil && withG {
			err = peaks.find(ctx, inverses)
		}
		step()
	}
	if err != nil {
		return nil, err
	}
	return found, nil
}

// directScorers are those of A, C and D, which need no grid.
type directScorers [3]*Scorer

// fill sets those three for each move from their base, and returns the inverses from
// which the others follow.
func (s directScorers) fill(found []posterior.Criteria, shared *factor, moves []Move, ahead *lead) (inverses []inverse) {
	a, c, bar, inf := s[0].Score(shared.rows, moves), s[1].Score(shared.rows, moves), worst, math.Inf(1)
	s[2].each(shared.rows, moves, &bar, func(i int, d posterior.Value, by *Scorer) {
		if d.MissingDrift > 0 {
			found[i] = posterior.Criteria{A: inf, C: inf, D: inf, E: inf, G: inf}
			return
		}
		found[i] = posterior.Criteria{A: a[i].Criterion, C: c[i].Criterion, D: d.Criterion, E: math.NaN(), G: math.NaN()}
		inverses = append(inverses, by.inverse(shared, &found[i]))
		if len(moves[i].Drop) == 0 {
			inverses[len(inverses)-1].lead = ahead
		}
	})
	return inverses
}

// Predictions returns for each move from the base the variance of each of the goal's
// predictions, whatever their importance, or +Inf where the drift is not identified.
// They are exact if the model is.
func (m *Model) Predictions(base []int, moves []Move) [][]float64 {
	count := len(m.goal.Predictions)
	variances, bar := make([][]float64, len(moves)), worst
	m.scorer(new(eachPrediction)).each(base, moves, &bar, func(i int, v posterior.Value, by *Scorer) {
		if variances[i] = slices.Repeat([]float64{math.Inf(1)}, count); v.MissingDrift == 0 {
			copy(variances[i], by.criterion.(*eachPrediction).variances)
		}
	})
	return variances
}

// rebuild scores a subset by the engine.
func (m *Model) rebuild(ctx context.Context, rows []int) (posterior.Criteria, error) {
	part := posterior.Problem{Prior: m.pool.Prior, NoiseStd: operator.Pick(m.pool.NoiseStd, rows)}
	if len(rows) > 0 {
		part.Jacobian = operator.Rows(m.pool.Jacobian, rows)
	}
	o := posterior.Options{Seed: m.seed, Tolerance: m.tolerance}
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

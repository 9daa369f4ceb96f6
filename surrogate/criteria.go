package surrogate

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/gram"
	"github.com/oed/oed/internal/lanczos"
	"github.com/oed/oed/internal/operator"
	"github.com/oed/oed/internal/par"
	"github.com/oed/oed/internal/progress"
	"github.com/oed/oed/posterior"
)

const (
	// criteriaChunk is the number of moves whose factors are held at a time.
	criteriaChunk = 16 * gram.Batch
	// refinedTolerance is the relative residual at which Criteria takes E.
	refinedTolerance = 1e-5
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
	if !m.Exact() {
		return criteria, par.For(ctx, len(moves), func(i int) (err error) {
			criteria[i], err = m.rebuild(ctx, moves[i].appendRows(nil, base))
			return err
		})
	}
	var shared factor
	if err := shared.compute(m, m.matrices.reader(), base); err != nil {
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

// An inverse is that of the kriging system after one move, kept beyond its scorer's state.
type inverse struct {
	factor *factor
	added  []int
	// Copies of the fields of the removal and the change that have these names.
	psi, reach, overlap, root dense.Matrix

	largest *float64 // where its E goes
}

// inverse copies the state of the move just scored. The shared factor does not change.
func (s *Scorer) inverse(shared *factor, largest *float64) inverse {
	v := inverse{factor: s.factor, psi: s.removal.psi.Clone(), largest: largest}
	if s.factor != shared {
		v.factor = &factor{rows: slices.Clone(s.factor.rows), phi: s.factor.phi.Clone()}
	}
	v.reach, v.overlap = dense.New(0, v.psi.Cols), dense.New(0, v.psi.Rows)
	if c := s.change; c.addition != nil {
		v.added, v.reach, v.overlap, v.root = slices.Clone(c.rows), c.reach.Clone(), c.overlap.Clone(), c.root.Clone()
	}
	return v
}

// solve multiplies by the inverse in place. The constraints are those of the base
// and the drift, and then of the added rows; dropped rows end up with 0.
func (v inverse) solve(base, added []float64) {
	f, size := v.factor, v.factor.size()
	e, signed, returned := make([]float64, size), dense.New(1, size), make([]float64, v.psi.Rows)
	dense.Gemv(dense.N, 1, f.phi, base, 0, e)
	copy(signed.Data, e)
	f.sign(signed)
	dense.Gemv(dense.N, 1, v.psi, signed.Data, 0, returned)

	dense.Gemv(dense.N, -1, v.reach, e, 1, added)
	dense.Gemv(dense.N, 1, v.overlap, returned, 1, added)
	dense.SolveLeft(dense.N, v.root, dense.Column(added))
	dense.SolveLeft(dense.T, v.root, dense.Column(added))

	dense.Gemv(dense.T, -1, v.overlap, added, 1, returned)
	copy(signed.Data, e)
	dense.Gemv(dense.T, -1, v.psi, returned, 1, signed.Data)
	f.sign(signed)
	dense.Gemv(dense.T, -1, v.reach, added, 1, signed.Data)
	dense.Gemv(dense.T, 1, f.phi, signed.Data, 0, base)
}

// refine finds E for each inverse, with the iterations of a batch sharing their products.
func (m *Model) refine(ctx context.Context, inverses []inverse) error {
	return m.system.Batches(ctx, "", len(inverses), func(lo, hi int) error {
		batch := inverses[lo:hi]
		var rows []int
		for _, v := range batch {
			rows = append(append(rows, v.factor.rows...), v.added...)
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		runs := make([]lanczos.Iteration, len(batch))
		err := m.system.Rows(rows).Largest(ctx, m.target, batchSolver(batch, rows, m.system.P), runs, refinedTolerance)
		for j, v := range batch {
			*v.largest = runs[j].Value
		}
		return err
	})
}

// batchSolver solves column j by inverse j, for constraints on the sorted rows and p drift terms.
func batchSolver(batch []inverse, rows []int, p int) gram.Solver {
	locate := func(subset []int) (at []int) {
		for _, r := range subset {
			i, _ := slices.BinarySearch(rows, r)
			at = append(at, i)
		}
		return at
	}
	positions := make([][]int, len(batch))
	for j, v := range batch {
		positions[j] = slices.Concat(locate(v.factor.rows), gram.Range(len(rows), len(rows)+p), locate(v.added))
	}
	return func(constraints dense.Matrix) {
		given := constraints.Transposed()
		constraints.Zero()
		for j, v := range batch {
			column, size := operator.Pick(given.Row(j), positions[j]), v.factor.size()
			v.solve(column[:size], column[size:])
			for i, at := range positions[j] {
				constraints.Set(at, j, column[i])
			}
		}
	}
}

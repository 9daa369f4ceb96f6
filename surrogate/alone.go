package surrogate

import (
	"context"
	"errors"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
	"github.com/oed/oed/posterior"
)

// largeSubset is the size from which a subset without moves is scored alone.
const largeSubset = 1000

// A loneFactor is the kriging system of a large subset whose neighbours are not wanted.
// It is a [factor] that keeps L, for half the work and half the memory of L⁻¹.
type loneFactor struct {
	model *Model
	rows  []int
	root  dense.Staircase // L
	seen  dense.Matrix    // L⁻¹HX
	drift gram.DriftCovariance
}

// criteriaAlone returns C and D of a subset and, if they are wanted, A and E.
func (m *Model) criteriaAlone(ctx context.Context, rows []int, withA, withE bool) (posterior.Criteria, error) {
	f := loneFactor{model: m, rows: rows}
	logDet, err := f.compute(ctx)
	if inf := math.Inf(1); err != nil || f.drift.Missing > 0 {
		return posterior.Criteria{A: inf, C: inf, D: inf, E: inf, G: inf}, err
	}
	found := posterior.Criteria{A: math.NaN(), C: f.summedVariance(m.predictions, m.priorPredictions), D: -logDet, E: math.NaN(), G: math.NaN()}
	if m.shared != nil {
		shared := offsets.Volume{Columns: m.shared}
		shared.Reset(rows)
		found.D += shared.LogDet
	}
	if withE {
		runs := make([]lanczos.Iteration, 1)
		runs[0].Start(m.target.RandomStart())
		err = m.system.Rows(rows).Largest(ctx, m.target, f.solve, runs, func(int) bool { return runs[0].Converged(refinedResidual) })
		found.E = runs[0].Value
	}
	if withA && err == nil {
		found.A, err = f.meanVariance(ctx)
	}
	return found, err
}

// compute factors the subset, and returns the log determinant of I + K and of S.
func (f *loneFactor) compute(ctx context.Context) (logDet float64, err error) {
	f.root = dense.NewStaircase(len(f.rows))
	for jitter := 0.0; ; {
		f.root.EachStep(func(lo, hi int, step dense.Matrix) {
			f.model.reader()(step, dense.Matrix{}, f.rows[lo:hi], f.rows[:hi])
			gram.Shift(step.ColRange(lo, hi), jitter)
		})
		if err = f.root.Cholesky(ctx); !errors.Is(err, dense.ErrNotPositive) {
			break
		}
		if jitter, err = gram.MoreJitter(jitter); err != nil {
			break
		}
	}
	if err != nil {
		return 0, err
	}
	for lo := 0; lo < len(f.rows); lo += dense.StepRows {
		hi := min(lo+dense.StepRows, len(f.rows))
		logDet += gram.LogDet(f.root.Rows(lo, hi).ColRange(lo, hi))
	}
	f.seen = dense.New(len(f.rows), f.model.system.P)
	f.seen.Gather(f.model.measuredDrift, f.rows)
	f.root.Solve(dense.N, f.seen)
	f.drift, err = gram.NewDriftCovariance(f.seen)
	return logDet + f.drift.LogDet, err
}

// split views the rows of a block of the constraints: those of the data, and of the drift.
func (f *loneFactor) split(block dense.Matrix) (data, drift dense.Matrix) {
	return block.RowRange(0, len(f.rows)), block.RowRange(len(f.rows), block.Rows)
}

// innovate multiplies a block of the constraints by Φ, in place.
func (f *loneFactor) innovate(block dense.Matrix) {
	data, drift := f.split(block)
	f.root.Solve(dense.N, data)
	dense.Gemm(dense.T, dense.N, -1, f.seen, data, 1, drift)
	drift.CopyFrom(dense.Mul(dense.T, dense.N, f.drift.Root, drift))
}

// weigh multiplies a block of innovations by Φᵀσ, in place.
func (f *loneFactor) weigh(block dense.Matrix) {
	data, drift := f.split(block)
	dense.Gemm(dense.N, dense.N, -1, f.drift.Root, drift.Clone(), 0, drift)
	dense.Gemm(dense.N, dense.N, -1, f.seen, drift, 1, data)
	f.root.Solve(dense.T, data)
}

// solve is the subset's [gram.Solver].
func (f *loneFactor) solve(block dense.Matrix) {
	f.innovate(block)
	f.weigh(block)
}

// innovations returns those of a block of the pool's constraints.
func (f *loneFactor) innovations(constraints dense.Matrix) (data, drift dense.Matrix) {
	block := dense.New(len(f.rows)+f.model.system.P, constraints.Cols)
	f.model.gather(block, constraints, f.rows)
	f.innovate(block)
	return f.split(block)
}

// summedVariance is the criterion of that name.
func (f *loneFactor) summedVariance(constraints dense.Matrix, prior float64) float64 {
	data, drift := f.innovations(constraints)
	return (prior - gram.Inner(data, data) + gram.Inner(drift, drift)) / f.model.target.Total
}

// errFewPatterns reports a subset that knows the target so well that the patterns do not give its A.
var errFewPatterns = errors.New("surrogate: too few patterns")

// byPatterns returns A, with the probes' estimate of what the patterns leave out.
func (f *loneFactor) byPatterns(p *patterns) (float64, error) {
	const standardErrors = 3.5
	m := f.model
	probes, probedDrift := f.innovations(p.probes)
	missed, missedDrift := f.innovations(p.missed)
	estimates := dense.ColumnDots(probes, missed)
	floats.Sub(estimates, dense.ColumnDots(probedDrift, missedDrift))
	dense.Scale(estimates, 1/m.target.Total)
	rest, spread := stat.MeanStdDev(estimates, nil)
	a := f.summedVariance(p.factor, m.priorTrace) - rest
	if !(standardErrors*stat.StdErr(spread, float64(len(estimates))) <= (1-roundingShare)*m.tolerance*a) {
		return 0, errFewPatterns
	}
	return a, nil
}

// meanVariance returns A, and may spoil the factor.
func (f *loneFactor) meanVariance(ctx context.Context) (float64, error) {
	if p := f.model.patterns; p != nil {
		return f.byPatterns(p)
	}
	after, err := f.lessExplained(ctx, f.model.priorTrace+f.driftVariance())
	return after / f.model.target.Total, err
}

// driftVariance returns what the drift's innovations add to N·A: the weighted squares of their fields.
func (f *loneFactor) driftVariance() float64 {
	s := f.model.system.Rows(f.rows)
	if s.P == 0 {
		return 0
	}
	block, fields := dense.New(s.N+s.P, s.P), dense.New(s.M+s.P, s.P)
	data, drift := f.split(block)
	drift.AddDiagonal(1)
	f.weigh(block)
	s.Spread(fields.RowRange(0, s.M), data)
	dense.Gemm(dense.N, dense.N, 1, s.Drift, drift, 1, fields.RowRange(0, s.M))
	fields.RowRange(s.M, fields.Rows).CopyFrom(drift)
	fields.ScaleRows(f.model.target.Roots)
	return gram.Inner(fields, fields)
}

package surrogate

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
)

const (
	// refinedResidual is the relative residual at which E is taken.
	refinedResidual = 1e-5
	// refinedError is the relative error at which it is taken, where that is known.
	refinedError = 1e-7
)

// A lead is the worst direction of a base, and a bound on its second eigenvalue.
// More measurements raise no eigenvalue, so after them a value above that bound
// is the largest, and is off by at most its residual squared over the gap.
type lead struct {
	direction []float64
	second    float64
}

func (l *lead) settles(run *lanczos.Iteration) bool {
	return run.Residual*run.Residual < refinedError*run.Value*(run.Value-l.second)
}

// leadOf finds the lead of a base.
func (m *Model) leadOf(ctx context.Context, base *factor) (*lead, error) {
	runs, start := []lanczos.Iteration{{KeepBasis: true}}, m.target.RandomStart()
	run, size := &runs[0], base.size()
	converge := func(tolerance float64) error {
		run.Start(start)
		alone := inverse{factor: base, psi: dense.New(0, size), reach: dense.New(0, size)}
		return m.iterate(ctx, []inverse{alone}, runs, func(int) bool { return run.Converged(tolerance) })
	}
	if err := converge(1e-10); err != nil {
		return nil, err
	}
	// A second start is needed to see an eigenvalue that is double. Should rounding
	// bring the first direction back, the bound is too high and settles nothing.
	l := &lead{direction: run.Eigenvector(), second: math.Inf(1)}
	for i := range start {
		start[i] *= math.Cos(float64(i))
	}
	if dense.Axpy(start, -dense.Dot(start, l.direction), l.direction); dense.Dot(start, start) == 0 {
		return l, nil
	}
	run.KeepBasis = false
	err := converge(refinedResidual)
	l.second = run.Value + run.Residual
	return l, err
}

// refine finds E for each inverse. Those that have a lead start from it, and go
// back to a random start if that ends at a value that may not be the largest.
func (m *Model) refine(ctx context.Context, inverses []inverse) error {
	random := m.target.RandomStart()
	return m.system.Batches(ctx, "", len(inverses), func(lo, hi int) error {
		batch, runs := inverses[lo:hi], make([]lanczos.Iteration, hi-lo)
		for j, v := range batch {
			if v.lead != nil {
				runs[j].Start(v.lead.direction)
			} else {
				runs[j].Start(random)
			}
		}
		return m.iterate(ctx, batch, runs, func(j int) bool {
			v, run := &batch[j], &runs[j]
			v.criteria.E = run.Value
			switch {
			case v.lead != nil && v.lead.settles(run):
				return true
			case v.lead != nil && run.Converged(refinedResidual):
				v.lead = nil
				run.Start(random)
			}
			return run.Converged(refinedResidual)
		})
	})
}

// iterate runs an iteration for each inverse, all sharing their products.
func (m *Model) iterate(ctx context.Context, batch []inverse, runs []lanczos.Iteration, done func(run int) bool) error {
	rows := rowsOf(batch)
	return m.system.Rows(rows).Largest(ctx, m.target, batchSolver(batch, rows, m.system.P), runs, done)
}

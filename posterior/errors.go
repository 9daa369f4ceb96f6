package posterior

import (
	"context"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// traceProbes is the number of random vectors behind the error of A. With a
	// vector each for E and G they are one batch.
	traceProbes = 12
	// skew allows for their terms being squares, whose scatter tends to seem small
	// just when their mean does.
	skew = 1.25
)

// truncationError estimates how far the kept modes leave each criterion from the
// exact one.
//
// Each criterion is a sum of variances zᵀΓ_post·z: over random z for A, the
// predictions for C, the worst direction for E, the worst cell for G, and the drift's
// own directions for its part in D. To first order the error of one is
// gᵀ(I + K)⁻¹g − |Rᵀg|², where g is the data's covariance with z, drift included.
// Conjugate gradients bracket that.
func (p *Posterior) truncationError(ctx context.Context, s *Score, forms dense.Matrix, near preconditioner) (Criteria, error) {
	cell, largest := p.peak(s.Variance)
	probes, err := p.observeProbes(ctx, cell)
	if err != nil {
		return Criteria{}, err
	}
	n, afterG := p.system.N, probes.Cols
	afterC := afterG + forms.Cols
	g := dense.New(n, afterC+p.system.P)
	p.effective(g.ColRange(0, afterG), probes)
	p.effective(g.ColRange(afterG, afterC), forms)
	dense.Gemm(dense.N, dense.N, 1, p.measuredDrift, p.drift.Root, 0, g.ColRange(afterC, g.Cols))
	b, err := p.bracket(ctx, g, near, s.Criteria.A*p.target.Total/(3*skew)*traceProbes)
	if err != nil {
		return Criteria{}, err
	}
	entropy, err := p.entropyError(ctx)
	for j := afterC; j < g.Cols; j++ {
		entropy += b.size(j, j+1)
	}
	scatter := confidence * stat.StdDev(b.high[:traceProbes], nil) / math.Sqrt(traceProbes)
	errors := Criteria{
		A: skew * (b.size(0, traceProbes)/traceProbes + scatter) / p.target.Total,
		C: b.size(afterG, afterC) / p.target.Total,
		D: entropy,
		E: b.ofWorst(traceProbes),
	}
	if largest > 0 {
		errors.G = b.ofWorst(traceProbes + 1)
	}
	return errors, err
}

// widened returns the error of a variance. An estimate near the variance itself
// says only that the exact one may be anything down to 0.
func (p *Posterior) widened(estimate, variance float64) float64 {
	switch {
	case !(estimate > variance/3):
		return estimate
	case p.explained != nil: // a sweep is exact for some of the data, so all of them leave no more
		return variance
	}
	return max(estimate, variance)
}

// observeProbes returns the constraints of the random vectors and of the worst
// direction, all weighted by W^½, and then of one cell.
func (p *Posterior) observeProbes(ctx context.Context, cell int) (dense.Matrix, error) {
	const chunk = 1 << 14
	s, roots := p.system.At(p.swept), p.target.Roots
	constraints := dense.New(s.N+s.P, traceProbes+2)
	fill := func(rows dense.Matrix, first int) {
		par.Chunks(rows.Rows, chunk, func(lo, hi int) {
			gram.Signs(rows.RowRange(lo, hi), seed.Stream(p.options.Seed, "error", first+lo))
			for i := lo; i < hi; i++ {
				row := rows.Row(i)
				row[traceProbes], row[traceProbes+1] = p.worst[first+i], 0
				dense.Scale(row, roots[first+i])
			}
		})
	}
	err := s.Stream(ctx, "", constraints.Cols, func(_, _ int, field dense.Matrix) {
		fill(field, 0)
		fill(constraints.RowRange(s.N, s.N+s.P), s.M)
		field.Set(cell, traceProbes+1, 1)
		s.Constrain(constraints, field)
	})
	return constraints, err
}

// effective sets dst = HΓz + HX·β, where β is the drift's part of Γ_post·z.
func (p *Posterior) effective(dst, constraints dense.Matrix) {
	_, drift := p.split(constraints)
	dst.CopyFrom(constraints.RowRange(0, p.system.N))
	dense.Gemm(dense.N, dense.N, 1, p.measuredDrift, dense.Mul(dense.N, dense.N, p.drift.Root, drift), 1, dst)
}

// entropyError bounds the error of log det(I + K).
func (p *Posterior) entropyError(ctx context.Context) (float64, error) {
	t := p.truncated
	if t.tail != nil {
		return t.tail.uncertainty(), nil
	}
	probes := t.probes
	rest, err := probes.measure(ctx, p, t.approximation, roughProbes)
	return math.Abs(t.approximation.LogDet()-p.logDet) + rest.high + rest.noise, err
}

// brackets hold gᵀ(I + K)⁻¹g − |Rᵀg|² between low and high, for each column g.
// The lower bound rose from start.
type brackets struct{ start, low, high []float64 }

// size bounds the magnitude of the sum over columns [lo, hi).
func (b brackets) size(lo, hi int) float64 {
	return max(math.Abs(floats.Sum(b.low[lo:hi])), math.Abs(floats.Sum(b.high[lo:hi])))
}

// ofWorst is the error of a largest variance. Another may be worse than it seems, by
// as much as that of column j could be.
func (b brackets) ofWorst(j int) float64 { return b.size(j, j+1) + b.high[j] - b.start[j] }

// bracket runs conjugate gradients on (I + K)x = g from x = RRᵀg, preconditioned
// by the sketch. Each step raises the lower bound. As FFᵀ ≤ K, the preconditioned
// residual bounds what is left; but it overstates that by as much as the first
// eigenvalue left out, so the pace of the last steps is extrapolated too. A guide's
// preconditioner overstates only where it is blind, and there the first steps gain least.
//
// The trace's probes come first. They leave once their sum passes hopeless, from
// where the error of A is given as its whole value.
func (p *Posterior) bracket(ctx context.Context, g dense.Matrix, near preconditioner, hopeless float64) (brackets, error) {
	a, modes := p.truncated.approximation, dense.Mul(dense.T, dense.N, p.root, g)
	x, residual := dense.Mul(dense.N, dense.N, p.root, modes), g.Clone()
	residual.AddScaled(-1, x)
	dense.Gemm(dense.N, dense.N, -1, a.Factor, dense.Mul(dense.N, dense.N, p.truncated.rotation, modes), 1, residual)
	b := brackets{start: dense.ColumnDots(x, residual), low: dense.ColumnDots(x, residual), high: make([]float64, g.Cols)}

	solver, earlier, first := newGradients(near.apply, residual), make([]float64, g.Cols), 0
	// Steps are dear on a large problem, where they would rival the posterior's own cost.
	steps := min(max(1<<18/(p.system.M+p.system.N*a.Rank()/256), 3), 64)
	for step := 1; step <= steps; step++ {
		gains, err := solver.step(ctx, p)
		if err != nil {
			return b, err
		}
		tight := true
		for i, gain := range gains {
			j := first + i
			b.low[j] += gain
			left := near.shortfall() * max(solver.left[i], 0)
			tight = tight && solver.left[i] <= 0.25*(b.low[j]-b.start[j])
			if step > 1 && !near.guided {
				left = min(left, 2*float64(step)*(gain+earlier[j]))
			}
			b.high[j], earlier[j] = b.low[j]+left, gain
		}
		if first == 0 && floats.Sum(b.low[:traceProbes]) > hopeless {
			first = copy(b.high, b.low[:traceProbes])
			solver.drop(first)
		}
		if tight {
			break
		}
	}
	return b, nil
}

// gradients is the state of preconditioned conjugate gradients on each column,
// without the solution.
type gradients struct {
	precondition        func(dense.Matrix)
	residual, direction dense.Matrix
	left                []float64 // rᵀ·r preconditioned
}

func newGradients(precondition func(dense.Matrix), residual dense.Matrix) *gradients {
	direction := residual.Clone()
	precondition(direction)
	return &gradients{precondition, residual, direction, dense.ColumnDots(residual, direction)}
}

// drop gives up the first columns.
func (c *gradients) drop(columns int) {
	all := c.residual.Cols
	c.residual, c.direction, c.left = c.residual.ColRange(columns, all), c.direction.ColRange(columns, all), c.left[columns:]
}

// step returns by how much each column's energy gᵀx rose.
func (c *gradients) step(ctx context.Context, p *Posterior) ([]float64, error) {
	image := dense.New(c.direction.Rows, c.direction.Cols)
	if err := p.applyGram(ctx, image, c.direction); err != nil {
		return nil, err
	}
	image.AddScaled(1, c.direction)
	lengths := ratios(c.left, dense.ColumnDots(c.direction, image))
	image.ScaleCols(lengths)
	c.residual.AddScaled(-1, image)

	image.CopyFrom(c.residual)
	c.precondition(image)
	before := c.left
	c.left = dense.ColumnDots(c.residual, image)
	c.direction.ScaleCols(ratios(c.left, before))
	c.direction.AddScaled(1, image)
	floats.Mul(lengths, before)
	return lengths, nil
}

// ratios divides positive numbers, and gives 0 for a column that is finished.
func ratios(above, below []float64) []float64 {
	r := make([]float64, len(above))
	for j := range r {
		if above[j] > 0 && below[j] > 0 {
			r[j] = above[j] / below[j]
		}
	}
	return r
}

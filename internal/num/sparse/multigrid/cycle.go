// Package multigrid solves diffusion equations by conjugate gradients, with a
// V-cycle of smoothed aggregation (Vaněk, Mandel and Brezina, 1996) as the
// preconditioner.
//
// The coarse levels come from the matrix, not from the grid, so they adapt to
// rough coefficients and to stretched cells. Time and memory grow in proportion to
// the number of unknowns.
package multigrid

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
)

// coarsest is the most unknowns that are solved for by a dense factor.
const coarsest = 300

// relaxation holds the weights of the smoother's Jacobi steps: the reciprocals of
// the Chebyshev nodes of [0.15, 1], where the scaled matrix has its rough modes.
var relaxation = [...]float64{1.1422, 3.6433}

// Solver holds the levels for one matrix. It is safe for concurrent use.
type Solver struct {
	a      *sparse.CSR
	levels []level      // from the finest
	bottom dense.Matrix // the Cholesky factor of the matrix below the last level
}

type level struct {
	a                     *sparse.CSR
	scale                 []float64 // 1/Σ|a_ij| for each row, which puts the spectrum in (0, 1]
	interpolate, restrict *sparse.CSR
}

// New prepares to solve with a, which is symmetric and positive definite, and whose
// entries off the diagonal are negative. The error is that of ctx, or
// dense.ErrNotPositive.
func New(ctx context.Context, a *sparse.CSR) (*Solver, error) {
	s := &Solver{a: a}
	for size(a) > coarsest {
		l, coarse, err := newLevel(ctx, a)
		if err != nil {
			return nil, err
		}
		s.levels, a = append(s.levels, l), coarse
	}
	s.bottom = dense.New(size(a), size(a))
	for i := range size(a) {
		index, value := a.Row(i)
		for k, j := range index {
			s.bottom.Set(i, int(j), value[k])
		}
	}
	if err := dense.Cholesky(s.bottom); err != nil {
		return nil, err
	}
	return s, nil
}

func size(a *sparse.CSR) int {
	n, _ := a.Dims()
	return n
}

// newLevel returns the level of a, and the Galerkin matrix PᵀAP of the next.
func newLevel(ctx context.Context, a *sparse.CSR) (l level, coarse *sparse.CSR, err error) {
	l = level{a: a, scale: make([]float64, size(a))}
	for i := range l.scale {
		_, value := a.Row(i)
		for _, v := range value {
			l.scale[i] += math.Abs(v)
		}
		l.scale[i] = 1 / l.scale[i]
	}
	if l.interpolate, err = newGraph(a).interpolation(ctx); err != nil {
		return l, nil, err
	}
	l.restrict = l.interpolate.Transposed()
	if coarse, err = sparse.Mul(ctx, a, l.interpolate); err != nil {
		return l, nil, err
	}
	coarse, err = sparse.Mul(ctx, l.restrict, coarse)
	return l, coarse, err
}

// blocks are the vectors of one level during a cycle.
type blocks struct{ b, x, scratch dense.Matrix }

// newBlocks returns the blocks of every level, the bottom included.
func (s *Solver) newBlocks(width int) []blocks {
	all := make([]blocks, len(s.levels)+1)
	for depth := range all {
		n := s.bottom.Rows
		if depth < len(s.levels) {
			n = size(s.levels[depth].a)
		}
		all[depth] = blocks{dense.New(n, width), dense.New(n, width), dense.New(n, width)}
	}
	return all
}

// cycle sets x to about A⁻¹b at one depth. The map is symmetric positive definite.
func (s *Solver) cycle(all []blocks, depth int) {
	v := all[depth]
	if depth == len(s.levels) {
		v.x.CopyFrom(v.b)
		dense.SolveCholesky(s.bottom, v.x)
		return
	}
	l, coarse := &s.levels[depth], all[depth+1]
	l.start(v, relaxation[0])
	for _, weight := range relaxation[1:] {
		l.relax(v, weight)
	}
	l.a.Apply(v.scratch.Mat(), v.x.Mat())
	dense.Axpy(v.scratch.Data, -1, v.b.Data) // the residual, with its sign changed
	l.restrict.Apply(coarse.b.Mat(), v.scratch.Mat())
	s.cycle(all, depth+1)
	l.interpolate.Apply(v.scratch.Mat(), coarse.x.Mat())
	dense.Axpy(v.x.Data, -1, v.scratch.Data)
	for _, weight := range relaxation {
		l.relax(v, weight)
	}
}

// start takes a Jacobi step from x = 0.
func (l *level) start(v blocks, weight float64) {
	for i, scale := range l.scale {
		x, step := v.x.Row(i), weight*scale
		for j, b := range v.b.Row(i)[:len(x)] {
			x[j] = step * b
		}
	}
}

// relax takes a Jacobi step.
func (l *level) relax(v blocks, weight float64) {
	l.a.Apply(v.scratch.Mat(), v.x.Mat())
	for i, scale := range l.scale {
		x, step := v.x.Row(i), weight*scale
		ax := v.scratch.Row(i)[:len(x)]
		for j, b := range v.b.Row(i)[:len(x)] {
			x[j] += step * (b - ax[j])
		}
	}
}

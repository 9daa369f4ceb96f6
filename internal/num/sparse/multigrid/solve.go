package multigrid

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

const (
	tolerance     = 1e-11 // of the error in the energy norm, relative to the solution
	maxIterations = 500
)

// ErrStalled means that the iteration did not reach its tolerance.
var ErrStalled = errors.New("multigrid did not converge")

// Solve overwrites b with A⁻¹b. Each column has its own iteration, and they share
// the passes over the matrices. The error is that of ctx, or ErrStalled.
func (s *Solver) Solve(ctx context.Context, b dense.Matrix) error {
	_, err := s.iterate(ctx, b)
	return err
}

// iterate is Solve, and also returns the number of iterations.
func (s *Solver) iterate(ctx context.Context, x dense.Matrix) (int, error) {
	all := s.newBlocks(x.Cols)
	residual, smoothed, image := all[0].b, all[0].x, all[0].scratch
	residual.CopyFrom(x)
	x.Zero()
	s.cycle(all, 0)
	direction, energy := smoothed.Clone(), dense.ColumnDots(residual, smoothed)
	initial := slices.Clone(energy)
	for iteration := range maxIterations {
		if err := ctx.Err(); err != nil {
			return iteration, err
		}
		switch left, ok := retire(energy, initial); {
		case !ok:
			return iteration, ErrStalled
		case left == 0:
			return iteration, nil
		}
		s.a.Apply(image.Mat(), direction.Mat())
		advance(x, residual, direction, image, ratios(energy, dense.ColumnDots(direction, image)))
		s.cycle(all, 0)
		next := dense.ColumnDots(residual, smoothed)
		turn(direction, smoothed, ratios(next, energy))
		energy = next
	}
	return maxIterations, ErrStalled
}

// retire zeroes the energy of each column that has converged, which stops its
// steps. It returns how many have not, and false after a breakdown.
func retire(energy, initial []float64) (left int, ok bool) {
	for j, e := range energy {
		switch {
		case math.IsNaN(e) || math.IsInf(e, 0):
			return 0, false
		case math.Abs(e) <= tolerance*tolerance*initial[j]:
			energy[j] = 0
		default:
			left++
		}
	}
	return left, true
}

// ratios returns a/b for each column, and 0 for one that is retired.
func ratios(a, b []float64) []float64 {
	r := make([]float64, len(a))
	for j := range r {
		if b[j] != 0 {
			r[j] = a[j] / b[j]
		}
	}
	return r
}

// advance moves each column of x a step along its direction, whose image is given.
func advance(x, residual, direction, image dense.Matrix, steps []float64) {
	n := len(steps)
	for i := range x.Rows {
		u, r, p, q := x.Row(i)[:n], residual.Row(i)[:n], direction.Row(i)[:n], image.Row(i)[:n]
		for j, step := range steps {
			u[j] += step * p[j]
			r[j] -= step * q[j]
		}
	}
}

// turn makes each direction the smoothed residual plus a share of its old self.
func turn(direction, smoothed dense.Matrix, shares []float64) {
	for i := range direction.Rows {
		p, z := direction.Row(i)[:len(shares)], smoothed.Row(i)[:len(shares)]
		for j, share := range shares {
			p[j] = z[j] + share*p[j]
		}
	}
}

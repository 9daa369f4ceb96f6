// Package kriging solves the ξ–β system of the geostatistical approach,
//
//	(I + K)·ξ + HX·β = data,    (HX)ᵀ·ξ = 0,
//
// in the whitened terms of package gram. The field that best explains the data
// is then X·β + ΓHᵀ·ξ.
package kriging

import (
	"context"
	"errors"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// A Solver solves the system of one set of measurements, for any data. It is
// safe for concurrent use.
type Solver struct {
	*gram.System
	invert        func(x dense.Matrix) // multiplies by M⁻¹, where M is or approximates I + K
	measuredDrift dense.Matrix         // HX
	dampedDrift   dense.Matrix         // M⁻¹·HX
	driftFactor   dense.Matrix         // the Cholesky factor of (HX)ᵀ·M⁻¹·HX
	iteration     *iteration           // nil where M is exact
}

// A Solution has a column for each column of the data.
type Solution struct {
	Weights    dense.Matrix // ξ
	Drift      dense.Matrix // β
	Iterations int          // of GMRES
}

// ErrStalled comes with the best solution that GMRES reached.
var ErrStalled = errors.New("GMRES stalled")

// Automatic is Direct for few measurements, and Iterative for many.
func Automatic(ctx context.Context, system *gram.System, seed uint64) (*Solver, error) {
	const mostDirect = 3000
	if n := float64(system.N); n <= mostDirect && 2*8*n*n < memory.Limit()/2 {
		return Direct(ctx, system)
	}
	return Iterative(ctx, system, seed)
}

// Direct forms and factors I + K, for n products with Γ.
func Direct(ctx context.Context, system *gram.System) (*Solver, error) {
	drift, err := MeasuredDrift(system)
	if err != nil {
		return nil, err
	}
	k, err := system.Matrix(ctx)
	if err != nil {
		return nil, err
	}
	l := dense.New(k.Rows, k.Cols)
	if _, err := gram.FactorShifted(l, func(l dense.Matrix) { l.CopyFrom(k) }); err != nil {
		return nil, err
	}
	return newSolver(system, drift, func(x dense.Matrix) { dense.SolveCholesky(l, x) })
}

// Iterative prepares GMRES, with a sketch of K as its preconditioner.
func Iterative(ctx context.Context, system *gram.System, seed uint64) (*Solver, error) {
	return iterative(ctx, system, seed, system.N)
}

func iterative(ctx context.Context, system *gram.System, seed uint64, mostModes int) (*Solver, error) {
	drift, err := MeasuredDrift(system)
	if err != nil {
		return nil, err
	}
	sketch := system.Sketch(seed)
	values, err := growWhileItPays(ctx, system, sketch, mostModes)
	if err != nil {
		return nil, err
	}
	// M is shift·I + FFᵀ, where the shift stands for I and for the modes that the
	// sketch leaves out.
	shift := 1.0
	if size := sketch.Basis.Cols; len(values) == size && size < system.N {
		shift += max(values[size-1], 0)
	}
	dense.Scale(sketch.Image.Data, 1/shift)
	modes, err := sketch.Nystrom()
	if err != nil {
		return nil, err
	}
	s, err := newSolver(system, drift, func(x dense.Matrix) {
		modes.Precondition(x)
		dense.Scale(x.Data, 1/shift)
	})
	if err != nil {
		return nil, err
	}
	s.iteration = &iteration{norm: 1 + floats.Sum(values), restart: 60, limit: 3000}
	return s, nil
}

// growWhileItPays doubles a sketch until more modes would cost more products
// with Γ than the iterations that they save, which go as the root of the first
// eigenvalue left out. It returns the sketch's eigenvalues.
func growWhileItPays(ctx context.Context, system *gram.System, sketch *gram.Sketch, most int) ([]float64, error) {
	const modesPerRoot = 16
	for size := min(64, most); ; size = min(2*size, most) {
		if err := sketch.Grow(ctx, size); err != nil {
			return nil, err
		}
		modes, err := sketch.Nystrom()
		if err != nil {
			return nil, err
		}
		values, err := modes.Values()
		if err != nil || size == most || len(values) < size || system.SketchBytes(2*size) > memory.Limit()/2 {
			return values, err
		}
		// The last values of a sketch are too low to go by.
		if root := float64(size) / modesPerRoot; values[size*3/4] <= root*root {
			return values, nil
		}
	}
}

// MeasuredDrift returns HX, or an error if it cannot identify the drift.
func MeasuredDrift(system *gram.System) (dense.Matrix, error) {
	measured := system.MeasuredDrift()
	covariance, err := gram.NewDriftCovariance(measured)
	if err == nil && covariance.Missing > 0 {
		err = fault.Key("prior.drift", "the measurements cannot identify %d of the drift's %d coefficients: choose a simpler drift",
			covariance.Missing, system.P)
	}
	return measured, err
}

func newSolver(system *gram.System, drift dense.Matrix, invert func(dense.Matrix)) (*Solver, error) {
	s := &Solver{System: system, invert: invert, measuredDrift: drift, dampedDrift: drift.Clone()}
	invert(s.dampedDrift)
	s.driftFactor = dense.Mul(dense.T, dense.N, drift, s.dampedDrift)
	if dense.Cholesky(s.driftFactor) != nil {
		return nil, fault.Key("prior.drift", "the measurements identify the drift too weakly to estimate it: choose a simpler drift, or raise the noise")
	}
	return s, nil
}

// eliminate solves the system that has M in the place of I + K. Whatever M is,
// the result meets the constraint on ξ, and so does any sum of such results.
func (s *Solver) eliminate(data dense.Matrix) Solution {
	x := Solution{Weights: data.Clone()}
	s.invert(x.Weights)
	x.Drift = dense.Mul(dense.T, dense.N, s.measuredDrift, x.Weights)
	dense.SolveCholesky(s.driftFactor, x.Drift)
	dense.Gemm(dense.N, dense.N, -1, s.dampedDrift, x.Drift, 1, x.Weights)
	return x
}

// Solve solves for each column of the whitened data.
func (s *Solver) Solve(ctx context.Context, data dense.Matrix) (Solution, error) {
	if s.iteration == nil {
		return s.eliminate(data), ctx.Err()
	}
	return s.gmres(ctx, data)
}

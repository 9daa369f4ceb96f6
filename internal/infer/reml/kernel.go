package reml

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/kriging"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// ForKernel returns the problem, without its data, of fitting a kernel on a
// domain to the whitened measurements of a system. The nugget stays fixed.
func ForKernel(ctx context.Context, system *gram.System, domain prior.Domain, kernel prior.Kernel) (*Problem, error) {
	drift, err := kriging.MeasuredDrift(system)
	if err != nil {
		return nil, err
	}
	m := &Problem{Drift: drift}
	if m.Shortest, m.Longest = lengthBounds(domain); !(m.Shortest > 0) {
		return nil, fault.Key("domain", "has no extent, so there is no length to fit")
	}
	if system, domain, err = narrowed(ctx, system, domain); err != nil {
		return nil, err
	}
	measure := func(ctx context.Context, covariance prior.Covariance, err error) (dense.Matrix, error) {
		if err != nil {
			return dense.Matrix{}, err
		}
		under := *system
		under.Covariance = covariance
		return under.Matrix(ctx)
	}
	for _, term := range append([]prior.Kernel{kernel}, kernel.Nested...) {
		correlation := func(ctx context.Context, lengths []float64) (dense.Matrix, error) {
			unit := term
			unit.Variance, unit.Nugget, unit.Length, unit.Nested = 1, 0, lengths, nil
			covariance, err := prior.Stationary(ctx, domain, unit)
			return measure(ctx, covariance, err)
		}
		m.Terms = append(m.Terms, Term{correlation, term.Variance, term.Length})
	}
	if kernel.Nugget > 0 {
		nugget, err := prior.Independent(slices.Repeat([]float64{math.Sqrt(kernel.Nugget)}, system.M))
		if m.Fixed, err = measure(ctx, nugget, err); err != nil {
			return nil, err
		}
	}
	return m, nil
}

// lengthBounds spans the lengths that a domain can tell apart.
func lengthBounds(domain prior.Domain) (shortest, longest float64) {
	lo, hi := domain.Bounds()
	extent := floats.Distance(lo[:], hi[:], 2)
	if grid, ok := domain.(*prior.Grid); ok {
		spacing := grid.Spacing()
		return slices.Min(spacing[:grid.Dim()]) / 4, 100 * extent
	}
	return 1e-4 * extent, 100 * extent
}

// narrowed leaves out the unknowns that no measurement depends on, where the
// rest are so few that their covariance is cheaper, as with point samples.
func narrowed(ctx context.Context, system *gram.System, domain prior.Domain) (*gram.System, prior.Domain, error) {
	const mostFromGrid = 2000
	mixture, sensitivity := dense.New(system.N, 1), dense.New(system.M, 1)
	rng := seed.Stream(0, "support", 0)
	for i := range mixture.Data {
		mixture.Data[i] = rng.NormFloat64()
	}
	system.Adjoint(sensitivity, mixture)
	var cells []int
	for i, v := range sensitivity.Data {
		if v != 0 {
			cells = append(cells, i)
		}
	}
	_, onGrid := domain.(*prior.Grid)
	few := len(cells)
	if few == 0 || few > min(8*system.N, system.M/2) || onGrid && (few > mostFromGrid || 2*few*few > system.N*system.M) {
		return system, domain, nil
	}
	at := make([]prior.Point, few)
	for i, cell := range cells {
		at[i] = domain.At(cell)
	}
	points, err := prior.NewPoints(domain.Dim(), at)
	if err != nil {
		return nil, nil, err
	}
	jacobian, err := columnsOf(ctx, system, cells)
	if err != nil {
		return nil, nil, err
	}
	unit, err := prior.Independent(slices.Repeat([]float64{1}, few))
	if err != nil {
		return nil, nil, err
	}
	system, err = gram.New(prior.Prior{Covariance: unit}, jacobian, slices.Repeat([]float64{1}, system.N))
	return system, points, err
}

// columnsOf returns the given columns of the whitened Jacobian.
func columnsOf(ctx context.Context, system *gram.System, cells []int) (prior.Operator, error) {
	turned := dense.New(len(cells), system.N)
	err := system.Stream(ctx, "", system.N, func(lo, hi int, field dense.Matrix) {
		system.AdjointRows(field, lo, hi)
		turned.ColRange(lo, hi).Gather(field, cells)
	})
	var rows, cols []int32
	var values []float64
	for at, v := range turned.Data {
		if v != 0 {
			rows, cols, values = append(rows, int32(at%system.N)), append(cols, int32(at/system.N)), append(values, v)
		}
	}
	return sparse.FromTriplets(system.N, len(cells), rows, cols, values), err
}

// Package reml fits a covariance to data by restricted maximum likelihood.
//
// The data are Gaussian, with mean F·β for unknown β, and covariance
//
//	Σ = Σ_terms variance·C(lengths) + fixed + noise²·I.
//
// The restricted likelihood is that of the contrasts of the data which β does
// not affect. With S = FᵀΣ⁻¹F and P = Σ⁻¹ − Σ⁻¹F·S⁻¹·FᵀΣ⁻¹, its negative logarithm
// is (log det Σ + log det S + dataᵀ·P·data)/2 plus a constant. All parameters are
// handled as logarithms, in the order variance and lengths of each term, then noise.
package reml

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// A Problem is data with a family of covariances.
type Problem struct {
	Data              []float64
	Drift             dense.Matrix // F, of full column rank
	Fixed             dense.Matrix // may have no rows
	Terms             []Term
	Shortest, Longest float64 // the bounds of each length
	FitNoise          bool    // otherwise the noise is 1
}

// A Term is one structure of the covariance.
type Term struct {
	// Correlation returns C, which is the costly part.
	Correlation func(ctx context.Context, lengths []float64) (dense.Matrix, error)
	// Variance and Lengths are a first guess. Only the ratios of the terms' variances matter.
	Variance float64
	Lengths  []float64
}

// first returns the parameter of a term's variance, which its lengths follow. After
// the last term comes the noise.
func (m *Problem) first(term int) int {
	parameter := term
	for _, t := range m.Terms[:term] {
		parameter += len(t.Lengths)
	}
	return parameter
}

// lengths returns those of a term, from all the logarithms.
func (m *Problem) lengths(logs []float64, term int) []float64 {
	lengths := slices.Clone(logs[m.first(term)+1 : m.first(term+1)])
	for i, v := range lengths {
		lengths[i] = math.Exp(v)
	}
	return lengths
}

// A point is the likelihood at one value of the parameters.
type point struct {
	logs         []float64
	correlations []dense.Matrix // of each term
	cost         float64        // the negative log likelihood; +Inf if Σ cannot be factored
	factor       dense.Matrix   // L, with Σ = L·Lᵀ
	seenDrift    dense.Matrix   // Σ⁻¹F·R, with R·Rᵀ = S⁻¹
	weights      []float64      // P·data
}

func (p *point) noise() float64 { return math.Exp(p.logs[len(p.logs)-1]) }

// correlate returns a point with its correlations only, which it takes from a known
// point where that has the same lengths.
func (m *Problem) correlate(ctx context.Context, logs []float64, known *point) (*point, error) {
	p := &point{logs: slices.Clone(logs), cost: math.Inf(1), correlations: make([]dense.Matrix, len(m.Terms))}
	err := ctx.Err()
	for k := 0; k < len(m.Terms) && err == nil; k++ {
		if lengths := m.lengths(logs, k); known != nil && slices.Equal(m.lengths(known.logs, k), lengths) {
			p.correlations[k] = known.correlations[k]
		} else {
			p.correlations[k], err = m.Terms[k].Correlation(ctx, lengths)
		}
	}
	return p, err
}

// evaluate computes the likelihood. The known point may be nil.
func (m *Problem) evaluate(ctx context.Context, logs []float64, known *point) (*point, error) {
	p, err := m.correlate(ctx, logs, known)
	if err != nil {
		return nil, err
	}
	p.factor = dense.New(len(m.Data), len(m.Data))
	p.factor.AddDiagonal(p.noise() * p.noise())
	for k, correlation := range p.correlations {
		p.factor.AddScaled(math.Exp(logs[m.first(k)]), correlation)
	}
	if m.Fixed.Rows > 0 {
		p.factor.AddScaled(1, m.Fixed)
	}
	if dense.Cholesky(p.factor) == nil {
		m.weigh(p)
	}
	return p, nil
}

// weigh completes a point that has its factor.
func (m *Problem) weigh(p *point) {
	drift, residual := m.Drift.Clone(), dense.Column(slices.Clone(m.Data))
	dense.SolveLeft(dense.N, p.factor, drift)
	dense.SolveLeft(dense.N, p.factor, residual)
	p.seenDrift = drift.Clone()
	removeSpan(residual, p.seenDrift)
	root := dense.Mul(dense.T, dense.N, drift, p.seenDrift)
	contrasts := float64(drift.Rows - drift.Cols)
	cost := (gram.LogDet(p.factor) + gram.LogDet(root) + gram.Inner(residual, residual) + contrasts*math.Log(2*math.Pi)) / 2
	if math.Abs(cost) < math.Inf(1) {
		p.cost = cost
	}
	dense.SolveLeft(dense.T, p.factor, p.seenDrift)
	dense.SolveLeft(dense.T, p.factor, residual)
	p.weights = residual.Data
}

// removeSpan makes the columns of basis orthonormal, and takes their span out of x.
func removeSpan(x, basis dense.Matrix) {
	dense.Orthonormalize(basis, 0)
	dense.Gemm(dense.N, dense.N, -1, basis, dense.Mul(dense.T, dense.N, basis, x), 1, x)
}

// Slopes are the derivatives at a point by some of its logarithms.
type slopes struct {
	precision dense.Matrix   // P
	changes   []dense.Matrix // of Σ
	gradient  []float64      // of the cost
	curvature dense.Matrix   // the average information, which stands in for the Hessian
}

func (m *Problem) slopesAt(ctx context.Context, p *point, free []int) (*slopes, error) {
	s := &slopes{precision: p.factor.Clone()}
	dense.InvertCholesky(s.precision)
	dense.Gemm(dense.N, dense.T, -1, p.seenDrift, p.seenDrift, 1, s.precision)
	pulls := dense.New(len(free), len(m.Data))
	for i, parameter := range free {
		change, err := m.change(ctx, p, parameter)
		if err != nil {
			return nil, err
		}
		dense.Gemv(dense.N, 1, change, p.weights, 0, pulls.Row(i))
		s.changes = append(s.changes, change)
		s.gradient = append(s.gradient, (gram.Inner(s.precision, change)-dense.Dot(p.weights, pulls.Row(i)))/2)
	}
	s.curvature = dense.New(len(free), len(free))
	dense.Gemm(dense.N, dense.T, 0.5, dense.Mul(dense.N, dense.N, pulls, s.precision), pulls, 0, s.curvature)
	return s, nil
}

// change returns the derivative of Σ by one logarithm.
func (m *Problem) change(ctx context.Context, p *point, parameter int) (dense.Matrix, error) {
	// A difference this coarse moves the optimum by a thousandth of its standard
	// error, and stays clear of the rounding in C.
	const step = 1e-3
	change := dense.New(len(m.Data), len(m.Data))
	if parameter == len(p.logs)-1 {
		change.AddDiagonal(2 * p.noise() * p.noise())
		return change, nil
	}
	term := 0
	for m.first(term+1) <= parameter {
		term++
	}
	variance, axis := math.Exp(p.logs[m.first(term)]), parameter-m.first(term)-1
	if axis < 0 {
		change.AddScaled(variance, p.correlations[term])
		return change, nil
	}
	lengths := m.lengths(p.logs, term)
	lengths[axis] *= math.Exp(step)
	longer, err := m.Terms[term].Correlation(ctx, lengths)
	if err != nil {
		return change, err
	}
	change.AddScaled(1, longer)
	change.AddScaled(-1, p.correlations[term])
	dense.Scale(change.Data, variance/step)
	return change, nil
}

// standardErrors returns those of the logarithms with the given changes of Σ,
// from the inverse of Fisher's information.
func standardErrors(precision dense.Matrix, changes []dense.Matrix) ([]float64, error) {
	const noInformation = 1e-12
	information := dense.New(len(changes), len(changes))
	products := make([]dense.Matrix, len(changes))
	for i, change := range changes {
		products[i] = dense.Mul(dense.N, dense.N, precision, change)
		turned := products[i].Transposed()
		for j := range i + 1 {
			information.Set(i, j, gram.Inner(turned, products[j])/2)
		}
	}
	values, vectors, err := dense.SymEigen(information)
	if err != nil {
		return nil, err
	}
	errors := make([]float64, len(changes))
	for i := range errors {
		for k, v := range vectors.Row(i) {
			errors[i] += v * v / max(values[k], noInformation)
		}
		errors[i] = math.Sqrt(errors[i])
	}
	return errors, nil
}

// Package reml fits a covariance to data by restricted maximum likelihood.
//
// The data are Gaussian, with mean F·β for unknown β, and covariance
//
//	Σ = variance·C(lengths) + fixed + noise²·I.
//
// The restricted likelihood is that of the contrasts of the data which β does
// not affect. With S = FᵀΣ⁻¹F and P = Σ⁻¹ − Σ⁻¹F·S⁻¹·FᵀΣ⁻¹, its negative logarithm
// is (log det Σ + log det S + dataᵀ·P·data)/2 plus a constant. All parameters are
// handled as logarithms, in the order variance, lengths, noise.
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
	Data  []float64
	Drift dense.Matrix // F, of full column rank
	Fixed dense.Matrix // may have no rows
	// Correlation returns C, which is the costly part.
	Correlation       func(ctx context.Context, lengths []float64) (dense.Matrix, error)
	Lengths           []float64 // a first guess
	Shortest, Longest float64   // the bounds of each length
	FitNoise          bool      // otherwise the noise is 1
}

// A point is the likelihood at one value of the parameters.
type point struct {
	logs        []float64
	correlation dense.Matrix
	cost        float64      // the negative log likelihood; +Inf if Σ cannot be factored
	factor      dense.Matrix // L, with Σ = L·Lᵀ
	seenDrift   dense.Matrix // Σ⁻¹F·R, with R·Rᵀ = S⁻¹
	weights     []float64    // P·data
}

func (p *point) variance() float64 { return math.Exp(p.logs[0]) }
func (p *point) noise() float64    { return math.Exp(p.logs[len(p.logs)-1]) }

func (p *point) lengths() []float64 {
	lengths := slices.Clone(p.logs[1 : len(p.logs)-1])
	for i, v := range lengths {
		lengths[i] = math.Exp(v)
	}
	return lengths
}

// evaluate computes the likelihood, with the correlation of a known point if
// that has the same lengths.
func (m *Problem) evaluate(ctx context.Context, logs []float64, known *point) (*point, error) {
	p, n := &point{logs: slices.Clone(logs), cost: math.Inf(1)}, len(m.Data)
	err := ctx.Err()
	if known != nil && slices.Equal(known.lengths(), p.lengths()) {
		p.correlation = known.correlation
	} else {
		p.correlation, err = m.Correlation(ctx, p.lengths())
	}
	if err != nil {
		return nil, err
	}
	p.factor = dense.New(n, n)
	p.factor.AddDiagonal(p.noise() * p.noise())
	p.factor.AddScaled(p.variance(), p.correlation)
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
	switch parameter {
	case 0:
		change.AddScaled(p.variance(), p.correlation)
	case len(p.logs) - 1:
		change.AddDiagonal(2 * p.noise() * p.noise())
	default:
		lengths := p.lengths()
		lengths[parameter-1] *= math.Exp(step)
		longer, err := m.Correlation(ctx, lengths)
		if err != nil {
			return change, err
		}
		change.AddScaled(1, longer)
		change.AddScaled(-1, p.correlation)
		dense.Scale(change.Data, p.variance()/step)
	}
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

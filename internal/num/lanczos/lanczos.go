// Package lanczos finds the largest eigenvalue of a symmetric operator.
//
// The caller makes the products, so that it can batch several iterations or stop
// one early:
//
//	it.Start(guess)
//	for !it.Converged(tolerance) {
//		apply(image, it.Next())
//		it.Step(image)
//	}
//
// Vectors are not reorthogonalised: they lose orthogonality only as the largest
// value converges, which is where the iteration ends.
package lanczos

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
)

const (
	// maxSteps ends an iteration that rounding keeps from its tolerance.
	maxSteps = 1500
	// restartDepth bounds the vectors that are stored for Eigenvector.
	restartDepth = 48
)

// An Iteration is ready after Start, and reuses its storage from then on.
type Iteration struct {
	// KeepBasis stores what Eigenvector needs.
	KeepBasis bool
	// Value rises towards the largest eigenvalue, and never exceeds it.
	Value float64
	// Residual bounds the distance from Value to an eigenvalue.
	Residual float64

	steps             int
	current, previous []float64
	basis             []float64 // a vector after another
	projected         tridiagonal
}

// Start begins again from a vector that is not zero.
func (it *Iteration) Start(guess []float64) {
	it.steps, it.Value, it.Residual = 0, 0, math.Inf(1)
	it.restart(guess)
}

func (it *Iteration) restart(guess []float64) {
	it.current = append(it.current[:0], guess...)
	dense.Scale(it.current, 1/math.Sqrt(dense.Dot(guess, guess)))
	it.previous = slices.Grow(it.previous[:0], len(guess))[:len(guess)]
	clear(it.previous)
	it.basis = it.basis[:0]
	it.projected.reset()
}

// Next returns the vector whose product Step takes.
func (it *Iteration) Next() []float64 {
	if it.KeepBasis && len(it.basis) == restartDepth*len(it.current) {
		it.restart(it.Eigenvector())
	}
	return it.current
}

// Step advances by the product with Next, which it overwrites.
func (it *Iteration) Step(image []float64) {
	if it.KeepBasis {
		if cap(it.basis) < restartDepth*len(image) {
			it.basis = pages.Make[float64](restartDepth * len(image))[:0]
		}
		it.basis = append(it.basis, it.current...)
	}
	dense.Axpy(image, -it.projected.coupling(), it.previous)
	alpha := dense.Dot(image, it.current)
	dense.Axpy(image, -alpha, it.current)
	beta := math.Sqrt(dense.Dot(image, image))

	it.Value = it.projected.extend(alpha, beta)
	it.Residual = beta * math.Abs(it.projected.vector[len(it.projected.vector)-1])
	it.steps++
	if beta > 0 {
		it.previous, it.current = it.current, it.previous
		copy(it.current, image)
		dense.Scale(it.current, 1/beta)
	}
}

// Converged reports whether Residual is within tolerance of Value, relatively,
// or more steps would be in vain.
func (it *Iteration) Converged(tolerance float64) bool {
	return !(it.Residual > tolerance*math.Abs(it.Value)) || it.steps >= maxSteps
}

// Eigenvector returns the unit vector that belongs to Value. It needs KeepBasis
// and a Step since the last Next.
func (it *Iteration) Eigenvector() []float64 {
	weights := it.projected.vector
	v := make([]float64, len(it.current))
	dense.Gemv(dense.T, 1, dense.Shape(len(weights), len(v), it.basis), weights, 0, v)
	dense.Scale(v, 1/math.Sqrt(dense.Dot(v, v)))
	return v
}

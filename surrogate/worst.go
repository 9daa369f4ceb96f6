package surrogate

import (
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
)

const (
	// ritzTolerance is the relative residual at which an eigenvalue is taken.
	ritzTolerance = 1e-7
	// screeningSteps are tried from a good guess before a full iteration.
	screeningSteps = 6
)

// worstVariance is criterion E on a basis: the largest eigenvalue of the
// covariance of its vectors. Lanczos values only rise, so most moves are
// discarded after a few steps from the worst direction before the change.
type worstVariance struct {
	forms
	basis              *basis
	base, afterRemoval dense.Matrix

	// The top eigenpair of afterRemoval, once it is needed.
	value  float64
	vector []float64

	run            lanczos.Iteration
	image, reduced []float64
}

func (w *worstVariance) fresh() criterion { return &worstVariance{basis: w.basis} }

func (w *worstVariance) rebase(h *neighbourhood) {
	w.forms.rebase(h, w.basis.constraints)
	size := w.basis.prior.Rows
	w.base.Resize(size, size)
	w.afterRemoval.Resize(size, size)
	w.base.CopyFrom(w.basis.prior)
	h.factor.addSigned(w.base, -1, w.innovations)
	w.base.MirrorLower()
	if w.image == nil {
		w.image = make([]float64, size)
	}
}

func (w *worstVariance) remove(_ *neighbourhood, r *removal) {
	w.forms.remove(r)
	w.afterRemoval.CopyFrom(w.base)
	dense.Gemm(dense.T, dense.N, 1, w.returned, w.returned, 1, w.afterRemoval)
	w.vector = nil
}

func (w *worstVariance) removed(bar float64) float64 {
	if w.vector != nil {
		return w.value
	}
	return w.iterate(w.basis.random, dense.Matrix{}, math.MaxInt, bar)
}

func (w *worstVariance) changed(c *change, _ *removal, bar float64) float64 {
	w.change(c)
	if !math.IsInf(bar, 1) {
		if w.vector == nil {
			w.run.KeepBasis = true
			w.value = w.iterate(w.basis.random, dense.Matrix{}, math.MaxInt, math.Inf(1))
			w.vector, w.run.KeepBasis = w.run.Eigenvector(), false
		}
		if bound := w.iterate(w.vector, w.explained, screeningSteps, bar); bound >= bar {
			return bound
		}
	}
	// Only a random start is sure to have a part along the new worst direction.
	return w.iterate(w.basis.random, w.explained, math.MaxInt, bar)
}

// iterate approaches the largest eigenvalue of afterRemoval − zᵀz until it has
// converged, reached bar or used up its steps.
func (w *worstVariance) iterate(start []float64, z dense.Matrix, steps int, bar float64) float64 {
	w.reduced = append(w.reduced[:0], make([]float64, z.Rows)...)
	for w.run.Start(start); steps > 0 && !w.run.Converged(ritzTolerance); steps-- {
		x := w.run.Next()
		dense.Gemv(dense.N, 1, w.afterRemoval, x, 0, w.image)
		if z.Rows > 0 {
			dense.Gemv(dense.N, 1, z, x, 0, w.reduced)
			dense.Gemv(dense.T, -1, z, w.reduced, 1, w.image)
		}
		if w.run.Step(w.image); w.run.Value >= bar {
			break
		}
	}
	return w.run.Value
}

package surrogate

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
)

const (
	// ritzTolerance is the relative residual at which an eigenvalue is taken.
	ritzTolerance = 1e-7
	// guessTolerance is the same for a direction that only starts other iterations.
	guessTolerance = 1e-2
	// screeningSteps are tried from a good guess before a full iteration.
	screeningSteps = 6
)

// worstVariance is criterion E on a basis: the largest eigenvalue of the covariance of
// its vectors. Most swaps are discarded by a ceiling. Lanczos values only rise, so most
// other moves are discarded after a few steps from the worst direction before the change.
type worstVariance struct {
	forms
	basis   *basis
	base    dense.Matrix
	ceiling ceiling
	guess   []float64 // the worst direction after the removal, once it is needed

	run            lanczos.Iteration
	image, reduced []float64
}

func (w *worstVariance) fresh() criterion { return &worstVariance{basis: w.basis} }

func (w *worstVariance) softened(float64) criterion { return &squaredVariances{basis: w.basis.rough} }

func (w *worstVariance) rebase(h *neighbourhood) {
	w.basis.condition(&w.base, &w.forms, h)
	w.ceiling.level, w.ceiling.stands = 0, false
	if w.image == nil {
		w.image = make([]float64, w.base.Rows)
	}
}

func (w *worstVariance) remove(_ *neighbourhood, r *removal) {
	w.forms.remove(r)
	w.guess, w.ceiling.room.Rows = nil, 0
}

func (w *worstVariance) removed(bar float64) float64 {
	return w.iterate(w.basis.random, dense.Matrix{}, math.MaxInt, ritzTolerance, bar)
}

func (w *worstVariance) changed(c *change, _ *removal, bar float64) float64 {
	barred := !math.IsInf(bar, 1)
	if barred && w.returned.Rows > 0 {
		if bar > w.ceiling.level {
			w.ceiling.raise(w.base, bar)
		}
		if w.ceiling.stands && w.ceiling.exceeded(c, w.returned) {
			return bar
		}
	}
	w.change(c)
	if barred {
		if w.guess == nil {
			w.run.KeepBasis = true
			w.iterate(w.basis.random, dense.Matrix{}, math.MaxInt, guessTolerance, math.Inf(1))
			w.guess, w.run.KeepBasis = w.run.Eigenvector(), false
		}
		if bound := w.iterate(w.guess, w.explained, screeningSteps, ritzTolerance, bar); bound >= bar {
			return bound
		}
	}
	// Only a random start is sure to have a part along the new worst direction.
	return w.iterate(w.basis.random, w.explained, math.MaxInt, ritzTolerance, bar)
}

// iterate approaches the largest eigenvalue of base + sᵀs − zᵀz until it has
// converged, reached bar or used up its steps.
func (w *worstVariance) iterate(start []float64, z dense.Matrix, steps int, tolerance, bar float64) float64 {
	for w.run.Start(start); steps > 0 && !w.run.Converged(tolerance); steps-- {
		x := w.run.Next()
		dense.Gemv(dense.N, 1, w.base, x, 0, w.image)
		w.addSquare(1, w.returned, x)
		w.addSquare(-1, z, x)
		if w.run.Step(w.image); w.run.Value >= bar {
			break
		}
	}
	return w.run.Value
}

// addSquare adds sign·aᵀa·x to the image.
func (w *worstVariance) addSquare(sign float64, a dense.Matrix, x []float64) {
	if a.Rows > 0 {
		w.reduced = slices.Grow(w.reduced[:0], a.Rows)[:a.Rows]
		dense.Gemv(dense.N, 1, a, x, 0, w.reduced)
		dense.Gemv(dense.T, sign, a, w.reduced, 1, w.image)
	}
}

package lanczos

import (
	"math"

	"github.com/oed/oed/internal/num/dense"
)

// maxNewtonSteps ends an iteration that rounding has thrown below its root, where it can cycle.
const maxNewtonSteps = 1000

// A tridiagonal is a growing symmetric matrix T with its top eigenpair. Searches
// extend one millions of times, so this takes O(k) where LAPACK's QR takes O(k³).
type tridiagonal struct {
	diagonal []float64
	beside   []float64 // beside[i] couples rows i and i+1; the last awaits its row
	value    float64
	vector   []float64
	pivots   []float64 // of the LDLᵀ factors of shift·I − T
}

func (t *tridiagonal) reset() {
	t.diagonal, t.beside, t.vector, t.pivots = t.diagonal[:0], t.beside[:0], t.vector[:0], t.pivots[:0]
}

// coupling returns the entry that will join the last row to the next.
func (t *tridiagonal) coupling() float64 {
	if len(t.beside) == 0 {
		return 0
	}
	return t.beside[len(t.beside)-1]
}

// extend adds a row, and returns the largest eigenvalue.
func (t *tridiagonal) extend(diagonal, next float64) float64 {
	coupling := t.coupling()
	t.diagonal, t.beside = append(t.diagonal, diagonal), append(t.beside, next)
	t.vector, t.pivots = append(t.vector, 1), append(t.pivots, 0)
	if len(t.diagonal) == 1 {
		t.value = diagonal
		return t.value
	}
	// Replacing the old matrix by its top eigenvalue bounds the new one from above,
	// and from above Newton's method on the characteristic polynomial is monotone.
	margin := 1e-14 * (math.Abs(t.value) + math.Abs(diagonal) + coupling)
	shift := (t.value+diagonal)/2 + math.Hypot((t.value-diagonal)/2, coupling) + margin
	for steps := 1; ; steps++ {
		step := t.factor(shift)
		if !(step > 2*margin) || steps == maxNewtonSteps {
			t.value = shift - step
			break
		}
		shift -= step - margin
	}
	t.inverseIteration()
	return t.value
}

// factor fills the pivots for a shift above every eigenvalue, and returns the
// Newton step of det(shift·I − T).
func (t *tridiagonal) factor(shift float64) float64 {
	pivot, slope, logSlope := shift-t.diagonal[0], 1.0, 0.0
	for i := range t.diagonal {
		if i > 0 {
			ratio := t.beside[i-1] / pivot
			pivot, slope = shift-t.diagonal[i]-ratio*t.beside[i-1], 1+ratio*ratio*slope
		}
		t.pivots[i] = pivot
		logSlope += slope / pivot
	}
	return 1 / logSlope
}

// inverseIteration finds the top eigenvector from the pivots of a close shift.
// That vector is positive, as the couplings are, so all ones is a safe start.
func (t *tridiagonal) inverseIteration() {
	v, last := t.vector, len(t.vector)-1
	for i := range v {
		v[i] = 1
	}
	for range 2 {
		for i := range last {
			v[i+1] += v[i] * t.beside[i] / t.pivots[i]
		}
		v[last] /= t.pivots[last]
		for i := last - 1; i >= 0; i-- {
			v[i] = (v[i] + t.beside[i]*v[i+1]) / t.pivots[i]
		}
		dense.Scale(v, 1/math.Sqrt(dense.Dot(v, v)))
	}
}

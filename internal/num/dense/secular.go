package dense

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/par"
)

// A secular equation is 1 + Σ squares[j]/(poles[j] − λ) = 0, with ascending poles.
// Its roots are the eigenvalues of diag(poles) + z·zᵀ, where z² = squares. Root i
// lies above pole i, and below the next.
type secular struct {
	poles, squares, weights, roots []float64
}

func newSecular(n int) secular {
	return secular{make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)}
}

// solve returns the eigenvalues of the modes under a change of the given
// strength. Row i of mixing gets eigenvector i, with a column for each mode.
func (s *secular) solve(modes []mode, strength float64, mixing Matrix) ([]float64, error) {
	k, scale := len(modes), magnitudeOf(strength).unitScale()
	s.poles, s.squares, s.weights, s.roots = s.poles[:k], s.squares[:k], s.weights[:k], s.roots[:k]
	for _, m := range modes {
		s.poles[m.pole], s.squares[m.pole] = scale*m.value, scale*strength*m.weight*m.weight
	}
	const chunk = 128
	par.Chunks(k, chunk, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			s.roots[i] = s.root(i, mixing.Row(i)) / scale
		}
	})
	if slices.ContainsFunc(s.roots, math.IsNaN) {
		return nil, errNoConvergence
	}
	s.matchWeights(mixing)
	gaps := s.squares // no longer needed
	for i := range k {
		row := mixing.Row(i)
		copy(gaps, row)
		for j, m := range modes {
			row[j] = math.Copysign(s.weights[m.pole], m.weight) / gaps[m.pole]
		}
		Scale(row, 1/math.Sqrt(Dot(row, row)))
	}
	return s.roots, nil
}

// matchWeights finds the |z| for which the computed roots are exact, from their
// gaps to the poles. Eigenvectors built on it are orthogonal however close the
// roots lie (Gu and Eisenstat's use of Löwner's formula).
func (s *secular) matchWeights(gaps Matrix) {
	for j := range s.weights {
		s.weights[j] = -gaps.At(j, j)
	}
	for i, own := range s.poles {
		row := gaps.Row(i)
		for j, pole := range s.poles {
			if j != i {
				s.weights[j] *= row[j] / (pole - own)
			}
		}
	}
	for j, square := range s.weights {
		s.weights[j] = math.Sqrt(square)
	}
}

// root returns root i, or NaN if it is not found, and sets gaps to the poles
// less the root. The unknown is the offset from the nearest pole, which keeps
// every gap accurate. Each step replaces the poles on either side by one pole
// that matches their value and slope, and solves that quadratic.
func (s *secular) root(i int, gaps []float64) float64 {
	last := i == len(s.poles)-1
	if last && i == 0 {
		gaps[0] = -s.squares[0]
		return s.poles[0] + s.squares[0]
	}
	near, far, hi := i, i-1, 0.0
	if last {
		for _, square := range s.squares {
			hi += square
		}
	} else {
		far, hi = i+1, s.poles[i+1]-s.poles[i]
	}
	lo, offset, split := 0.0, hi/2, max(near, far)
	hi *= 1 + 4*epsilon
	for step := range 200 {
		sides := [2]poleSum{s.sum(0, split, near, offset, gaps), s.sum(split, len(gaps), near, offset, gaps)}
		value := 1 + sides[0].value + sides[1].value
		if step == 0 && value < 0 && !last {
			near, far, lo, hi, offset = far, near, -offset, 0, -offset
		} else if value < 0 {
			lo = offset
		} else {
			hi = offset
		}
		noise := 2 * epsilon * (1 + math.Abs(sides[0].value) + math.Abs(sides[1].value))
		if math.Abs(value) <= noise {
			return s.poles[near] + offset
		}
		own, other := sides[near+1-split], sides[far+1-split]
		next := modelRoot(value, own.slope*gaps[near], other.slope*gaps[far], gaps[near], gaps[far], s.poles[far]-s.poles[near], last)
		if min(math.Abs(next-offset), hi-lo) <= 2*epsilon*math.Abs(offset) {
			return s.poles[near] + offset
		}
		if offset = next; !(lo < next && next < hi) {
			offset = (lo + hi) / 2
		}
	}
	return math.NaN()
}

// A poleSum is the value and the slope of some terms of the equation.
type poleSum struct{ value, slope float64 }

// sum adds up terms [lo, hi) at an offset from one pole, and notes their gaps.
func (s *secular) sum(lo, hi, origin int, offset float64, gaps []float64) (total poleSum) {
	base, poles := s.poles[origin], s.poles[lo:hi]
	squares, gaps := s.squares[lo:][:len(poles)], gaps[lo:][:len(poles)]
	for j, pole := range poles {
		gaps[j] = (pole - base) - offset
		inverse := 1 / gaps[j]
		term := squares[j] * inverse
		total.value += term
		total.slope += term * inverse
	}
	return total
}

// modelRoot returns the root of a constant plus two poles, at 0 and at distance:
// the one between them, or if outside is set the one above both. At the present
// offset the model has the given value, and its poles have the given terms and gaps.
func modelRoot(value, nearTerm, farTerm, nearGap, farGap, distance float64, outside bool) float64 {
	nearSquare := nearTerm * nearGap
	a := value - nearTerm - farTerm
	b := a*distance + nearSquare + farTerm*farGap
	c := nearSquare * distance
	// Of the roots (b ± √(b² − 4ac))/2a, take the form that does not cancel.
	spread := math.Sqrt(math.Abs(b*b - 4*a*c))
	if !outside {
		spread = -spread
	}
	if (b > 0) == outside {
		return (b + spread) / (2 * a)
	}
	return 2 * c / (b - spread)
}

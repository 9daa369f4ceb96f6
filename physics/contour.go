package physics

import (
	"math"
	"math/cmplx"
)

// A contour inverts Laplace transforms whose poles are real and not positive, by the
// midpoint rule on the hyperbola p(u) = μ(1 + sin(iu − α)). One serves a whole range
// of times. The lower half mirrors the upper, so only that has nodes.
type contour struct {
	nodes   []complex128
	weights []complex128 // p′(u)·du/(πi·p)
}

// contourDigits is minus the natural logarithm of the contour's error.
const contourDigits = 13

// newContour balances the errors of the step, on both sides of the hyperbola, with
// that of cutting it off, and takes the α at which they fall fastest.
func newContour(first, last float64) contour {
	var angle, span, speed float64
	for alpha := math.Pi/4 + 0.005; alpha < math.Pi/2; alpha += 0.005 {
		gap := 4*alpha - math.Pi
		u := math.Acosh(((math.Pi-2*alpha)*last/first + gap) / (gap * math.Sin(alpha)))
		if s := math.Pi * (math.Pi - 2*alpha) / u; s > speed {
			angle, span, speed = alpha, u, s
		}
	}
	count := math.Ceil(contourDigits / speed)
	step := span / count
	size := complex(math.Pi*(4*angle-math.Pi)/step/last, 0)
	var c contour
	for k := range int(count) {
		turn := complex(-angle, (float64(k)+0.5)*step)
		p := size * (1 + cmplx.Sin(turn))
		c.nodes = append(c.nodes, p)
		c.weights = append(c.weights, size*cmplx.Cos(turn)*complex(step/math.Pi, 0)/p)
	}
	return c
}

// addStep adds a multiple of the weights that turn a transfer function into its
// response at a time to a unit step. They are for the real and the imaginary part at
// each node in turn.
func (c contour) addStep(weights []float64, time, multiple float64) {
	for k, p := range c.nodes {
		w := c.weights[k] * cmplx.Exp(p*complex(time, 0))
		weights[2*k] += multiple * real(w)
		weights[2*k+1] -= multiple * imag(w)
	}
}

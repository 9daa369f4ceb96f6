package ert

import "math"

// A wave is one term of the inverse cosine transform across a section.
type wave struct{ k, weight float64 }

// waves returns a rule for (2/π)∫f(k)dk where f is like K₀(kr), for r from near to far.
//
// In ln k the integrand is analytic and vanishes at both ends, so the trapezoid rule
// with step h errs by about exp(−π²/h). Where k·far is small, f is linear in ln k, and
// one term stands for all that remain.
func waves(near, far float64) (rule []wave) {
	const (
		step    = 0.9
		highest = 4.0  // k·near; the next term would be 2·10⁻⁴ of the sum
		lowest  = 0.25 // k·far
	)
	k, ratio := highest/near, math.Exp(-step)
	for ; k*far > lowest; k *= ratio {
		rule = append(rule, wave{k, 2 / math.Pi * step * k})
	}
	return append(rule, wave{k * math.Exp(-step*ratio/(1-ratio)), 2 / math.Pi * step * k / (1 - ratio)})
}

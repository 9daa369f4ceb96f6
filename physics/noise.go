package physics

import (
	"math"

	"github.com/oed/oed/internal/sys/fault"
)

// Noise describes independent Gaussian errors in measurements.
type Noise struct {
	Std      float64 // the standard deviation common to all, in the measurements' units
	Relative float64 // the standard deviation as a fraction of each value
}

// StdOf returns the standard deviation √(Std² + (Relative·value)²) of each value.
// One that is zero is an error: no measurement is exact.
func (n Noise) StdOf(values []float64) ([]float64, error) {
	switch {
	case !(n.Std >= 0) || math.IsInf(n.Std, 0):
		return nil, fault.Key("noise.std", "must be finite and not negative, not %g", n.Std)
	case !(n.Relative >= 0) || math.IsInf(n.Relative, 0):
		return nil, fault.Key("noise.relative", "must be finite and not negative, not %g", n.Relative)
	case n == Noise{} && len(values) > 0:
		return nil, fault.Key("noise", "the noise is zero; give a positive std or relative")
	}
	std := make([]float64, len(values))
	for i, value := range values {
		std[i] = math.Hypot(n.Std, n.Relative*value)
		if std[i] == 0 {
			return nil, fault.Key("noise.relative", "the noise of measurement %d is zero, since its value at "+
				"the prior mean is zero; give noise.std as well, or another prior.mean", i+1)
		}
	}
	if i := firstNotFinite(std); i >= 0 {
		return nil, fault.Key("noise", "the noise of measurement %d, whose value is %g, is not finite", i+1, values[i])
	}
	return std, nil
}

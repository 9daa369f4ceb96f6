package prior

import (
	"fmt"

	"github.com/oed/oed/internal/sys/fault"
)

// Family is the shape of a correlation, as a function of the scaled distance r.
type Family int

// The families.
const (
	Matern      Family = iota // 2^(1−ν)/Γ(ν) · z^ν K_ν(z), with z = √(2ν)·r
	Exponential               // exp(−r), which is Matérn with ν = ½
	Gaussian                  // exp(−r²/2), the limit of Matérn for large ν
	Spherical                 // 1 − 1.5r + 0.5r³ below r = 1, and 0 beyond
)

// String returns the name that a scenario uses.
func (f Family) String() string {
	if f < Matern || f > Spherical {
		return fmt.Sprintf("Family(%d)", int(f))
	}
	return [...]string{"matern", "exponential", "gaussian", "spherical"}[f]
}

// Kernel is a stationary covariance: Γ = Variance · correlation + Nugget · I.
//
// The scaled distance between two points is found by turning their lag into the
// kernel's axes, dividing each component by its length, and taking the norm.
type Kernel struct {
	Family   Family
	Nu       float64   // the smoothness ν > 0; only Matern reads it
	Variance float64   // may be 0 where there is a nugget
	Length   []float64 // one value, or one for each axis
	Angle    float64   // of the first axis about z, in degrees counter-clockwise from +x
	Nugget   float64   // variance that is independent from unknown to unknown
}

// Check reports what is wrong with k, if anything, as a kernel on dim axes.
func (k Kernel) Check(dim int) error {
	switch {
	case k.Family < Matern || k.Family > Spherical:
		return fault.Key("prior.kernel", "unknown family %v", k.Family)
	case dim < 1 || dim > 3:
		return fault.Key("prior.kernel", "the %v kernel needs 1 to 3 coordinates, and the domain has %d", k.Family, dim)
	case k.Family == Matern && !positive(k.Nu):
		return fault.Key("prior.nu", "must be positive and finite, got %g", k.Nu)
	case k.Nugget < 0 || !finite(k.Nugget):
		return fault.Key("prior.nugget", "must be finite and not negative, got %g", k.Nugget)
	case k.Variance < 0 || !positive(k.Variance+k.Nugget):
		return fault.Key("prior.variance", "must be positive and finite, got %g", k.Variance)
	case !finite(k.Angle):
		return fault.Key("prior.angle", "must be finite, got %g", k.Angle)
	case len(k.Length) != 1 && len(k.Length) != dim:
		return fault.Key("prior.length", "needs one value, or one for each of the %d axes, got %d", dim, len(k.Length))
	}
	for _, length := range k.Length {
		if !positive(length) || !finite(1/length) {
			return fault.Key("prior.length", "must be positive and finite, got %g", length)
		}
	}
	return nil
}

// Range returns, for each value of Length, the distance along that axis of the
// kernel at which the correlation falls to level. It returns nil unless k is
// valid and 0 < level < 1.
func (k Kernel) Range(level float64) []float64 {
	if k.Check(len(k.Length)) != nil || !(level > 0 && level < 1) {
		return nil
	}
	r := k.correlation().reach(level)
	ranges := make([]float64, len(k.Length))
	for axis, length := range k.Length {
		ranges[axis] = r * length
	}
	return ranges
}

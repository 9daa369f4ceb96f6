package prior

import (
	"fmt"
	"math"
	"slices"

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
// kernel's axes, dividing each component by its length, and taking the norm. The
// axes turn about z by Angle, and then about the second of them by Dip.
type Kernel struct {
	Family   Family
	Nu       float64   // the smoothness ν > 0; only Matern reads it
	Variance float64   // may be 0 where there is a nugget
	Length   []float64 // one value, or one for each axis
	Angle    float64   // of the first axis about z, in degrees counter-clockwise from +x
	Nugget   float64   // variance that is independent from unknown to unknown
	Dip      float64   // of the first axis in three dimensions, in degrees from level towards −z
	// Nested are further structures that add to Γ. They have no nugget and no
	// nested structures of their own.
	Nested []Kernel
}

// terms returns the structures of k, each alone and without the nugget.
func (k Kernel) terms() []Kernel {
	terms := append([]Kernel{k}, k.Nested...)
	terms[0].Nugget, terms[0].Nested = 0, nil
	return terms
}

// clone returns a copy that shares nothing with k.
func (k Kernel) clone() Kernel {
	k.Length, k.Nested = slices.Clone(k.Length), slices.Clone(k.Nested)
	for i, term := range k.Nested {
		k.Nested[i] = term.clone()
	}
	return k
}

// Check reports what is wrong with k, if anything, as a kernel on dim axes.
func (k Kernel) Check(dim int) error {
	if len(k.Nested) == 0 {
		return k.checkTerm("prior", dim)
	}
	for i, term := range append([]Kernel{k}, k.Nested...) {
		key := fmt.Sprintf("prior.terms[%d]", i)
		if i > 0 && (term.Nugget != 0 || len(term.Nested) > 0) {
			return fault.Key(key, "a nested structure has no nugget and no nested structures of its own")
		}
		if err := term.checkTerm(key, dim); err != nil {
			return err
		}
	}
	return nil
}

func (k Kernel) checkTerm(key string, dim int) error {
	switch {
	case k.Family < Matern || k.Family > Spherical:
		return fault.Key(key+".kernel", "unknown family %v", k.Family)
	case dim < 1 || dim > 3:
		return fault.Key(key+".kernel", "the %v kernel needs 1 to 3 coordinates, and the domain has %d", k.Family, dim)
	case k.Family == Matern && !positive(k.Nu):
		return fault.Key(key+".nu", "must be positive and finite, got %g", k.Nu)
	case k.Nugget < 0 || !finite(k.Nugget):
		return fault.Key("prior.nugget", "must be finite and not negative, got %g", k.Nugget)
	case k.Variance < 0 || !positive(k.Variance+k.Nugget):
		return fault.Key(key+".variance", "must be positive and finite, got %g", k.Variance)
	case !finite(k.Angle):
		return fault.Key(key+".angle", "must be finite, got %g", k.Angle)
	case !(math.Abs(k.Dip) <= 90):
		return fault.Key(key+".dip", "must be from −90 to 90 degrees, got %g", k.Dip)
	case k.Dip != 0 && dim != 3:
		return fault.Key(key+".dip", "needs three dimensions, and the domain has %d; in a section, angle tilts the axes", dim)
	case len(k.Length) != 1 && len(k.Length) != dim:
		return fault.Key(key+".length", "needs one value, or one for each of the %d axes, got %d", dim, len(k.Length))
	}
	for _, length := range k.Length {
		if !positive(length) || !finite(1/length) {
			return fault.Key(key+".length", "must be positive and finite, got %g", length)
		}
	}
	return nil
}

// Range returns, for each value of Length, the distance along that axis of the
// kernel at which the correlation falls to level. It returns nil unless k is
// valid and 0 < level < 1. Nested structures have ranges of their own.
func (k Kernel) Range(level float64) []float64 {
	if k.Nested, k.Dip = nil, 0; k.Check(len(k.Length)) != nil || !(level > 0 && level < 1) {
		return nil
	}
	r := k.correlation().reach(level)
	ranges := make([]float64, len(k.Length))
	for axis, length := range k.Length {
		ranges[axis] = r * length
	}
	return ranges
}

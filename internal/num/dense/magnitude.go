package dense

import "math"

// epsilon is the gap between 1 and the next float64.
const epsilon = 0x1p-52

// A magnitude is the bits of a float without its sign. They are ordered as the
// absolute values are, with NaN on top, and are quicker to compare.
type magnitude uint64

func magnitudeOf(v float64) magnitude { return magnitude(math.Float64bits(v) << 1) }

func (m magnitude) finite() bool { return m <= magnitudeOf(math.MaxFloat64) }

// unitScale returns a power of two that brings m near 1.
func (m magnitude) unitScale() float64 {
	_, exponent := math.Frexp(math.Float64frombits(uint64(m >> 1)))
	return math.Ldexp(1, min(max(-exponent, -1022), 1022))
}

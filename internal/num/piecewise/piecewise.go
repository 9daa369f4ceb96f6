// Package piecewise replaces a costly function on the positive numbers by
// polynomials, which agree with it to rounding error if it is smooth on a
// logarithmic scale, as correlations are. A singularity at 0 does no harm.
//
// Each octave is cut into equal pieces, so that the leading bits of an argument
// are the index of its piece and the other bits its place there. An octave is
// fitted when it is first used.
package piecewise

import (
	"math"
	"sync/atomic"
)

const (
	mantissaBits = 52
	exponents    = 1 << 11
	pieceBits    = 5
	placeBits    = mantissaBits - pieceBits
	terms        = 8

	// tiny is the size below which a piece is taken as 0. That keeps subnormal
	// numbers, which are slow, out of the products that follow.
	tiny = 1e-100
)

// An octave holds the coefficients of its pieces, in a place from −½ to ½.
type octave [1 << pieceBits][terms]float64

// Table is a function in polynomial pieces. It is safe for concurrent use.
type Table struct {
	exact   func(float64) float64
	scale   float64
	octaves [exponents]atomic.Pointer[octave]
}

// New returns the table of scale·f. The values of f should be of the order of 1
// or less, and it must be defined from 0 to +Inf inclusive.
func New(f func(float64) float64, scale float64) *Table { return &Table{exact: f, scale: scale} }

// Map replaces each value, which must not be negative, by the function of it.
func (t *Table) Map(values []float64) { t.mapPlain(t.mapGroups(values)) }

func (t *Table) mapPlain(values []float64) {
	for i, v := range values {
		bits := math.Float64bits(v)
		o := t.slot(v).Load()
		if o == nil {
			if o = t.fit(v); o == nil {
				values[i] = t.scale * t.exact(v)
				continue
			}
		}
		c := &o[bits>>placeBits%uint64(len(o))]
		x := float64(int64(bits%(1<<placeBits))-1<<(placeBits-1)) * (1.0 / (1 << placeBits))
		xx := x * x
		values[i] = c[0] + (c[1]*x + xx*(c[2]+c[3]*x) + xx*xx*(c[4]+c[5]*x+xx*(c[6]+c[7]*x)))
	}
}

func exponentOf(v float64) uint64 { return math.Float64bits(v) >> mantissaBits % exponents }

func (t *Table) slot(v float64) *atomic.Pointer[octave] { return &t.octaves[exponentOf(v)] }

// fit returns the octave of v, or nil for 0, subnormal numbers and infinity. Two
// goroutines may fit one octave at once, with the same result.
func (t *Table) fit(v float64) *octave {
	exponent := exponentOf(v)
	if o := t.slot(v).Load(); o != nil || exponent == 0 || exponent == exponents-1 {
		return o
	}
	o, start := new(octave), math.Float64frombits(exponent<<mantissaBits)
	width := start / float64(len(o))
	for i := range o {
		o[i] = interpolate(t.exact, start+(float64(i)+0.5)*width, width)
		for j := range o[i] {
			o[i][j] *= t.scale
		}
	}
	t.slot(v).Store(o)
	return o
}

// interpolate returns the polynomial through f at the Chebyshev points of an
// interval: by divided differences, which it then multiplies out.
func interpolate(f func(float64) float64, centre, width float64) (c [terms]float64) {
	var nodes [terms]float64
	for i := range nodes {
		at := centre - width/2*math.Cos(math.Pi*(float64(i)+0.5)/terms)
		nodes[i], c[i] = (at-centre)/width, f(at)
	}
	if math.Abs(c[0]) < tiny && math.Abs(c[terms-1]) < tiny {
		return [terms]float64{}
	}
	for order := 1; order < terms; order++ {
		for i := terms - 1; i >= order; i-- {
			c[i] = (c[i] - c[i-1]) / (nodes[i] - nodes[i-order])
		}
	}
	for order := terms - 2; order >= 0; order-- {
		for i := order; i < terms-1; i++ {
			c[i] -= nodes[order] * c[i+1]
		}
	}
	return c
}

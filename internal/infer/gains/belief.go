package gains

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
)

// delay is how many changes wait, so that P and G take them at the speed of a
// matrix product and not at that of memory.
const delay = 48

// A belief is the state of one case. The true P is p − UᵀA, and the true G is
// g − UᵀW − WᵀU, over the changes that wait.
type belief struct {
	Case
	p, g    dense.Matrix // g has no rows for the log determinant
	value   float64
	waiting int
	// lower says that only the lower triangles of p and g hold, which halves the work of
	// a flush. A chain reads them too often for that.
	lower, chained bool
	a              dense.Matrix // A, a row for each change
	uw, wu         dense.Matrix // the rows of U and W by turns, and the same with each two exchanged

	// Of the measurement last probed: Pc and Gc, and v and g.
	onP, onG  []float64
	own       moments
	onWaiting []float64
}

// moments are the v and g of a measurement.
type moments struct{ v, g float64 }

func newBelief(c Case, p, g dense.Matrix, value float64) *belief {
	n := p.Rows
	return &belief{
		Case: c, p: p, g: g, value: value, a: dense.New(delay, n), uw: dense.New(2*delay, n), wu: dense.New(2*delay, n),
		onP: make([]float64, n), onG: make([]float64, n), onWaiting: make([]float64, 2*delay),
	}
}

func (c Case) believe(ctx context.Context, terms []Terms, shares []Share) (*belief, error) {
	d, err := c.condition(ctx, terms, shares)
	if err != nil {
		return nil, err
	}
	value, err := d.addDrift(c.Aim == nil)
	var g dense.Matrix
	if c.Aim != nil {
		g = d.square(c.Aim)
	}
	return newBelief(c, d.gram, g, value), err
}

// gain returns the fall of the case's share of the criterion, if a measurement's weight rises by step.
func (b *belief) gain(m moments, step float64) float64 {
	if b.Aim == nil {
		return b.Weight * math.Log1p(step*max(m.v, 0))
	}
	return b.Weight * step * m.g / (1 + step*max(m.v, 0))
}

// slope returns the rate of that fall, at a step of 0.
func (b *belief) slope(m moments) float64 {
	if b.Aim == nil {
		return b.Weight * m.v
	}
	return b.Weight * m.g
}

// moments returns those of a measurement. The belief must be settled.
func (b *belief) moments(t Terms, scale float64) (m moments) {
	m.v = scale * scale * t.square(b.p)
	if b.Aim != nil {
		m.g = scale * scale * t.square(b.g)
	}
	return m
}

func (b *belief) combine(dst []float64, t Terms, scale float64, a dense.Matrix) {
	if b.lower {
		t.combineLower(dst, scale, a)
	} else {
		t.combine(dst, scale, a)
	}
}

// probe computes Pc and Gc for a measurement c.
func (b *belief) probe(t Terms, scale float64) {
	clear(b.onP)
	b.combine(b.onP, t, scale, b.p)
	both := b.onWaiting[:2*b.waiting]
	for k := range both {
		both[k] = scale * t.of(b.uw.Row(k))
	}
	for k := range b.waiting {
		dense.Axpy(b.onP, -both[2*k], b.a.Row(k))
	}
	b.own = moments{v: scale * t.of(b.onP)}
	if b.Aim != nil {
		clear(b.onG)
		b.combine(b.onG, t, scale, b.g)
		dense.Gemv(dense.T, -1, b.wu.RowRange(0, len(both)), both, 1, b.onG)
		b.own.g = scale * t.of(b.onG)
	}
}

// shift sets dst to what becomes of the moments of other measurements, if the weight of the one
// probed rises by a step. Without an aim Gc is 0, and so g stays.
func (b *belief) shift(dst, from []moments, terms []Terms, scales []float64, step float64) {
	rate, onP, onG := b.rate(step), b.onP, b.onG[:len(b.onP)]
	own := rate * b.own.g
	dst, from, scales = dst[:len(terms)], from[:len(terms)], scales[:len(terms)]
	for i := range terms {
		var u, w float64
		if t := &terms[i]; t[0]|t[1]|t[2]|t[3] >= 0 { // a call of Terms.of would double the time
			u, w = onP[t[0]]-onP[t[1]]-onP[t[2]]+onP[t[3]], onG[t[0]]-onG[t[1]]-onG[t[2]]+onG[t[3]]
		} else {
			u, w = t.of(onP), t.of(onG)
		}
		u *= scales[i]
		dst[i] = moments{from[i].v - rate*u*u, from[i].g - rate*u*(2*scales[i]*w-own*u)}
	}
}

// addGains adds to each sum the gain of a measurement.
func (b *belief) addGains(sums []float64, all []moments) {
	sums = sums[:len(all)]
	if b.Aim == nil {
		for i, m := range all {
			sums[i] += b.gain(m, 1)
		}
		return
	}
	for i, m := range all { // gain, without a call
		sums[i] += b.Weight * m.g / (1 + max(m.v, 0))
	}
}

func (b *belief) rate(step float64) float64 { return step / (1 + step*b.own.v) }

// change raises the weight of the measurement last probed.
func (b *belief) change(step float64) {
	rate, k := b.rate(step), b.waiting
	b.value -= b.gain(b.own, step) / b.Weight
	w := b.uw.Row(2*k + 1)
	for i, u := range b.onP {
		b.a.Data[k*b.a.Stride+i], w[i] = rate*u, rate*(b.onG[i]-rate*b.own.g/2*u)
	}
	copy(b.uw.Row(2*k), b.onP)
	copy(b.wu.Row(2*k), w)
	copy(b.wu.Row(2*k+1), b.onP)
	if b.waiting++; b.waiting == delay {
		b.flush()
	}
}

// us views the rows of U.
func (b *belief) us() dense.Matrix {
	return dense.Matrix{Rows: b.waiting, Cols: b.uw.Cols, Stride: 2 * b.uw.Stride, Data: b.uw.Data}
}

// flush lets P and G take the changes that wait.
func (b *belief) flush() {
	if b.waiting == 0 {
		return
	}
	dense.GemmLower(dense.T, dense.N, -1, b.us(), b.a.RowRange(0, b.waiting), 1, b.p)
	if b.Aim != nil {
		dense.GemmLower(dense.T, dense.N, -1, b.uw.RowRange(0, 2*b.waiting), b.wu.RowRange(0, 2*b.waiting), 1, b.g)
	}
	if b.waiting, b.lower = 0, true; b.chained {
		b.settle()
	}
}

// settle makes p and g the true P and G.
func (b *belief) settle() {
	if b.flush(); b.lower {
		b.p.MirrorLower()
		b.g.MirrorLower()
		b.lower = false
	}
}

package fft

import (
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
)

// Deficit returns the weight of the negative part of the spectrum. It bounds the
// error in each covariance of a sample. It is 0, but for rounding, if the stencil
// is a positive definite function that has died out at the far sides of the grid.
func (t *Toeplitz) Deficit() float64 {
	sum := 0.0
	for _, gain := range t.narrowGains {
		sum += max(-gain, 0)
	}
	return sum
}

// Sample returns a normal field whose covariance is t, up to its Deficit.
func (t *Toeplitz) Sample(key uint64) []float64 {
	p := t.products.Get()
	defer t.release(p)
	p.start(t, 1)
	p.dst = dense.New(t.Len(), 1)
	p.each(p.slabs, func(w *worker, group int) { w.sampleSlab(group, seed.Stream(key, "slab", group).NormFloat64) })
	p.each(p.strips(), (*worker).rowsBackward)
	return p.dst.Data
}

// sampleSlab gives each frequency a complex amplitude whose parts each have its
// gain as their variance, and transforms back.
func (w *worker) sampleSlab(group int, normal func() float64) {
	last := w.across[len(w.across)-1]
	w.visitSlab(group, directions{write: true}, func(cells []float64, stride, position int) {
		gains := w.narrowGains[(group*w.frequencies()+position*last.size)*lanes:][:last.size*lanes]
		for i, gain := range gains {
			std, at := math.Sqrt(max(gain, 0)), i/lanes*element+i%lanes
			w.line[at], w.line[at+lanes] = std*normal(), std*normal()
		}
		last.backward(cells, stride, w.line, &w.ahead)
	})
}

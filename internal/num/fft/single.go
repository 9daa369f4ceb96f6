package fft

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
)

// A vector is transformed in single precision if its largest square lies between
// these. Then no sum overflows, and what underflows is below the rounding.
const leastPeak, mostPeak = 1e-30, 1e30

// Single returns the same matrix with products in single precision, which take half
// the time and work space. Their error is some 10⁻⁷ of the largest eigenvalue times the
// length of the vector. Blocks of up to 8 vectors would gain nothing, and keep double
// precision. It returns nil where the processor has no such kernels.
func (t *Toeplitz) Single() *Single {
	if t.set.single == nil {
		return nil
	}
	return t.single()
}

// Single is a [Toeplitz] in single precision. It is safe for concurrent use.
type Single struct {
	exact *Toeplitz
	plan  *Toeplitz // its largest gain is 1
	scale float64
}

func (t *Toeplitz) newSingle() *Single {
	s := &Single{exact: t, plan: plan(t.set.single, t.cells), scale: max(floats.Max(t.narrowGains), -floats.Min(t.narrowGains), 0x1p-1000)}
	for _, a := range append(slices.Clone(s.plan.across), s.plan.row) {
		for _, p := range append(slices.Clone(a.middle), a.first) {
			roundFactors(p.twiddles, 1)
		}
	}
	gains := t.gainsBySlab()
	roundFactors(gains, 1/s.scale)
	s.plan.wideGains, s.plan.shelves = func() []float64 { return gains }, t.shelves
	return s
}

// roundFactors puts each scaled factor in the first half of its place, in single precision.
func roundFactors(factors []float64, scale float64) {
	for i, v := range factors {
		factors[i] = math.Float64frombits(uint64(math.Float32bits(float32(scale * v))))
	}
}

// Apply overwrites dst with the product of s and x, which may be the same block.
func (s *Single) Apply(dst, x dense.Matrix) {
	for lo := 0; lo < x.Cols; lo += element {
		hi := min(lo+element, x.Cols)
		if to, from := dst.ColRange(lo, hi), x.ColRange(lo, hi); hi-lo <= lanes || !s.try(to, from) {
			s.exact.Apply(to, from)
		}
	}
}

// try multiplies up to 16 vectors, which take the place of 8 in double precision. It
// leaves dst alone and reports false if one of them is out of range.
func (s *Single) try(dst, x dense.Matrix) bool {
	p := s.plan.borrow(lanes)
	defer s.plan.release(p)
	p.start(s.plan, lanes)
	p.dst, p.x = dst, x
	peaks := make([][element]float32, p.strips())
	p.each(p.strips(), func(w *worker, i int) { w.singleForward(i, &peaks[i]) })
	for j := range x.Cols {
		var peak float32
		for i := range peaks {
			peak = max(peak, peaks[i][j])
		}
		if !(peak > leastPeak && peak < mostPeak) {
			return false
		}
	}
	p.each(p.slabs, (*worker).filterSlab)
	p.each(p.strips(), func(w *worker, i int) { w.singleBackward(i, s.scale) })
	return true
}

// singleForward is rowsForward for [Single.try].
func (w *worker) singleForward(i int, peaks *[element]float32) {
	a, s := w.row, w.strip(i)
	cells := w.x.RowRange(s.cell, s.cell+a.cells)
	if cells.Cols < element {
		whole := w.wholeCells()
		clear(whole.Data)
		whole.ColRange(0, cells.Cols).CopyFrom(cells)
		cells = whole
	}
	w.reals = grow(w.reals, a.padded*lanes)
	w.set.round(w.reals, cells.Data, cells.Stride, a.cells, peaks)
	clear(w.reals[a.cells*lanes:])
	if line := w.at(s.y, s.z); *peaks == [element]float32{} { // as most are for a few rays or points
		clear(line[:w.pitch])
	} else {
		w.fetchWholeCells(w.x, i+1)
		a.open(line, a.first.leg(), w.reals, lanes, &w.ahead)
		w.fetchLineAfter(line)
		a.descend(line, &w.ahead)
	}
	w.clearPadding(s)
}

// singleBackward is rowsBackward for [Single.try].
func (w *worker) singleBackward(i int, scale float64) {
	a, s := w.row, w.strip(i)
	line, cells := w.at(s.y, s.z), w.dst.RowRange(s.cell, s.cell+a.cells)
	w.fetchLineAfter(line)
	a.ascend(line, &w.ahead)
	w.fetchWholeCells(w.dst, i)
	w.reals = grow(w.reals, a.padded*lanes)
	a.close(w.reals, lanes, line, a.first.leg(), &w.ahead)
	if cells.Cols == element {
		w.set.widen(w.reals, cells.Data, cells.Stride, a.cells, scale)
		return
	}
	whole := w.wholeCells()
	w.set.widen(w.reals, whole.Data, whole.Stride, a.cells, scale)
	cells.CopyFrom(whole.ColRange(0, cells.Cols))
}

// wholeCells returns room for 16 vectors on a row of the grid. Rows leave the line free.
func (w *worker) wholeCells() dense.Matrix {
	w.line = grow(w.line, w.row.cells*element)
	return dense.Shape(w.row.cells, element, w.line)
}

// fetchWholeCells has strip i of a block fetched in the first pass, if there is one.
func (w *worker) fetchWholeCells(block dense.Matrix, i int) {
	if w.ahead = (cursor{}); i < w.strips() {
		w.ahead = overElements(block.Data[w.strip(i).cell*block.Stride:], block.Stride, w.row.cells, w.row.first.legs)
	}
}

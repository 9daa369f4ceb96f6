package fft

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// analyse computes the spectrum with the same transform as products use.
//
// That transform takes only lags that are not negative. Those with a negative x
// add the complex conjugate, and those with a negative y or z add their transform
// at the mirrored frequency. Lags of 0 belong to both sides, and count half.
func (t *Toeplitz) analyse(ctx context.Context, s Stencil) error {
	t.narrowGains = pages.Make[float64](t.groups() * t.frequencies() * lanes)
	p := t.borrow(1)
	defer t.release(p)
	p.start(t, 1)
	p.x = dense.Column(pages.Make[float64](t.Len()))

	var mirrors [2][]int
	for i, a := range t.across {
		mirrors[i] = a.mirror()
	}
	for _, second := range s.sides(0) {
		for _, third := range s.sides(1) {
			if err := t.tabulate(ctx, p.x.Data, s, s.signs(second[0], third[0])); err != nil {
				return err
			}
			p.each(p.strips(), (*worker).rowsForward)
			p.each(p.slabs, func(w *worker, group int) { w.addSpectrum(group, mirrors, second, third) })
		}
	}
	return nil
}

// acrossAxes returns the axes of more than one cell, but for the first of those.
func (s Stencil) acrossAxes() (axes []int) {
	for axis, n := range s.Cells {
		if n > 1 {
			axes = append(axes, axis)
		}
	}
	return axes[min(1, len(axes)):]
}

// sides groups the two sides of one of the axes across, of which true is the
// negative one. Sides in a group have the same entries.
func (s Stencil) sides(across int) [][]bool {
	if axes := s.acrossAxes(); across < len(axes) && (s.Tilted || s.Rotated && axes[across] == 1) {
		return [][]bool{{false}, {true}}
	}
	return [][]bool{{false, true}}
}

// signs returns the sign of the lags along each axis, given those of the axes across.
func (s Stencil) signs(negative ...bool) [3]int {
	signs := [3]int{1, 1, 1}
	for i, axis := range s.acrossAxes() {
		if negative[i] {
			signs[axis] = -1
		}
	}
	return signs
}

// tabulate fills table with the weighted entries at the lags of the given signs.
func (t *Toeplitz) tabulate(ctx context.Context, table []float64, s Stencil, signs [3]int) error {
	nx, ny := s.Cells[0], s.Cells[1]
	// Each side of an axis of one cell, whether dropped or not, holds only lag 0.
	scale := float64(int(1)<<(2-len(t.across))) * 2 / float64(t.row.size*t.frequencies())
	return par.For(ctx, ny*s.Cells[2], func(i int) error {
		row, y, z := table[i*nx:][:nx], signs[1]*(i%ny), signs[2]*(i/ny)
		s.Row(row, y, z)
		dense.Scale(row, scale*share(y)*share(z))
		row[0] *= share(0)
		return nil
	})
}

func share(lag int) float64 {
	if lag == 0 {
		return 0.5
	}
	return 1
}

// addSpectrum transforms a slab of the table, and adds the result to the spectrum
// for each of the given sides of the second axis and of the third.
func (w *worker) addSpectrum(group int, mirrors [2][]int, negative, third []bool) {
	last := w.across[len(w.across)-1]
	gains := w.narrowGains[group*w.frequencies()*lanes:]
	add := func(to int, from []float64) {
		sum := (*[lanes]float64)(gains[to*lanes:])
		for i, v := range (*[lanes]float64)(from) {
			sum[i] += v
		}
	}
	w.visitSlab(group, directions{read: true}, func(cells []float64, stride, position int) {
		last.forward(w.line, cells, stride, &w.ahead)
		for _, mirrored := range negative {
			for k := range last.size {
				value, second := w.line[k*element:], position
				if len(w.across) == 1 {
					second = k
				}
				second = side(mirrors[0], second, mirrored)
				if len(w.across) == 1 {
					add(second, value)
					continue
				}
				for _, below := range third {
					add(second*last.size+side(mirrors[1], k, below), value)
				}
			}
		}
	})
}

// side returns a frequency, or its mirror image for the negative side.
func side(mirror []int, frequency int, negative bool) int {
	if negative {
		return mirror[frequency]
	}
	return frequency
}

func (t *Toeplitz) gainsBySlab() []float64 {
	n := t.frequencies()
	gains := pages.Make[float64](len(t.narrowGains))
	for lo := 0; lo < len(gains); lo += n * lanes {
		dense.Shape(lanes, n, gains[lo:]).TransposeFrom(dense.Shape(n, lanes, t.narrowGains[lo:]))
	}
	return gains
}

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
	p := t.products.Get()
	defer t.release(p)
	p.start(t, 1)
	p.x = dense.Column(pages.Make[float64](t.Len()))

	var mirrors [2][]int
	for i, a := range t.across {
		mirrors[i] = a.mirror()
	}
	sides := [][]bool{{false, true}}
	if s.Rotated && s.Cells[0] > 1 && s.Cells[1] > 1 {
		sides = [][]bool{{false}, {true}}
	}
	for _, negative := range sides {
		if err := t.tabulate(ctx, p.x.Data, s, negative[0]); err != nil {
			return err
		}
		p.each(p.strips(), (*worker).rowsForward)
		p.each(p.slabs, func(w *worker, group int) { w.addSpectrum(group, mirrors, negative) })
	}
	return nil
}

// tabulate fills table with the weighted entries at the lags on one side of y = 0.
func (t *Toeplitz) tabulate(ctx context.Context, table []float64, s Stencil, negative bool) error {
	nx, ny := s.Cells[0], s.Cells[1]
	// Each side of an axis of one cell, whether dropped or not, holds only lag 0.
	scale := float64(int(1)<<(2-len(t.across))) * 2 / float64(t.row.size*t.frequencies())
	return par.For(ctx, ny*s.Cells[2], func(i int) error {
		row, y, z := table[i*nx:][:nx], i%ny, i/ny
		if negative {
			y = -y
		}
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
// for each of the given sides of the second axis, and for both sides of the third.
func (w *worker) addSpectrum(group int, mirrors [2][]int, negative []bool) {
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
				if mirrored {
					second = mirrors[0][second]
				}
				if len(w.across) == 1 {
					add(second, value)
				} else {
					add(second*last.size+k, value)
					add(second*last.size+mirrors[1][k], value)
				}
			}
		}
	})
}

func (t *Toeplitz) gainsBySlab() []float64 {
	n := t.frequencies()
	gains := pages.Make[float64](len(t.narrowGains))
	for lo := 0; lo < len(gains); lo += n * lanes {
		dense.Shape(lanes, n, gains[lo:]).TransposeFrom(dense.Shape(n, lanes, t.narrowGains[lo:]))
	}
	return gains
}

// Package covariogram evaluates a stationary covariance in bulk: a sum of radial
// kernels, each of which measures distance in its own way.
package covariogram

import (
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/par"
)

// Point is a position or a lag.
type Point = [3]float64

// A Term is one kernel of a sum.
type Term struct {
	Kernel hmatrix.Kernel
	// Scale maps a lag linearly to the space in which the kernel is isotropic.
	Scale func(lag Point) Point
}

// A Sum is a covariance as a function of the lag. It is safe for concurrent use.
type Sum struct {
	Terms []Term
	// Nugget belongs to an unknown, not to a position, so no method adds it.
	Nugget float64
	// Origin is taken from each position, so that map coordinates lose no digits.
	Origin Point

	squared bool
}

// Squared returns the function whose values, with the nugget, are the squares of those of s.
func (s *Sum) Squared() *Sum {
	square := *s
	square.squared, square.Nugget = true, s.Nugget*(s.Nugget+2*s.Sill())
	return &square
}

// Sill returns the value at lag 0.
func (s *Sum) Sill() float64 { return s.At(Point{}) }

// At returns the value at one lag.
func (s *Sum) At(lag Point) float64 {
	var v [1]float64
	s.Line(v[:], lag, 0)
	return v[0]
}

// Line fills dst with the values at a lag and at those that follow it in steps along x.
func (s *Sum) Line(dst []float64, lag Point, step float64) {
	values := dst
	for k, term := range s.Terms {
		if k == 1 {
			values = make([]float64, len(dst))
		}
		from, by := term.Scale(lag), term.Scale(Point{step})
		for i := range values {
			u, v, w := from[0]+float64(i)*by[0], from[1]+float64(i)*by[1], from[2]+float64(i)*by[2]
			values[i] = u*u + v*v + w*w
		}
		if term.Kernel.Table.Map(values); k > 0 {
			dense.Axpy(dst, 1, values)
		}
	}
	s.finish(dst)
}

func (s *Sum) finish(values []float64) {
	if s.squared {
		for i, v := range values {
			values[i] = v * v
		}
	}
}

// Places are positions as each term sees them: a list for each term.
type Places [][]Point

// Places returns n positions.
func (s *Sum) Places(n int, at func(i int) Point) Places {
	places := make(Places, len(s.Terms))
	for k := range places {
		places[k] = make([]Point, n)
	}
	for i := range n {
		p := at(i)
		for k, term := range s.Terms {
			places[k][i] = term.Scale(Point{p[0] - s.Origin[0], p[1] - s.Origin[1], p[2] - s.Origin[2]})
		}
	}
	return places
}

// Len returns the number of positions.
func (p Places) Len() int {
	if len(p) == 0 {
		return 0
	}
	return len(p[0])
}

// Gather returns the given positions of from, in the storage of p.
func (p Places) Gather(from Places, indices []int) Places {
	if p == nil {
		p = make(Places, len(from))
	}
	for k := range p {
		p[k] = slices.Grow(p[k][:0], len(indices))
		for _, i := range indices {
			p[k] = append(p[k], from[k][i])
		}
	}
	return p
}

// Range views positions [lo, hi).
func (p Places) Range(lo, hi int) Places {
	part := make(Places, len(p))
	for k := range p {
		part[k] = p[k][lo:hi]
	}
	return part
}

// Fill overwrites dst with the values between two sets of positions.
func (s *Sum) Fill(dst dense.Matrix, rows, cols Places) {
	if dst.Rows == 0 || dst.Cols == 0 {
		return
	}
	s.Terms[0].Kernel.Fill(dst, rows[0], cols[0])
	if len(s.Terms) == 1 && !s.squared {
		return
	}
	values := dense.New(1, dst.Cols)
	for i := range dst.Rows {
		for k := 1; k < len(s.Terms); k++ {
			s.Terms[k].Kernel.Fill(values, rows[k][i:i+1], cols[k])
			dense.Axpy(dst.Row(i), 1, values.Data)
		}
		s.finish(dst.Row(i))
	}
}

// AddProduct adds to dst the product of x and the values between the targets and
// the sources, each of which it evaluates.
func (s *Sum) AddProduct(dst dense.Matrix, targets, sources Places, x dense.Matrix) {
	const entriesInTile, tilesInChunk, widest = 1 << 15, 16, 1024
	n := sources.Len()
	if n == 0 {
		return
	}
	width := min(n, widest)
	height := entriesInTile / width
	par.Chunks(dst.Rows, height*tilesInChunk, func(first, last int) {
		var entries dense.Matrix
		for lo := first; lo < last; lo += height {
			hi := min(lo+height, last)
			rows := targets.Range(lo, hi)
			for from := 0; from < n; from += width {
				to := min(from+width, n)
				// Long rows evaluate fastest.
				if cols := sources.Range(from, to); hi-lo > to-from {
					entries.Resize(to-from, hi-lo)
					s.Fill(entries, cols, rows)
					dense.Gemm(dense.T, dense.N, 1, entries, x.RowRange(from, to), 1, dst.RowRange(lo, hi))
				} else {
					entries.Resize(hi-lo, to-from)
					s.Fill(entries, rows, cols)
					dense.Gemm(dense.N, dense.N, 1, entries, x.RowRange(from, to), 1, dst.RowRange(lo, hi))
				}
			}
		}
	})
}

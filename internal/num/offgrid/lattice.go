// Package offgrid multiplies by the covariances between the cells of a grid and
// points that lie anywhere, at about the cost of a product on the grid.
//
// It is a precorrected FFT. A point's covariances are interpolated from those of
// the eight nearest nodes along each axis, which is exact to 10⁻⁹ of the variance
// wherever the kernel is smooth. At the lags where it is not, about the origin and
// the rim of a spherical kernel, a sparse matrix holds what is missing:
//
//	Γ(points, cells) = P·Γ(nodes, cells) + S
//
// The nodes are the cells with a margin, so that every point has its own in the middle.
package offgrid

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/covariogram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/sys/par"
)

const (
	order = 8 // the nodes along an axis that a point is interpolated from
	// tolerance is the error, relative to the sill, from which a lag is corrected.
	// It is a quarter of what is promised, since only a few positions are tried.
	tolerance = 2.5e-10
)

// A Position counts cells from the centre of the first.
type Position = [3]float64

// A Grid is equal cells, numbered with x running fastest.
type Grid struct {
	Dim     int
	Cells   [3]int
	Spacing [3]float64
}

// A Lattice holds what all sets of points on one grid share. It is safe for concurrent use.
type Lattice struct {
	Grid
	sum           *covariogram.Sum
	taps          [3]int // order, or 1 on an unused axis
	margin, nodes [3]int // the nodes before the first cell, and all
	matrix        *fft.Toeplitz

	reach   [3]int    // of table, to either side
	table   []float64 // the kernel at the lags between nodes
	rough   []run     // the lags to correct
	Entries int       // their number, which is what a point takes of S
}

// A run is lags along x, from the node below a point to cells.
type run struct {
	from   [3]int
	length int
}

// New prepares for points between two corners, as far as those lie within half the
// grid's size of it. The stencil of the nodes comes from the caller.
func New(ctx context.Context, g Grid, sum *covariogram.Sum, lo, hi Position, stencil func(nodes [3]int) fft.Stencil) (*Lattice, error) {
	l := &Lattice{Grid: g, sum: sum, taps: [3]int{1, 1, 1}, nodes: [3]int{1, 1, 1}}
	for axis := range g.Dim {
		n := float64(g.Cells[axis])
		beyond := func(distance float64) int { return order/2 + int(math.Ceil(min(max(distance, 0), n/2+1))) }
		l.taps[axis], l.margin[axis] = order, beyond(-lo[axis])
		l.nodes[axis] = l.margin[axis] + g.Cells[axis] + beyond(hi[axis]-(n-1))
		l.reach[axis] = l.nodes[axis] + order
	}
	var err error
	if l.matrix, err = fft.New(ctx, stencil(l.nodes)); err != nil {
		return nil, err
	}
	if err = l.tabulate(ctx); err != nil {
		return nil, err
	}
	return l, l.findRough(ctx)
}

// Bytes estimates the memory of a lattice whose points lie within the grid.
func Bytes(g Grid) float64 {
	nodes, lags := [3]float64{1, 1, 1}, 1.0
	for axis := range g.Dim {
		nodes[axis] = float64(g.Cells[axis] + order + 2)
		lags *= 2 * (nodes[axis] + order)
	}
	return 8*lags + fft.Bytes(nodes, 16)
}

// Holds reports whether a point has all its nodes.
func (l *Lattice) Holds(p Position) bool {
	for axis := range l.Dim {
		if first := math.Floor(p[axis]) + float64(l.margin[axis]-order/2+1); first < 0 || first+order > float64(l.nodes[axis]) {
			return false
		}
	}
	return true
}

// lags views the table from a lag on, along x.
func (l *Lattice) lags(x, y, z int) []float64 {
	r := l.reach
	return l.table[((z+r[2])*(2*r[1]+1)+y+r[1])*(2*r[0]+1)+x+r[0]:]
}

func (l *Lattice) tabulate(ctx context.Context) error {
	r, h := l.reach, l.Spacing
	nx, ny, nz := 2*r[0]+1, 2*r[1]+1, 2*r[2]+1
	l.table = make([]float64, nx*ny*nz)
	return par.For(ctx, ny*nz, func(i int) error {
		l.sum.Line(l.table[i*nx:][:nx], Position{-float64(r[0]) * h[0], float64(i%ny-r[1]) * h[1], float64(i/ny-r[2]) * h[2]}, h[0])
		return nil
	})
}

// A footing is where a point stands among the nodes.
type footing struct {
	below    [3]int // the cell at or below it, which may lie outside the grid
	fraction Position
	weights  [3][order]float64 // Lagrange's
}

// first returns the first node of a footing along an axis, counted from the one below.
func (l *Lattice) first(axis int) int { return -(l.taps[axis] - 1) / 2 }

func (l *Lattice) footingOf(p Position) (f footing) {
	for axis, taps := range l.taps {
		whole := math.Floor(p[axis])
		f.below[axis], f.fraction[axis] = int(whole), p[axis]-whole
		t := f.fraction[axis] - float64(l.first(axis))
		for i := range taps {
			above, below := 1.0, 1.0
			for j := range taps {
				if j != i {
					above, below = above*(t-float64(j)), below*float64(i-j)
				}
			}
			f.weights[axis][i] = above / below
		}
	}
	return f
}

// missing returns, in the storage of space, what interpolation misses of a point's
// covariances along a run.
func (l *Lattice) missing(f *footing, r run, space *[]float64) []float64 {
	if need := 2*r.length + order; len(*space) < need {
		*space = make([]float64, 2*need)
	}
	missed, across := (*space)[:r.length], (*space)[r.length:][:r.length+order-1]
	var lag Position
	for axis := range lag {
		lag[axis] = (float64(r.from[axis]) - f.fraction[axis]) * l.Spacing[axis]
	}
	l.sum.Line(missed, lag, l.Spacing[0])
	clear(across)
	for k, wz := range f.weights[2][:l.taps[2]] {
		for j, wy := range f.weights[1] {
			dense.Axpy(across, wy*wz, l.lags(r.from[0]-order/2, r.from[1]-l.first(1)-j, r.from[2]-l.first(2)-k)[:len(across)])
		}
	}
	for i, wx := range f.weights[0] {
		dense.Axpy(missed, -wx, across[order-1-i:][:r.length])
	}
	return missed
}

// findRough tries a few positions in a cell against every lag. Each rough lag takes
// two more to either side with it, which closes the gaps where an error changes sign.
func (l *Lattice) findRough(ctx context.Context) error {
	const slack = 2
	var probes []footing
	for _, p := range []Position{{0.5, 0.5, 0.5}, {0.5, 0.1, 0.9}, {0.9, 0.5, 0.1}, {0.1, 0.9, 0.5}} {
		clear(p[l.Dim:])
		probes = append(probes, l.footingOf(p))
	}
	n := [3]int{l.nodes[0] - 1, l.nodes[1] - 1, l.nodes[2] - 1}
	ny, limit := 2*n[1]+1, tolerance*l.sum.Sill()
	rows := make([][]run, ny*(2*n[2]+1))
	err := par.For(ctx, len(rows), func(i int) error {
		whole := run{[3]int{-n[0], i%ny - n[1], i/ny - n[2]}, 2*n[0] + 1}
		var space []float64
		rough := make([]bool, whole.length)
		for k := range probes {
			for x, v := range l.missing(&probes[k], whole, &space) {
				if math.Abs(v) > limit {
					for near := max(x-slack, 0); near <= min(x+slack, whole.length-1); near++ {
						rough[near] = true
					}
				}
			}
		}
		rows[i] = runsOf(rough, whole.from)
		return nil
	})
	for _, row := range rows {
		for _, r := range row {
			l.rough, l.Entries = append(l.rough, r), l.Entries+r.length
		}
	}
	return err
}

// runsOf lists the stretches that are marked in a row that starts at a lag.
func runsOf(marked []bool, from [3]int) (runs []run) {
	for x, on := range marked {
		switch {
		case on && x > 0 && marked[x-1]:
			runs[len(runs)-1].length++
		case on:
			runs = append(runs, run{[3]int{from[0] + x, from[1], from[2]}, 1})
		}
	}
	return runs
}

package offgrid

import (
	"slices"
	"sync"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// mostStored is the most entries of S that a coupling keeps. Beyond that it
// computes them again in each product, which takes some microseconds a point.
const mostStored = 1 << 23

// A Coupling is the covariances between some points and the cells. It is safe for concurrent use.
type Coupling struct {
	*Lattice
	at     []Position
	stored func() [][]float64 // each point's part of S, or nil
	blocks pages.Shelf[dense.Matrix]
}

// Couple returns the coupling of points that the lattice holds.
func (l *Lattice) Couple(at []Position) *Coupling {
	c := &Coupling{Lattice: l, at: at}
	c.stored = sync.OnceValue(func() [][]float64 {
		if len(at)*l.Entries > mostStored {
			return nil
		}
		stored := make([][]float64, len(at))
		par.Chunks(len(at), 64, func(lo, hi int) {
			var space []float64
			for i := lo; i < hi; i++ {
				f := l.footingOf(at[i])
				stored[i] = make([]float64, 0, l.Entries)
				l.eachRun(&f, func(_ int, r run) { stored[i] = append(stored[i], l.missing(&f, r, &space)...) })
			}
		})
		return stored
	})
	return c
}

// eachRun visits the parts of a point's rough runs that lie in the grid, with the first cell of each.
func (l *Lattice) eachRun(f *footing, visit func(cell int, r run)) {
	n := l.Cells
	for _, r := range l.rough {
		x, y, z := f.below[0]+r.from[0], f.below[1]+r.from[1], f.below[2]+r.from[2]
		lo, hi := max(x, 0), min(x+r.length, n[0])
		if lo < hi && y >= 0 && y < n[1] && z >= 0 && z < n[2] {
			r.from[0], r.length = r.from[0]+lo-x, hi-lo
			visit((z*n[1]+y)*n[0]+lo, r)
		}
	}
}

// A stretch is consecutive entries of a row of P or of S, and the rows that they weigh.
type stretch func(weights []float64, rows dense.Matrix)

// eachStretch visits the rows of point i: that of P on a block of the nodes, and
// that of S on a block of the cells.
func (c *Coupling) eachStretch(i int, nodes, cells dense.Matrix, space *[]float64, visit stretch) {
	f := c.footingOf(c.at[i])
	var from [3]int
	for axis := range from {
		from[axis] = f.below[axis] + c.margin[axis] + c.first(axis)
	}
	weights := make([]float64, order)
	for k, wz := range f.weights[2][:c.taps[2]] {
		for j, wy := range f.weights[1] {
			for x, wx := range f.weights[0] {
				weights[x] = wx * wy * wz
			}
			node := ((from[2]+k)*c.nodes[1]+from[1]+j)*c.nodes[0] + from[0]
			visit(weights, nodes.RowRange(node, node+order))
		}
	}
	var known []float64
	if stored := c.stored(); stored != nil {
		known = stored[i]
	}
	c.eachRun(&f, func(cell int, r run) {
		if known == nil {
			visit(c.missing(&f, r, space), cells.RowRange(cell, cell+r.length))
			return
		}
		visit(known[:r.length], cells.RowRange(cell, cell+r.length))
		known = known[r.length:]
	})
}

// eachRow visits the rows of a block of the cells, each with its part of a block of the nodes.
func (c *Coupling) eachRow(nodes, cells dense.Matrix, visit func(nodes, cells dense.Matrix)) {
	n := c.Cells
	for row := range n[1] * n[2] {
		node := ((row/n[1]+c.margin[2])*c.nodes[1]+row%n[1]+c.margin[1])*c.nodes[0] + c.margin[0]
		visit(nodes.RowRange(node, node+n[0]), cells.RowRange(row*n[0], (row+1)*n[0]))
	}
}

// zeros lends a block of the nodes.
func (c *Coupling) zeros(width int) *dense.Matrix {
	nodes := c.blocks.Get()
	nodes.Resize(c.matrix.Len(), width)
	nodes.Zero()
	return nodes
}

// AddToPoints adds Γ(points, cells)·cells to the given rows of dst, one for each point.
func (c *Coupling) AddToPoints(dst dense.Matrix, rows []int, cells dense.Matrix) {
	nodes := c.zeros(cells.Cols)
	defer c.blocks.Put(nodes)
	c.eachRow(*nodes, cells, dense.Matrix.CopyFrom)
	c.matrix.Apply(*nodes, *nodes)
	par.Chunks(len(c.at), 256, func(lo, hi int) {
		var space []float64
		for i := lo; i < hi; i++ {
			sum := dst.Row(rows[i])
			c.eachStretch(i, *nodes, cells, &space, func(weights []float64, x dense.Matrix) {
				if x.Stride == 1 {
					sum[0] += dense.Dot(weights, x.Data[:len(weights)])
				} else {
					dense.Gemv(dense.T, 1, x, weights, 1, sum)
				}
			})
		}
	})
}

// AddToCells adds Γ(cells, points) times the given rows of x, one for each point, to dst.
func (c *Coupling) AddToCells(dst, x dense.Matrix, rows []int) {
	nodes := c.zeros(x.Cols)
	defer c.blocks.Put(nodes)
	var space []float64
	for i := range c.at {
		values := x.Row(rows[i])
		if !slices.ContainsFunc(values, func(v float64) bool { return v != 0 }) {
			continue
		}
		c.eachStretch(i, *nodes, dst, &space, func(weights []float64, sums dense.Matrix) {
			if sums.Stride == 1 {
				dense.Axpy(sums.Data[:len(weights)], values[0], weights)
				return
			}
			for k, w := range weights {
				dense.Axpy(sums.Row(k), w, values)
			}
		})
	}
	c.matrix.Apply(*nodes, *nodes)
	c.eachRow(*nodes, dst, func(nodes, cells dense.Matrix) { cells.AddScaled(1, nodes) })
}

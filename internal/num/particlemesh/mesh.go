package particlemesh

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/par"
)

// order is the nodes along an axis that a point is interpolated from, by quintic B-splines.
const order = 6

// A mesh is equal cubes over the points. A point in the cell of node i takes nodes
// i to i + order − 1 along each axis.
type mesh struct {
	step  float64
	axes  int    // those along which the points differ, which come first
	nodes [3]int // along each axis
	taps  [3]int // order, or 1 on an unused axis

	points []hmatrix.Point // by cell, with x running fastest
	order  []int           // the caller's number for each of them
	first  []int32         // the first point of each cell, then their number
}

// newMesh returns a mesh of about so many nodes, or nil if the points have fewer than two axes.
func newMesh(given []hmatrix.Point, nodes int) *mesh {
	m := &mesh{nodes: [3]int{1, 1, 1}, taps: [3]int{1, 1, 1}}
	points, extent := make([]hmatrix.Point, len(given)), hmatrix.Point{}
	for axis := range extent {
		lo, hi := given[0][axis], given[0][axis]
		for i := range given {
			lo, hi = min(lo, given[i][axis]), max(hi, given[i][axis])
		}
		if hi > lo {
			for i := range given {
				points[i][m.axes] = given[i][axis] - lo
			}
			extent[m.axes], m.taps[m.axes] = hi-lo, order
			m.axes++
		}
	}
	if m.axes < 2 {
		return nil
	}
	for m.step = slices.Max(extent[:]); m.len() < nodes; {
		m.step *= 0.98
		for axis := range m.axes {
			m.nodes[axis] = int(extent[axis]/m.step) + order
		}
	}
	m.sort(points)
	return m
}

func (m *mesh) len() int { return m.nodes[0] * m.nodes[1] * m.nodes[2] }

func (m *mesh) cell(p *hmatrix.Point) int {
	return (int(p[2]/m.step)*m.nodes[1]+int(p[1]/m.step))*m.nodes[0] + int(p[0]/m.step)
}

func (m *mesh) sort(points []hmatrix.Point) {
	m.first, m.order, m.points = make([]int32, m.len()+1), make([]int, len(points)), make([]hmatrix.Point, len(points))
	for i := range points {
		m.first[m.cell(&points[i])+1]++
	}
	for cell := range m.len() {
		m.first[cell+1] += m.first[cell]
	}
	next := slices.Clone(m.first)
	for i := range points {
		at := &next[m.cell(&points[i])]
		m.points[*at], m.order[*at] = points[i], i
		*at++
	}
}

// splines returns the weights of a point's nodes, from its place in its cell.
func splines(t float64) [order]float64 {
	rising := func(t float64) (float64, float64, float64) {
		return t * t * t * t * t / 120, (1 + t*(5+t*(10+t*(10+t*(5-5*t))))) / 120, (26 + t*(50+t*(20+t*(-20+t*(-20+10*t))))) / 120
	}
	var w [order]float64
	w[5], w[4], w[3] = rising(t)
	w[0], w[1], w[2] = rising(1 - t)
	return w
}

// A footing is a point's weights along each axis, and its first node.
type footing struct {
	weights [3][order]float64
	node    int
}

func (m *mesh) footing(f *footing, i int) {
	f.node, f.weights[2][0] = m.cell(&m.points[i]), 1
	for axis := range m.axes {
		u := m.points[i][axis] / m.step
		f.weights[axis] = splines(u - math.Floor(u))
	}
}

// addLine adds weight·from to a line of nodes. A call would take longer than one vector's.
func addLine(to []float64, weight float64, from []float64) {
	if len(to) != order {
		dense.Axpy(to, weight, from)
		return
	}
	a, b := (*[order]float64)(to), (*[order]float64)(from)
	a[0], a[1], a[2] = a[0]+weight*b[0], a[1]+weight*b[1], a[2]+weight*b[2]
	a[3], a[4], a[5] = a[3]+weight*b[3], a[4]+weight*b[4], a[5]+weight*b[5]
}

// spread adds Pᵀ·x to the nodes. Layers of cells reach into the next one, so neighbours take turns.
func (m *mesh) spread(nodes, x dense.Matrix) {
	layer := order * m.len() / m.nodes[m.axes-1]
	for parity := range 2 {
		par.Chunks(m.len(), layer, func(lo, hi int) {
			if lo/layer%2 == parity {
				m.spreadPoints(nodes, x, int(m.first[lo]), int(m.first[hi]))
			}
		})
	}
}

func (m *mesh) spreadPoints(nodes, x dense.Matrix, lo, hi int) {
	var f footing
	line := make([]float64, order*x.Cols)
	for i := lo; i < hi; i++ {
		row := x.Row(i)
		if !slices.ContainsFunc(row, func(v float64) bool { return v != 0 }) {
			continue
		}
		m.footing(&f, i)
		for k, w := range f.weights[0] {
			for j, v := range row {
				line[k*x.Cols+j] = w * v
			}
		}
		for z, wz := range f.weights[2][:m.taps[2]] {
			for y, wy := range &f.weights[1] {
				addLine(nodes.Data[(f.node+(z*m.nodes[1]+y)*m.nodes[0])*x.Cols:][:len(line)], wy*wz, line)
			}
		}
	}
}

// gather adds P·nodes to sum.
func (m *mesh) gather(sum, nodes dense.Matrix) {
	par.Chunks(sum.Rows, 4096, func(lo, hi int) {
		var f footing
		line := make([]float64, order*sum.Cols)
		for i := lo; i < hi; i++ {
			m.footing(&f, i)
			clear(line)
			for z, wz := range f.weights[2][:m.taps[2]] {
				for y, wy := range &f.weights[1] {
					addLine(line, wy*wz, nodes.Data[(f.node+(z*m.nodes[1]+y)*m.nodes[0])*sum.Cols:][:len(line)])
				}
			}
			row := sum.Row(i)
			for k, w := range f.weights[0] {
				for j := range row {
					row[j] += w * line[k*sum.Cols+j]
				}
			}
		}
	})
}

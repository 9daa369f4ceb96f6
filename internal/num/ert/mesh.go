package ert

import (
	"github.com/oed/oed/internal/num/sparse/cholesky"
)

// maxLocal is the most nodes that an element has.
const maxLocal = 27

// A mesh is the product of three axes: x, y and the depth below the ground. Its nodes
// are numbered with x fastest.
type mesh struct {
	axes   [3]axis
	slopes []float64 // the rise of the ground over each span of x
	cells  [3]int    // of the user's grid
	upward bool      // whether the user's last axis points up
}

func (m *mesh) nodes() int { return m.axes[0].nodes * m.axes[1].nodes * m.axes[2].nodes }

func (m *mesh) node(x, y, z int) int { return (z*m.axes[1].nodes+y)*m.axes[0].nodes + x }

func (m *mesh) grid() cholesky.Grid {
	g := cholesky.Grid{Joints: new([3][]int)}
	for i := range m.axes {
		g.Cells[i], g.Joints[i] = m.axes[i].nodes, m.axes[i].joints()
	}
	return g
}

// An element holds its matrices for unit conductivity, each with len(nodes) columns.
// At the wavenumber k its energy is stiffness + k²·mass.
type element struct {
	nodes           []int
	places          [maxLocal][3]int // of its nodes along each axis, from its first
	first           [3]int
	stiffness, mass [maxLocal * maxLocal]float64
}

// eachElement visits the elements that take their conductivity from a user's cell.
func (m *mesh) eachElement(cell int, e *element, visit func()) {
	cx, cy, cz := cell%m.cells[0], cell/m.cells[0]%m.cells[1], cell/m.cells[0]/m.cells[1]
	if m.upward {
		cz = m.cells[2] - 1 - cz
	}
	x, y, z := &m.axes[0], &m.axes[1], &m.axes[2]
	for k := z.starts[cz]; k < z.starts[cz+1]; k++ {
		for j := y.starts[cy]; j < y.starts[cy+1]; j++ {
			for i := x.starts[cx]; i < x.starts[cx+1]; i++ {
				m.fill(e, &x.spans[i], &y.spans[j], &z.spans[k], m.slopes[i])
				visit()
			}
		}
	}
}

// fill computes an element. Under ground of slope s, with d the depth, the squared
// gradient is (∂u/∂x + s·∂u/∂d)² + (∂u/∂y)² + (∂u/∂d)².
func (m *mesh) fill(e *element, x, y, z *span, slope float64) {
	e.nodes, e.first = e.nodes[:0], [3]int{x.node, y.node, z.node}
	for k := range z.degree + 1 {
		for j := range y.degree + 1 {
			for i := range x.degree + 1 {
				e.places[len(e.nodes)] = [3]int{i, j, k}
				e.nodes = append(e.nodes, m.node(x.node+i, y.node+j, z.node+k))
			}
		}
	}
	n := len(e.nodes)
	for a, p := range e.places[:n] {
		for b, q := range e.places[:a+1] {
			mx, my, mz := x.mass[p[0]][q[0]], y.mass[p[1]][q[1]], z.mass[p[2]][q[2]]
			shear := x.mixed[p[0]][q[0]]*z.mixed[q[2]][p[2]] + x.mixed[q[0]][p[0]]*z.mixed[p[2]][q[2]]
			plane := x.stiffness[p[0]][q[0]]*mz + (1+slope*slope)*mx*z.stiffness[p[2]][q[2]] + slope*shear
			stiffness, mass := plane*my+mx*mz*y.stiffness[p[1]][q[1]], mx*my*mz
			e.stiffness[a*n+b], e.stiffness[b*n+a] = stiffness, stiffness
			e.mass[a*n+b], e.mass[b*n+a] = mass, mass
		}
	}
}

// A source is the nodes over which an electrode's current is spread, and from which
// its voltage is read.
type source struct {
	nodes   []int
	weights []float64
}

func (m *mesh) source(at [3]float64) (s source) {
	x0, xs := m.axes[0].shapes(at[0])
	y0, ys := m.axes[1].shapes(at[1])
	z0, zs := m.axes[2].shapes(at[2])
	for k, z := range zs {
		for j, y := range ys {
			for i, x := range xs {
				if w := x * y * z; w != 0 {
					s.nodes, s.weights = append(s.nodes, m.node(x0+i, y0+j, z0+k)), append(s.weights, w)
				}
			}
		}
	}
	return s
}

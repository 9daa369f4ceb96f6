package ert

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/num/dense"
)

// A system is the matrices of a mesh for one field, in compressed rows. A node is
// coupled to a box of others, so the place of an entry needs no search.
type system struct {
	starts          []int
	index           []int32
	stiffness, mass []float64
}

// entries returns the number that a mesh's matrix has.
func (m *mesh) entries() float64 {
	all := 1.0
	for i := range m.axes {
		sum := 0
		for _, near := range m.axes[i].neighbours() {
			sum += near[1] - near[0] + 1
		}
		all *= float64(sum)
	}
	return all
}

func (m *mesh) assemble(ctx context.Context, conductivity []float64) (*system, error) {
	near := [3][][2]int{m.axes[0].neighbours(), m.axes[1].neighbours(), m.axes[2].neighbours()}
	s := &system{starts: make([]int, 1, m.nodes()+1), index: make([]int32, 0, int(m.entries()))}
	for _, z := range near[2] {
		for _, y := range near[1] {
			for _, x := range near[0] {
				s.addRow(m, x, y, z)
			}
		}
	}
	s.stiffness, s.mass = make([]float64, len(s.index)), make([]float64, len(s.index))
	e := new(element)
	for cell, sigma := range conductivity {
		if cell%1024 == 0 && ctx.Err() != nil {
			break
		}
		m.eachElement(cell, e, func() { s.add(e, sigma, &near) })
	}
	return s, ctx.Err()
}

func (s *system) addRow(m *mesh, x, y, z [2]int) {
	for k := z[0]; k <= z[1]; k++ {
		for j := y[0]; j <= y[1]; j++ {
			for i := x[0]; i <= x[1]; i++ {
				s.index = append(s.index, int32(m.node(i, j, k)))
			}
		}
	}
	s.starts = append(s.starts, len(s.index))
}

func (s *system) add(e *element, sigma float64, near *[3][][2]int) {
	n := len(e.nodes)
	for a, p := range e.places[:n] {
		x, y, z := near[0][e.first[0]+p[0]], near[1][e.first[1]+p[1]], near[2][e.first[2]+p[2]]
		width, height := x[1]-x[0]+1, y[1]-y[0]+1
		corner := s.starts[e.nodes[a]] + ((e.first[2]-z[0])*height+e.first[1]-y[0])*width + e.first[0] - x[0]
		for b, q := range e.places[:n] {
			at := corner + (q[2]*height+q[1])*width + q[0]
			s.stiffness[at] += sigma * e.stiffness[a*n+b]
			s.mass[at] += sigma * e.mass[a*n+b]
		}
	}
}

// A shifted is stiffness + k²·mass.
type shifted struct {
	*system
	values []float64
}

func (s *system) at(k float64) shifted {
	if k == 0 {
		return shifted{s, s.stiffness}
	}
	values := slices.Clone(s.stiffness)
	dense.Axpy(values, k*k, s.mass)
	return shifted{s, values}
}

func (s shifted) Row(i int) (index []int32, value []float64) {
	lo, hi := s.starts[i], s.starts[i+1]
	return s.index[lo:hi], s.values[lo:hi]
}

package physics

import (
	"errors"
	"math"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A mesh is a grid as the models see it. An unused axis has one cell of width 1.
type mesh struct {
	dim    int
	cells  [3]int
	stride [3]int // the step in a cell's index along each axis
	width  [3]float64
	lo, hi prior.Point
}

// A position is a point in cell units: cell i spans [i, i+1] along each axis.
// Working in them keeps map coordinates from costing digits.
type position [3]float64

func newMesh(g *prior.Grid) (*mesh, error) {
	if g == nil || g.Dim() == 0 {
		return nil, errors.New("the model needs a grid from prior.NewGrid")
	}
	if g.Len() > math.MaxInt32 {
		return nil, fault.Key("domain.cells", "%d cells are more than the limit of %d", g.Len(), math.MaxInt32)
	}
	m := &mesh{dim: g.Dim(), cells: g.Cells(), width: g.Spacing()}
	m.lo, m.hi = g.Bounds()
	m.stride = [3]int{1, m.cells[0], m.cells[0] * m.cells[1]}
	for axis := m.dim; axis < len(m.width); axis++ {
		m.width[axis] = 1
	}
	return m, nil
}

func (m *mesh) len() int { return m.stride[2] * m.cells[2] }

// cell returns the place of a cell along each axis.
func (m *mesh) cell(index int) [3]int {
	return [3]int{index % m.cells[0], index / m.stride[1] % m.cells[1], index / m.stride[2]}
}

// rounding returns, in cell widths, how far rounding can move a coordinate.
func (m *mesh) rounding(axis int) float64 {
	return 0x1p-51 * max(math.Abs(m.lo[axis]), math.Abs(m.hi[axis])) / m.width[axis]
}

// overhang is how far a site may lie outside the domain, relative to its size,
// and still count as on the boundary.
const overhang = 1e-6

// locate returns the position of p, and whether it is in the domain.
func (m *mesh) locate(p prior.Point) (position, bool) {
	var at position
	for axis := range m.dim {
		n := float64(m.cells[axis])
		u, slack := (p[axis]-m.lo[axis])/m.width[axis], overhang*n+m.rounding(axis)
		if !(u >= -slack && u <= n+slack) {
			return at, false
		}
		at[axis] = min(max(u, 0), n)
	}
	return at, true
}

func (m *mesh) locateAll(kind string, sites []prior.Point) ([]position, error) {
	all := make([]position, len(sites))
	for i, site := range sites {
		var inside bool
		if all[i], inside = m.locate(site); !inside {
			return nil, fault.New("%s %d at %.10g is outside the domain, which runs from %.10g to %.10g",
				kind, i+1, site[:m.dim], m.lo[:m.dim], m.hi[:m.dim])
		}
	}
	return all, nil
}

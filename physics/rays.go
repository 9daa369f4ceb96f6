package physics

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
)

// Rays returns straight-ray tomography: each measurement is the integral of the
// field along the line from its source to its receiver, such as a travel time
// through a field of slowness.
//
// The Jacobian holds the exact length of each ray in each cell. A ray that runs
// along a face, to within 10⁻⁸ of a cell's width, is shared equally by the cells
// that meet there; on the boundary it all goes to the cell inside.
func Rays(g *prior.Grid, s Survey) (Model, error) {
	m, err := newMesh(g)
	if err != nil {
		return nil, err
	}
	sources, receivers, err := s.locate(m)
	if err != nil {
		return nil, err
	}
	pairs := slices.Clone(s.Pairs)
	rayOf := func(i int) ray { return m.ray(sources[pairs[i][0]], receivers[pairs[i][1]]) }
	room, entries := make([]int, len(pairs)), 0.0
	for i := range room {
		r := rayOf(i)
		room[i] = r.room()
		entries += float64(room[i])
	}
	what := fmt.Sprintf("tracing %d rays through %d cells", len(pairs), m.len())
	if err := memory.Check("domain.cells", what, entries*sparse.EntryBytes); err != nil {
		return nil, err
	}
	return &linear{build: func(ctx context.Context) (prior.Operator, error) {
		return sparse.Build(ctx, m.len(), room, func(i int, cells []int32, lengths []float64) int {
			r := rayOf(i)
			return r.trace(cells, lengths)
		})
	}}, nil
}

const (
	onFace = 1e-8  // in cell widths, the distance at which a ray runs along a face
	sliver = 1e-13 // the share of a ray that rounding can leave in a cell whose corner it only touches
)

// A ray is a line through a mesh, from t = 0 to t = 1.
type ray struct {
	length float64
	axes   [3]course
}

// A course is a ray's progress along one axis.
type course struct {
	from, pace float64 // the position at t = 0, and the change in t for each unit of it
	cell, last int     // the ray is in cell, and ends in last
	step       int     // +1 or -1
	stride     int     // of the mesh
	shared     bool    // the ray runs along the face between cell and the one above
}

// ray lays out the line between two positions, so that it never descends along
// the slowest axis.
func (m *mesh) ray(from, to position) ray {
	if slowest := m.dim - 1; to[slowest] < from[slowest] {
		from, to = to, from
	}
	var r ray
	for axis := range m.dim {
		r.length = math.Hypot(r.length, (to[axis]-from[axis])*m.width[axis])
		r.axes[axis] = m.course(axis, from[axis], to[axis])
	}
	return r
}

func (m *mesh) course(axis int, from, to float64) course {
	n, near := m.cells[axis], max(onFace, m.rounding(axis))
	c := course{from: from, pace: 1 / (to - from), step: 1, stride: m.stride[axis]}
	switch face := math.Round(from); {
	case math.Abs(from-face) <= near && math.Abs(to-face) <= near:
		c.cell = max(int(face)-1, 0)
		c.last, c.shared = c.cell, face > 0 && int(face) < n
	case to >= from:
		c.cell, c.last = int(from), int(math.Ceil(to))-1
	default:
		c.cell, c.last, c.step = int(math.Ceil(from))-1, int(to), -1
	}
	return c
}

// exit returns the t at which the ray passes into the next cell along this axis.
func (c *course) exit() float64 {
	if c.cell == c.last {
		return math.Inf(1)
	}
	return (float64(c.cell+(c.step+1)/2) - c.from) * c.pace
}

// room returns a bound on the number of cells that the ray touches.
func (r *ray) room() int {
	cells, copies := 1, 1
	for _, c := range r.axes {
		cells += (c.last - c.cell) * c.step
		if c.shared {
			copies *= 2
		}
	}
	return cells * copies
}

// trace writes the cells that the ray touches and its length in each, and returns
// their number. It uses the ray up.
func (r *ray) trace(cells []int32, lengths []float64) int {
	n := r.walk(cells, lengths)
	r.ascend(cells[:n], lengths[:n])
	for _, c := range r.axes {
		if !c.shared {
			continue
		}
		for k := range n {
			lengths[k] /= 2
			cells[n+k], lengths[n+k] = cells[k]+int32(c.stride), lengths[k]
		}
		n *= 2
	}
	return n
}

// walk follows the ray from face to face.
func (r *ray) walk(cells []int32, lengths []float64) int {
	var exits [3]float64
	cell := 0
	for axis := range r.axes {
		c := &r.axes[axis]
		exits[axis] = c.exit()
		cell += c.cell * c.stride
	}
	for n, entered := 0, 0.0; ; {
		axis := 0
		if exits[1] < exits[axis] {
			axis = 1
		}
		if exits[2] < exits[axis] {
			axis = 2
		}
		if left := min(exits[axis], 1); left-entered > sliver {
			cells[n], lengths[n] = int32(cell), (left-entered)*r.length
			n, entered = n+1, left
		}
		if exits[axis] >= 1 {
			return n
		}
		c := &r.axes[axis]
		c.cell += c.step
		cell += c.step * c.stride
		exits[axis] = c.exit()
	}
}

// ascend puts the cells of a walk in ascending order, far faster than a sort: from
// the slowest axis to the fastest, it turns round each stretch that descends.
func (r *ray) ascend(cells []int32, lengths []float64) {
	turned := 1
	for axis := len(r.axes) - 2; axis >= 0; axis-- {
		layer := int32(r.axes[axis+1].stride)
		if layer == 0 || r.axes[axis].step == turned {
			continue
		}
		turned = -turned
		for lo, hi := 0, 0; lo < len(cells); lo = hi {
			base := cells[lo] / layer * layer
			for hi < len(cells) && cells[hi] >= base && cells[hi]-base < layer {
				hi++
			}
			slices.Reverse(cells[lo:hi])
			slices.Reverse(lengths[lo:hi])
		}
	}
}

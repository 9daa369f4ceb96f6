package eikonal

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/par"
)

const (
	rim = 2 // layers of nodes round the lattice, so that no stencil leaves the arrays

	// fewNodes is the size up to which a coarse grid's cells are divided.
	fewNodes = 40_000
	// manyNodes is the size up to which the cells of a rough field are halved.
	manyNodes = 4_000_000
)

// A lattice is the nodes on which times are marched: the corners of the cells, or
// of their halves or quarters. It is square in the frame, since marching on a
// sheared grid would not be causal. Under a surface it covers the domain's
// bounding box, and the nodes in use reach just past the ground and the bottom.
type lattice struct {
	dim               int
	count, stride     [3]int // the rim included
	first             vec    // the position of node 0
	spacing, perWidth vec
	nodes             float64 // their number, which may be too large to make
}

// latticeFor returns the lattice for a field, or with nil for a smooth one.
//
// Corners alone blur a thin fast layer, and its wave would seem to come later than
// it does. So cells are halved along each axis on which the field is rough, the
// last first.
func latticeFor(f *frame, field []float64) lattice {
	each := 4.0
	for each > 1 && float64(f.cells[0]*f.cells[1]*f.cells[2])*math.Pow(each, float64(f.dim)) > fewNodes {
		each /= 2
	}
	parts := [3]float64{each, each, each}
	l := newLattice(f, parts)
	for axis := f.dim - 1; axis >= 0 && each == 1; axis-- {
		if 2*l.nodes <= manyNodes && rough(field, f.cells, axis) {
			parts[axis] = 2
			l = newLattice(f, parts)
		}
	}
	return l
}

// rough reports whether any cell's velocity stands 3% off the mean of its two
// neighbours along an axis.
func rough(field []float64, cells [3]int, axis int) bool {
	const most = 0.03
	stride := [3]int{1, cells[0], cells[0] * cells[1]}[axis]
	for block := range slices.Chunk(field, stride*cells[axis]) {
		for i := stride; i < len(block)-stride; i++ {
			if math.Abs(block[i]-(block[i-stride]+block[i+stride])/2) > most {
				return true
			}
		}
	}
	return false
}

// newLattice divides each cell into so many parts along each axis.
func newLattice(f *frame, parts [3]float64) lattice {
	l := lattice{dim: f.dim, count: [3]int{1, 1, 1}, perWidth: f.perWidth.times(vecOf(parts)), nodes: 1}
	var first, spacing [3]float64
	for axis := range f.dim {
		spacing[axis] = 1 / l.perWidth.array()[axis]
		steps := parts[axis] * float64(f.cells[axis])
		if axis == 1 && f.surface != nil {
			low, high := f.surface.Span(f.origin.x, f.origin.x+f.size.x)
			first[axis], steps = -high, steps+math.Ceil((high-low)/spacing[axis])
		}
		first[axis] -= rim * spacing[axis]
		l.count[axis], l.stride[axis] = int(steps)+1+2*rim, int(l.nodes)
		l.nodes *= steps + 1 + 2*rim
	}
	l.first, l.spacing = vecOf(first), vecOf(spacing)
	return l
}

// position returns where a node is.
func (l *lattice) position(node int) vec {
	row, i := uint32(node)/uint32(l.count[0]), uint32(node)%uint32(l.count[0])
	if l.dim == 2 {
		return vec{l.first.x + float64(i)*l.spacing.x, l.first.y + float64(row)*l.spacing.y, 0}
	}
	j, k := row%uint32(l.count[1]), row/uint32(l.count[1])
	return l.first.add(1, l.spacing.times(vec{float64(i), float64(j), float64(k)}))
}

// locate returns the first corner of the lattice's box that holds p, or is
// nearest, and p's place in it, from 0 to 1.
func (l *lattice) locate(p vec) (corner int, within vec) {
	along := func(steps float64, count int) (int, float64) {
		last := float64(count - 1 - 2*rim)
		steps = limit(steps-rim, last)
		i := int(limit(steps, last-1))
		return i + rim, steps - float64(i)
	}
	steps := p.minus(l.first).times(l.perWidth)
	i, u := along(steps.x, l.count[0])
	j, v := along(steps.y, l.count[1])
	if l.dim == 2 {
		return i + j*l.stride[1], vec{x: u, y: v}
	}
	k, w := along(steps.z, l.count[2])
	return i + j*l.stride[1] + k*l.stride[2], vec{u, v, w}
}

// corner returns corner c, of 2^dim, of the box that starts at a node.
func (l *lattice) corner(first, c int) int {
	return first + c&1 + c>>1&1*l.stride[1] + c>>2*l.stride[2]
}

// sample returns the slowness at each node, which is 0 at those not in use.
func (l *lattice) sample(ctx context.Context, m *medium) ([]float64, error) {
	slowness := make([]float64, int(l.nodes))
	from, to := l.band(m.frame)
	return slowness, par.For(ctx, l.count[1]*l.count[2], func(row int) error {
		j, k := row%l.count[1], row/l.count[1]
		if l.dim == 3 && (k < rim || k >= l.count[2]-rim) {
			return nil
		}
		var s sample
		for i := rim; i < l.count[0]-rim; i++ {
			if node := row*l.count[0] + i; j >= from[i] && j <= to[i] {
				m.probe(&s, l.position(node))
				slowness[node] = s.slowness
			}
		}
		return nil
	})
}

// band returns, for each x, the first and the last node in use along y: the
// corners of all the boxes that the domain touches.
func (l *lattice) band(f *frame) (from, to []int) {
	from, to = make([]int, l.count[0]), make([]int, l.count[0])
	for i := range from {
		from[i], to[i] = rim, l.count[1]-1-rim
		if f.surface != nil {
			x := f.origin.x + l.position(i).x
			low, high := f.surface.Span(x-l.spacing.x, x+l.spacing.x)
			from[i] = max(from[i], int(math.Floor((-high-l.first.y)*l.perWidth.y-1e-6)))
			to[i] = min(to[i], int(math.Ceil((f.size.y-low-l.first.y)*l.perWidth.y+1e-6)))
		}
	}
	return from, to
}

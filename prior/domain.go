package prior

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/fault"
)

// Point is a position. Its unused axes are 0.
type Point [3]float64

// Domain places the unknowns in space.
type Domain interface {
	// Len returns the number of unknowns.
	Len() int
	// Dim returns the number of axes in use.
	Dim() int
	// At returns the position of unknown i.
	At(i int) Point
	// Bounds returns the corners of the bounding box.
	Bounds() (lo, hi Point)
}

// Grid is a box of equal cells with an unknown at the centre of each. They are
// numbered with x running fastest, then y, then z.
type Grid struct {
	dim          int
	origin, size Point
	cells        [3]int
}

// NewGrid returns a grid in two or three dimensions, whose lower corner is
// origin (nil is 0). It refuses a grid too large for memory.
func NewGrid(origin, size []float64, cells []int) (*Grid, error) {
	dim := len(size)
	switch {
	case dim != 2 && dim != 3:
		return nil, fault.Key("domain.size", "needs 2 or 3 values, got %d", dim)
	case len(cells) != dim:
		return nil, fault.Key("domain.cells", "needs %d values as size has, got %d", dim, len(cells))
	case len(origin) != 0 && len(origin) != dim:
		return nil, fault.Key("domain.origin", "needs %d values as size has, got %d", dim, len(origin))
	}
	g := &Grid{dim: dim, cells: [3]int{1, 1, 1}}
	copy(g.origin[:], origin)
	copy(g.size[:], size)
	copy(g.cells[:], cells)
	for axis := range dim {
		if err := g.checkAxis(axis); err != nil {
			return nil, err
		}
	}
	if err := checkGridMemory(g.cells); err != nil {
		return nil, err
	}
	return g, nil
}

func (g *Grid) checkAxis(axis int) error {
	origin, size, cells := g.origin[axis], g.size[axis], g.cells[axis]
	switch {
	case !finite(origin):
		return fault.Key("domain.origin", "must be finite, got %g", origin)
	case !positive(size) || !finite(origin+size):
		return fault.Key("domain.size", "must be positive and finite, got %g", size)
	case cells < 1:
		return fault.Key("domain.cells", "must be at least 1, got %d", cells)
	case origin+size/float64(cells)/2 == origin:
		return fault.Key("domain.size", "cells of %g are too small to tell apart at an origin of %g", size/float64(cells), origin)
	}
	return nil
}

// Len returns the number of cells.
func (g *Grid) Len() int { return g.cells[0] * g.cells[1] * g.cells[2] }

// Dim returns 2 or 3.
func (g *Grid) Dim() int { return g.dim }

// Cells returns the number of cells along each axis, 1 on an unused axis.
func (g *Grid) Cells() [3]int { return g.cells }

// Spacing returns the size of a cell, 0 on an unused axis.
func (g *Grid) Spacing() Point {
	var spacing Point
	for axis := range g.dim {
		spacing[axis] = g.size[axis] / float64(g.cells[axis])
	}
	return spacing
}

// At returns the centre of cell i.
func (g *Grid) At(i int) Point {
	var at Point
	for axis := range g.dim {
		n := g.cells[axis]
		at[axis] = g.origin[axis] + (float64(i%n)+0.5)*g.size[axis]/float64(n)
		i /= n
	}
	return at
}

// Bounds returns the outer corners of the grid.
func (g *Grid) Bounds() (lo, hi Point) {
	for axis := range g.dim {
		hi[axis] = g.origin[axis] + g.size[axis]
	}
	return g.origin, hi
}

// Points is a domain of scattered unknowns, such as the cell centres of a mesh.
// Several may share a position. Positions that differ only by rounding, some
// 10⁻¹⁴ of the largest coordinate, are the same.
type Points struct {
	dim    int
	at     []Point
	own    int // those given to NewPoints
	lo, hi Point
	grain  float64       // the step to which positions are rounded
	first  map[Point]int // the first unknown at each rounded position
}

// grainOf returns the distance within which a domain's coordinates differ only by rounding.
func grainOf(d Domain) float64 {
	const rounding = 1e-14
	lo, hi := d.Bounds()
	return cmp.Or(rounding*max(-slices.Min(lo[:]), slices.Max(hi[:])), rounding)
}

// NewPoints returns a domain with an unknown at each position. With dim 0 the
// unknowns have no coordinates, and only their number matters.
func NewPoints(dim int, at []Point) (*Points, error) {
	if dim < 0 || dim > 3 {
		return nil, fault.Key("domain.file", "points have at most 3 coordinates, got %d", dim)
	}
	if len(at) == 0 {
		return nil, fault.Key("domain.file", "the domain has no points")
	}
	p := &Points{dim: dim, own: len(at), at: make([]Point, len(at)), first: make(map[Point]int, len(at))}
	for i := range at {
		p.at[i] = p.project(at[i])
	}
	p.lo, p.hi = p.at[0], p.at[0]
	for i, point := range p.at {
		for axis, v := range point {
			if !finite(v) {
				return nil, fault.Key("domain.file", "point %d has the coordinate %g, which is not finite", i+1, v)
			}
			p.lo[axis], p.hi[axis] = min(p.lo[axis], v), max(p.hi[axis], v)
		}
	}
	p.grain = grainOf(p)
	for i, point := range slices.Backward(p.at) {
		p.first[p.round(point)] = i
	}
	return p, nil
}

// project clears the unused axes.
func (p *Points) project(at Point) Point {
	clear(at[p.dim:])
	return at
}

// round returns a position in whole grains.
func (p *Points) round(at Point) (grains Point) {
	for axis := range p.dim {
		grains[axis] = math.Round(at[axis] / p.grain)
	}
	return grains
}

// With returns p followed by those of the extra positions that it lacks, once
// each. The bounds stay those of p, and so does the meaning of the drift.
func (p *Points) With(extra []Point) *Points {
	q := *p
	q.at, q.first = slices.Clone(p.at), maps.Clone(p.first)
	for _, at := range extra {
		if _, ok := q.Index(at); !ok {
			q.first[q.round(at)] = len(q.at)
			q.at = append(q.at, q.project(at))
		}
	}
	return &q
}

// Index returns the first unknown that lies at a position.
func (p *Points) Index(at Point) (int, bool) {
	centre, steps := p.round(at), [...]float64{0, -1, 1}
	for _, dz := range steps[:1+2*(p.dim/3)] {
		for _, dy := range steps {
			for _, dx := range steps {
				if i, ok := p.first[Point{centre[0] + dx, centre[1] + dy, centre[2] + dz}]; ok {
					return i, true
				}
			}
		}
	}
	return 0, false
}

// Len returns the number of points.
func (p *Points) Len() int { return len(p.at) }

// Dim returns the number of coordinates, from 0 to 3.
func (p *Points) Dim() int { return p.dim }

// At returns point i.
func (p *Points) At(i int) Point { return p.at[i] }

// Bounds returns the corners of the smallest box around the points given to
// [NewPoints].
func (p *Points) Bounds() (lo, hi Point) { return p.lo, p.hi }

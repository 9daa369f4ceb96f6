// Package region holds the areas that a scenario names: boxes, polygons, and
// the layers and masks of a GIS.
//
// A region is closed: a point on an edge, that of a hole too, is inside. So is a
// point that misses the edge only by rounding. A region with two axes ignores the
// third coordinate, which makes it a vertical prism in a 3-D domain.
package region

import (
	"math"
	"slices"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// rounding is the distance from an edge, relative to the size of the
// coordinates, within which a point is on it.
const rounding = 1e-14

// A Region is a box, or a union of polygons that may have holes.
type Region struct {
	dim      int
	lo, hi   prior.Point
	slack    prior.Point // the rounding along each axis
	polygons []polygon   // nil for a box
}

// Box returns the box between two opposite corners, of two or three values each.
func Box(a, b []float64) (Region, error) {
	if len(a) != len(b) || len(a) < 2 || len(a) > 3 {
		return Region{}, fault.New("a box's corners need two values each or three each, not %d and %d", len(a), len(b))
	}
	if !finite(a) || !finite(b) {
		return Region{}, fault.New("a box's corners must be finite")
	}
	r := Region{dim: len(a)}
	for axis := range a {
		r.setExtent(axis, min(a[axis], b[axis]), max(a[axis], b[axis]))
	}
	return r, nil
}

// Polygon returns the area within a ring of vertices, each x and y. The ring may
// run either way, and need not repeat its first vertex.
func Polygon(vertices [][]float64) (Region, error) {
	ring := make(orb.Ring, len(vertices))
	for i, vertex := range vertices {
		if len(vertex) != 2 {
			return Region{}, fault.New("vertex %d of the polygon has %d values; it needs x and y (in 3-D, a polygon spans all depths)", i+1, len(vertex))
		}
		ring[i] = orb.Point(vertex)
	}
	return union([]orb.Polygon{{ring}})
}

func union(shapes []orb.Polygon) (Region, error) {
	r := Region{dim: 2}
	for _, shape := range shapes {
		p, err := newPolygon(shape)
		if err != nil {
			return Region{}, err
		}
		r.polygons = append(r.polygons, p)
	}
	bound := r.polygons[0].bound
	for _, p := range r.polygons {
		bound = bound.Union(p.bound)
	}
	for axis := range r.dim {
		r.setExtent(axis, bound.Min[axis], bound.Max[axis])
	}
	return r, nil
}

func (r *Region) setExtent(axis int, lo, hi float64) {
	r.lo[axis], r.hi[axis], r.slack[axis] = lo, hi, rounding*max(math.Abs(lo), math.Abs(hi))
}

func finite(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return math.IsNaN(v) || math.IsInf(v, 0) })
}

// Dim returns the number of axes that bound the region: 3 for a 3-D box, else 2.
func (r Region) Dim() int { return r.dim }

// Bounds returns the corners of the least box around the region.
func (r Region) Bounds() (lo, hi prior.Point) { return r.lo, r.hi }

// Contains reports whether a point is inside the region or on its edge.
func (r Region) Contains(p prior.Point) bool {
	for axis := range r.dim {
		if !(p[axis] >= r.lo[axis]-r.slack[axis] && p[axis] <= r.hi[axis]+r.slack[axis]) {
			return false
		}
	}
	if r.polygons == nil {
		return r.dim > 0
	}
	slack := max(r.slack[0], r.slack[1])
	return slices.ContainsFunc(r.polygons, func(shape polygon) bool { return shape.contains(orb.Point{p[0], p[1]}, slack) })
}

// Outlines returns the edges in x and y, those of holes too, as rings that end on
// their first vertex.
func (r Region) Outlines() [][][2]float64 {
	if r.polygons == nil {
		return [][][2]float64{{{r.lo[0], r.lo[1]}, {r.hi[0], r.lo[1]}, {r.hi[0], r.hi[1]}, {r.lo[0], r.hi[1]}, {r.lo[0], r.lo[1]}}}
	}
	var outlines [][][2]float64
	for _, shape := range r.polygons {
		for _, ring := range shape.rings {
			outline := make([][2]float64, len(ring))
			for i, vertex := range ring {
				outline[i] = vertex
			}
			outlines = append(outlines, outline)
		}
	}
	return outlines
}

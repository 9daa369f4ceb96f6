package raster

import (
	"math"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/sys/fault"
)

// Limits on a mask.
const (
	maxMaskPixels = 100_000_000
	maxMaskEdges  = 2_000_000
)

// The directions of an edge, each a turn to the right from the one before.
var steps = [4][2]int{{1, 0}, {0, 1}, {-1, 0}, {0, -1}}

// Outline returns the rings around the pixels whose value is neither 0 nor missing.
// Holes run the other way round.
func (r *Raster) Outline() (orb.Polygon, error) {
	if r.Cols*r.Rows > maxMaskPixels {
		return nil, fault.At(r.Path, 0, "%d by %d pixels are too many for a mask; clip the raster, or turn it into polygons", r.Cols, r.Rows)
	}
	inside := make([]bool, r.Cols*r.Rows)
	for i := range inside {
		inside[i] = math.Abs(r.pixel(i%r.Cols, i/r.Cols)) > 0
	}
	if r.err != nil {
		return nil, r.err
	}
	edges := r.edges(inside)
	if len(edges) > maxMaskEdges {
		return nil, fault.At(r.Path, 0, "the mask is too ragged: its outline is more than %d pixels long", maxMaskEdges)
	}
	unused := make(map[edge]bool, len(edges))
	for _, e := range edges {
		unused[e] = true
	}
	var rings orb.Polygon
	for _, e := range edges {
		if unused[e] {
			rings = append(rings, r.follow(e, unused))
		}
	}
	return rings, nil
}

// An edge leaves a corner of the pixels, with the inside to its right.
type edge struct{ col, row, direction int }

// edges stops once there are too many.
func (r *Raster) edges(inside []bool) (all []edge) {
	at := func(col, row int) bool {
		return col >= 0 && col < r.Cols && row >= 0 && row < r.Rows && inside[row*r.Cols+col]
	}
	for i := 0; i < len(inside) && len(all) <= maxMaskEdges; i++ {
		col, row := i%r.Cols, i/r.Cols
		for e := (edge{col, row, 0}); inside[i] && e.direction < 4; e = e.next(e.direction + 1) {
			if left := steps[(e.direction+3)%4]; !at(col+left[0], row+left[1]) {
				all = append(all, e)
			}
		}
	}
	return all
}

func (e edge) next(direction int) edge {
	return edge{e.col + steps[e.direction][0], e.row + steps[e.direction][1], direction}
}

// follow returns the ring of an edge. Long runs keep a vertex now and then, as a
// projection bends them.
func (r *Raster) follow(e edge, unused map[edge]bool) (ring orb.Ring) {
	const longest = 32
	for before, run := -1, 0; unused[e]; run++ {
		if e.direction != before || run == longest {
			ring, run = append(ring, r.corner(e.col, e.row)), 0
		}
		delete(unused, e)
		before = e.direction
		for _, turn := range []int{1, 0, 3} {
			if next := e.next((before + turn) % 4); unused[next] {
				e = next
				break
			}
		}
	}
	return ring
}

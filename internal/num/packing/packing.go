// Package packing picks points that keep their distance from each other.
//
// The problem, an independent set in a disk graph, is hard in general. Find
// tries sweeps, which settle points on a line and most lattices, then an
// exhaustive search, which settles small sets either way, then a local search.
package packing

import (
	"cmp"
	"slices"

	"github.com/oed/oed/prior"
)

// slack lets points whose distance equals the spacing pass despite rounding.
const slack = 1e-9

// Distance2 returns the squared distance between two points.
func Distance2(a, b prior.Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// Apart reports whether two points are at least spacing apart.
func Apart(a, b prior.Point, spacing float64) bool {
	return Distance2(a, b) >= spacing*spacing*(1-slack)
}

// Find looks for want points that are pairwise Apart, and returns their indices.
// Failing that it returns the most that it found, and whether it has proved that
// there is no such set. Effort bounds the distances computed after the sweeps.
func Find(points []prior.Point, spacing float64, want, effort int) (found []int, impossible bool) {
	f := finder{points: points, spacing: spacing, want: want}
	order := make([]int, len(points))
	for i := range order {
		order[i] = i
	}
	if f.sweep(order) {
		return f.best, false
	}
	for axis := range 3 {
		f.sortAlong(order, axis)
		if f.sweep(order) {
			return f.best, false
		}
	}
	f.effort = effort / 2
	if f.extend(nil, order) {
		return f.best, false
	}
	if f.effort > 0 {
		return f.best, true
	}
	f.effort = effort / 2
	f.wander()
	return f.best, false
}

type finder struct {
	points  []prior.Point
	spacing float64
	want    int
	effort  int   // distances still to spend
	best    []int // the largest packing so far
}

func (f *finder) clash(i, j int) bool {
	f.effort--
	return !Apart(f.points[i], f.points[j], f.spacing)
}

// keep notes a packing, and reports whether it is large enough.
func (f *finder) keep(packed []int) bool {
	if len(packed) > len(f.best) {
		f.best = slices.Clone(packed)
	}
	return len(packed) >= f.want
}

func (f *finder) sortAlong(order []int, axis int) {
	second, third := (axis+1)%3, (axis+2)%3
	slices.SortFunc(order, func(i, j int) int {
		a, b := f.points[i], f.points[j]
		return cmp.Or(cmp.Compare(a[axis], b[axis]), cmp.Compare(a[second], b[second]), cmp.Compare(a[third], b[third]), i-j)
	})
}

// sweep takes each point in turn that clashes with none taken before.
func (f *finder) sweep(order []int) bool {
	var packed []int
	for _, i := range order {
		if len(packed) >= f.want {
			break
		}
		if !slices.ContainsFunc(packed, func(j int) bool { return f.clash(i, j) }) {
			packed = append(packed, i)
		}
	}
	return f.keep(packed)
}

// extend completes packed from the open points, which clash with none of it, by
// branch and bound. Some largest packing holds the first open point or one that
// clashes with it, so only those are branched on.
func (f *finder) extend(packed, open []int) bool {
	if f.keep(packed) {
		return true
	}
	left := slices.Clone(open)
	for _, i := range open {
		if i != open[0] && !f.clash(i, open[0]) {
			continue
		}
		if f.effort <= 0 || !f.mayHold(left, f.want-len(packed)) {
			return false
		}
		left = slices.DeleteFunc(left, func(j int) bool { return j == i })
		rest := slices.DeleteFunc(slices.Clone(left), func(j int) bool { return f.clash(i, j) })
		if f.extend(append(packed, i), rest) {
			return true
		}
	}
	return false
}

// mayHold is false if the points fall into fewer than need groups within which
// all clash, since a packing takes at most one from each.
func (f *finder) mayHold(open []int, need int) bool {
	var groups [][]int
	for _, i := range open {
		g := slices.IndexFunc(groups, func(group []int) bool {
			return !slices.ContainsFunc(group, func(j int) bool { return !f.clash(i, j) })
		})
		if g >= 0 {
			groups[g] = append(groups[g], i)
		} else {
			groups = append(groups, []int{i})
		}
		if len(groups) >= need || f.effort <= 0 {
			return true
		}
	}
	return false
}

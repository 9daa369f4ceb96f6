package cover

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/prior"
)

// leafSize is the most points of a box that is not split.
const leafSize = 8

// An Index finds the nearest of n points in about log n steps. It is a k-d tree
// that can pass over points, which gonum's cannot.
type Index struct {
	points []prior.Point
	order  []int
	boxes  []box // the root first
}

// A box bounds the points order[from:to]. Unless it is a leaf, its first half
// comes next in the list and its second half at second.
type box struct {
	lo, hi           prior.Point
	from, to, second int
}

// NewIndex indexes points, which must not change afterwards.
func NewIndex(points []prior.Point) *Index {
	x := &Index{points: points, order: make([]int, len(points))}
	for i := range x.order {
		x.order[i] = i
	}
	if len(points) > 0 {
		x.split(0, len(points))
	}
	return x
}

func (x *Index) split(from, to int) {
	part, self := x.order[from:to], len(x.boxes)
	lo, hi := bounds(part, func(i int) prior.Point { return x.points[i] })
	x.boxes = append(x.boxes, box{lo: lo, hi: hi, from: from, to: to})
	if len(part) <= leafSize {
		return
	}
	axis := widest(lo, hi)
	slices.SortFunc(part, func(a, b int) int { return cmp.Compare(x.points[a][axis], x.points[b][axis]) })
	x.split(from, (from+to)/2)
	x.boxes[self].second = len(x.boxes)
	x.split((from+to)/2, to)
}

// Nearest returns the point nearest to a position, the first of any that tie, or
// -1. Unless accept is nil, only the points that it accepts count.
func (x *Index) Nearest(at prior.Point, accept func(i int) bool) int {
	q := query{Index: x, at: at, accept: accept, nearest: -1, least: math.Inf(1)}
	if len(x.boxes) > 0 {
		q.visit(0)
	}
	return q.nearest
}

type query struct {
	*Index
	at      prior.Point
	accept  func(int) bool
	nearest int
	least   float64 // its squared distance
}

func (q *query) visit(k int) {
	b := &q.boxes[k]
	if b.second == 0 {
		for _, i := range q.order[b.from:b.to] {
			d := packing.Distance2(q.at, q.points[i])
			if (d < q.least || d == q.least && i < q.nearest) && (q.accept == nil || q.accept(i)) {
				q.nearest, q.least = i, d
			}
		}
		return
	}
	near, far := k+1, b.second
	toNear, toFar := q.reach(near), q.reach(far)
	if toFar < toNear {
		near, far, toNear, toFar = far, near, toFar, toNear
	}
	if toNear <= q.least {
		q.visit(near)
	}
	if toFar <= q.least {
		q.visit(far)
	}
}

// reach returns the squared distance to a box.
func (q *query) reach(k int) float64 {
	b, inside := &q.boxes[k], q.at
	for axis, x := range inside {
		if x < b.lo[axis] {
			inside[axis] = b.lo[axis]
		} else if x > b.hi[axis] {
			inside[axis] = b.hi[axis]
		}
	}
	return packing.Distance2(q.at, inside)
}

// bounds returns the corners of the box around at least one thing.
func bounds[T any](things []T, place func(T) prior.Point) (lo, hi prior.Point) {
	lo = place(things[0])
	hi = lo
	for _, thing := range things {
		for axis, x := range place(thing) {
			lo[axis], hi[axis] = min(lo[axis], x), max(hi[axis], x)
		}
	}
	return lo, hi
}

// widest returns the first of the axes along which a box is longest.
func widest(lo, hi prior.Point) (axis int) {
	for a := range lo {
		if hi[a]-lo[a] > hi[axis]-lo[axis] {
			axis = a
		}
	}
	return axis
}

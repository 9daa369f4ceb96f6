package hmatrix

import (
	"cmp"
	"slices"
)

// A box is aligned with the axes.
type box struct{ lo, hi Point }

// span returns the least and the greatest squared distance between two boxes.
func (b box) span(c box) (least, greatest float64) {
	for axis := range b.lo {
		near := max(0, b.lo[axis]-c.hi[axis], c.lo[axis]-b.hi[axis])
		far := max(b.hi[axis]-c.lo[axis], c.hi[axis]-b.lo[axis])
		least, greatest = least+near*near, greatest+far*far
	}
	return least, greatest
}

func (b box) squaredDiameter() float64 { return squaredDistance(&b.lo, &b.hi) }

// A cluster is a run of points in the tree's order.
type cluster struct {
	box
	start, end int
	halves     []*cluster // none in a leaf
}

func (c *cluster) size() int { return c.end - c.start }

// newCluster sorts order[start:end] into a tree, halving each cluster across its
// longest side until it has at most leaf points.
func newCluster(points []Point, order []int, start, end, leaf int) *cluster {
	members := order[start:end]
	c := &cluster{box: box{points[members[0]], points[members[0]]}, start: start, end: end}
	for _, i := range members {
		for axis, v := range points[i] {
			c.lo[axis], c.hi[axis] = min(c.lo[axis], v), max(c.hi[axis], v)
		}
	}
	if c.size() <= leaf {
		return c
	}
	longest := 0
	for axis := range c.lo {
		if c.hi[axis]-c.lo[axis] > c.hi[longest]-c.lo[longest] {
			longest = axis
		}
	}
	slices.SortFunc(members, func(i, j int) int {
		return cmp.Or(cmp.Compare(points[i][longest], points[j][longest]), i-j)
	})
	middle := (start + end) / 2
	c.halves = []*cluster{newCluster(points, order, start, middle, leaf), newCluster(points, order, middle, end, leaf)}
	return c
}

// separation is the most that the smaller cluster of a far block may measure
// across, in units of the gap between the two.
const separation = 4

// A partition lists the blocks on and above the diagonal.
type partition struct {
	kernel Kernel
	floor  float64 // the error allowed in an entry; at 0 no block is far
	blocks []block
}

func (p *partition) add(rows, cols *cluster) {
	least, greatest := rows.span(cols.box)
	smaller := min(rows.squaredDiameter(), cols.squaredDiameter())
	smooth := p.kernel.Kink <= least || p.kernel.Kink >= greatest
	switch {
	case p.kernel.at(least) <= p.floor:
	case rows != cols && p.floor > 0 && smooth && smaller <= separation*separation*least:
		p.blocks = append(p.blocks, block{rows: rows, cols: cols, far: true})
	case rows.halves == nil && cols.halves == nil:
		p.blocks = append(p.blocks, block{rows: rows, cols: cols})
	case rows == cols:
		p.add(rows.halves[0], rows.halves[0])
		p.add(rows.halves[0], rows.halves[1])
		p.add(rows.halves[1], rows.halves[1])
	default:
		for _, r := range rows.parts() {
			for _, c := range cols.parts() {
				p.add(r, c)
			}
		}
	}
}

func (c *cluster) parts() []*cluster {
	if c.halves == nil {
		return []*cluster{c}
	}
	return c.halves
}

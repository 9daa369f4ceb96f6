// Package clusters halves weighted points again and again, so that a few hundred
// clusters can stand for them all: small ones near a place of interest, and large
// ones far from it.
package clusters

import (
	"math"

	"github.com/oed/oed/internal/num/packing"
)

// Point is a position.
type Point = [3]float64

// A Cluster is one point, or the union of two clusters.
type Cluster struct {
	Centre Point   // the weighted mean
	Radius float64 // no point is farther from the centre
	Weight float64
	lo, hi int32 // its points in the tree's order
	half   int32 // the first of its two halves, or 0
}

// Len returns the number of its points.
func (c *Cluster) Len() int { return int(c.hi - c.lo) }

// Halves returns the two parts of a cluster of several points.
func (c *Cluster) Halves() (int, int) { return int(c.half), int(c.half) + 1 }

// Gap returns the distance from a position to the nearest that a point of c could be.
func (c *Cluster) Gap(at Point) float64 {
	return max(math.Sqrt(packing.Distance2(at, c.Centre))-c.Radius, 0)
}

// A Tree lists clusters, the whole first and each before its halves. It is safe for concurrent use.
type Tree struct {
	Clusters []Cluster
	order    []int32
}

// An entry is a point on its way into a tree.
type entry struct {
	at    Point
	index int32
}

// New builds the tree of at least one finite point, in O(n log n). Weights are
// positive, or nil for all ones.
func New(points []Point, weights []float64) *Tree {
	t := &Tree{Clusters: make([]Cluster, 1, 2*len(points)-1), order: make([]int32, len(points))}
	entries := make([]entry, len(points))
	for i, p := range points {
		entries[i] = entry{p, int32(i)}
	}
	t.fill(0, entries, 0, weights)
	return t
}

// fill makes cluster k that of some entries, which start at lo in the order.
func (t *Tree) fill(k int, entries []entry, lo int, weights []float64) {
	c := Cluster{lo: int32(lo), hi: int32(lo + len(entries))}
	if len(entries) == 1 {
		if c.Centre, c.Weight, t.order[lo] = entries[0].at, 1, entries[0].index; weights != nil {
			c.Weight = weights[entries[0].index]
		}
		t.Clusters[k] = c
		return
	}
	least, most := boxOf(entries)
	cut, half := split(entries, least, most), len(t.Clusters)
	t.Clusters = append(t.Clusters, Cluster{}, Cluster{})
	t.fill(half, entries[:cut], lo, weights)
	t.fill(half+1, entries[cut:], lo+cut, weights)
	a, b := &t.Clusters[half], &t.Clusters[half+1]
	c.half, c.Weight = int32(half), a.Weight+b.Weight
	var corner Point
	for axis := range c.Centre {
		c.Centre[axis] = a.Centre[axis] + (b.Centre[axis]-a.Centre[axis])*(b.Weight/c.Weight)
		corner[axis] = max(c.Centre[axis]-least[axis], most[axis]-c.Centre[axis])
	}
	c.Radius = math.Sqrt(packing.Distance2(corner, Point{}))
	t.Clusters[k] = c
}

func boxOf(entries []entry) (least, most Point) {
	least, most = entries[0].at, entries[0].at
	for i := range entries {
		for axis, v := range &entries[i].at {
			if v < least[axis] {
				least[axis] = v
			} else if v > most[axis] {
				most[axis] = v
			}
		}
	}
	return least, most
}

// split cuts the longest side of a box in the middle, and returns how many entries
// lie before the cut. Points at one position are halved by their number.
func split(entries []entry, least, most Point) int {
	longest := 0
	for axis := range least {
		if most[axis]-least[axis] > most[longest]-least[longest] {
			longest = axis
		}
	}
	cut, middle := 0, least[longest]+(most[longest]-least[longest])/2
	for i := range entries {
		if entries[i].at[longest] < middle {
			entries[i], entries[cut] = entries[cut], entries[i]
			cut++
		}
	}
	if cut == 0 {
		return len(entries) / 2
	}
	return cut
}

// First returns the index of a cluster's first point, which for a cluster of one is that point.
func (t *Tree) First(cluster int) int { return int(t.order[t.Clusters[cluster].lo]) }

// Nearest returns the cluster of the one point that is nearest to a position.
func (t *Tree) Nearest(at Point) int {
	best, least := 0, math.Inf(1)
	var visit func(k int)
	visit = func(k int) {
		c := &t.Clusters[k]
		switch gap := c.Gap(at); {
		case gap >= least:
		case c.half == 0:
			best, least = k, gap
		default:
			near, far := c.Halves()
			if t.Clusters[far].Gap(at) < t.Clusters[near].Gap(at) {
				near, far = far, near
			}
			visit(near)
			visit(far)
		}
	}
	visit(0)
	return best
}

// Around appends about n clusters that hold every point once. Their size grows
// with their distance from a ball, beyond the given bend as its square. The ratio
// of the two sets their number: the caller keeps it between calls as a first guess.
func (t *Tree) Around(list []int, at Point, radius, bend float64, n int, ratio *float64) []int {
	from := len(list)
	if t.Clusters[0].Len() <= n {
		return t.appendCut(list, 0, func(*Cluster) bool { return true })
	}
	if !(*ratio > 0) {
		*ratio = 0.25
	}
	const mostTries = 40
	for try, step := 0, 1.5; ; try++ {
		visited := 0
		list = t.appendCut(list[:from], 0, func(c *Cluster) bool {
			gap := c.Gap(at)
			visited++
			return visited < 4*n && c.Radius > *ratio*(radius+gap+gap*gap/bend)
		})
		switch got := len(list) - from; {
		case try == mostTries || 3*got >= 2*n && 2*got <= 3*n:
			return list
		case got > n:
			*ratio *= step
			step = math.Pow(step, 0.9)
		default:
			*ratio /= step
		}
	}
}

// appendCut appends the clusters below k that are not to be opened.
func (t *Tree) appendCut(list []int, k int, open func(*Cluster) bool) []int {
	if c := &t.Clusters[k]; c.half != 0 && open(c) {
		return t.appendCut(t.appendCut(list, int(c.half), open), int(c.half)+1, open)
	}
	return append(list, k)
}

// Within returns, in the storage of list, about n clusters of like size that hold
// the points within a distance of a position, and some beyond. There are fewer
// only if each is one point.
func (t *Tree) Within(list []int, at Point, distance float64, n int) []int {
	list = append(list[:0], 0)
	for len(list) < n {
		// Halving all that are nearly the largest keeps the passes few.
		largest := -1.0
		for _, k := range list {
			if c := &t.Clusters[k]; c.half != 0 {
				largest = max(largest, c.Radius)
			}
		}
		if largest < 0 {
			break
		}
		list = t.halve(list, 0.9*largest, n)
		kept := list[:0]
		for _, k := range list {
			if t.Clusters[k].Gap(at) <= distance {
				kept = append(kept, k)
			}
		}
		list = kept
	}
	return list
}

// halve replaces the clusters of at least a radius by their halves, until there are twice n.
func (t *Tree) halve(list []int, radius float64, n int) []int {
	for i, k := range list {
		if c := &t.Clusters[k]; c.half != 0 && c.Radius >= radius && len(list) < 2*n {
			list[i] = int(c.half)
			list = append(list, int(c.half)+1)
		}
	}
	return list
}

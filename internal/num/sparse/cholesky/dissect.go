package cholesky

import "slices"

// leafCells is the largest box that is eliminated whole. Smaller leaves save
// arithmetic, but not enough to pay for the calls.
const leafCells = 36

// A box is the cells from lo up to, but not including, hi.
type box struct{ lo, hi [3]int }

func (b box) len() int { return (b.hi[0] - b.lo[0]) * (b.hi[1] - b.lo[1]) * (b.hi[2] - b.lo[2]) }

// slice returns the cells of b's cross-section from lo to hi along an axis.
func (b box) slice(axis, lo, hi int) box {
	b.lo[axis], b.hi[axis] = lo, hi
	return b
}

// place returns the rank of a cell in the box, x fastest, or -1 if it is outside.
func (b *box) place(cell [3]int) int {
	rank := 0
	for axis := 2; axis >= 0; axis-- {
		if cell[axis] < b.lo[axis] || cell[axis] >= b.hi[axis] {
			return -1
		}
		rank = rank*(b.hi[axis]-b.lo[axis]) + cell[axis] - b.lo[axis]
	}
	return rank
}

// Grid says which of a box of unknowns, numbered with x fastest, are coupled.
type Grid struct {
	Cells [3]int // the number along each axis
	// Joints are nil where cells are coupled only across their faces. For finite
	// elements they list, along each axis and ascending, the planes of nodes in which
	// elements meet. All nodes from one joint to the next are then coupled.
	Joints *[3][]int
}

// split cuts b across its longest axis, into a plane of cells and the halves that
// it separates. A leaf is all separator.
func (g Grid) split(b box) (separator box, halves []box) {
	if b.len() <= leafCells {
		return b, nil
	}
	long, mid := -1, 0
	for axis := 2; axis >= 0; axis-- {
		if at, ok := g.middle(b, axis); ok && (long < 0 || b.hi[axis]-b.lo[axis] > b.hi[long]-b.lo[long]) {
			long, mid = axis, at
		}
	}
	if long < 0 {
		return b, nil
	}
	return b.slice(long, mid, mid+1), []box{b.slice(long, b.lo[long], mid), b.slice(long, mid+1, b.hi[long])}
}

// middle returns a plane near the middle of b that separates two parts of it.
func (g Grid) middle(b box, axis int) (at int, ok bool) {
	mid := (b.lo[axis] + b.hi[axis]) / 2
	if g.Joints == nil {
		return mid, true
	}
	joints := g.Joints[axis]
	i, _ := slices.BinarySearch(joints, mid)
	for _, j := range []int{i, i - 1} {
		if j >= 0 && j < len(joints) && joints[j] > b.lo[axis] && joints[j] < b.hi[axis]-1 {
			return joints[j], true
		}
	}
	return 0, false
}

// A layout lists the cells of a front: a box's separator, then its border, which
// is the layer of cells just outside each face. Enclosing boxes eliminate those.
type layout struct {
	parts [7]box
	count int // of parts
	cells int // in all of them
}

func (g Grid) layout(b, separator box) layout {
	var l layout
	l.add(separator)
	for axis, n := range g.Cells {
		if b.lo[axis] > 0 {
			l.add(b.slice(axis, b.lo[axis]-1, b.lo[axis]))
		}
		if b.hi[axis] < n {
			l.add(b.slice(axis, b.hi[axis], b.hi[axis]+1))
		}
		if g.Joints != nil { // the later faces take in the edges and corners
			b = b.slice(axis, max(b.lo[axis]-1, 0), min(b.hi[axis]+1, n))
		}
	}
	return l
}

func (l *layout) add(part box) {
	l.parts[l.count] = part
	l.count++
	l.cells += part.len()
}

// place returns the rank of a cell in the front, or -1 if it is not there.
func (g Grid) place(l *layout, index int32) int {
	row := int(index) / g.Cells[0]
	cell, before := [3]int{int(index) - row*g.Cells[0], row % g.Cells[1], row / g.Cells[1]}, 0
	for i := range l.count {
		if rank := l.parts[i].place(cell); rank >= 0 {
			return before + rank
		}
		before += l.parts[i].len()
	}
	return -1
}

// indices lists the cells of a front.
func (g Grid) indices(l *layout) []int32 {
	all := make([]int32, 0, l.cells)
	for _, part := range l.parts[:l.count] {
		for z := part.lo[2]; z < part.hi[2]; z++ {
			for y := part.lo[1]; y < part.hi[1]; y++ {
				for x := part.lo[0]; x < part.hi[0]; x++ {
					all = append(all, int32((z*g.Cells[1]+y)*g.Cells[0]+x))
				}
			}
		}
	}
	return all
}

// Cost is what it takes to factor a grid's matrix.
type Cost struct {
	Flops   float64
	Entries float64 // in the factor; a solve takes up to four flops for each, per column
	largest float64 // the entries of the largest front
}

// Bytes returns about the most memory that New holds.
func (c Cost) Bytes() float64 {
	const frontsAtOnce = 10 // in units of the largest
	return 8 * (c.Entries + frontsAtOnce*c.largest)
}

// Estimate returns the cost of New for a grid, in a small fraction of its time.
func Estimate(cells [3]int) Cost { return Grid{Cells: cells}.Estimate() }

// Estimate returns the cost of Factor.
func (g Grid) Estimate() Cost {
	var c Cost
	c.add(g, box{hi: g.Cells})
	return c
}

func (c *Cost) add(g Grid, b box) {
	separator, halves := g.split(b)
	own, all := float64(separator.len()), float64(g.layout(b, separator).cells)
	c.Flops += own*own*own/3 + own*(all-own)*all
	c.Entries += own * all
	c.largest = max(c.largest, all*all)
	for _, half := range halves {
		c.add(g, half)
	}
}

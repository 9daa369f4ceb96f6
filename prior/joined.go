package prior

import "math"

// Joined is the cells of a [Grid] followed by points that are none of their
// centres, inside the grid or outside it. Kriging on it is exact: each point has
// the kernel's covariances at its own position, and a nugget of its own.
type Joined struct {
	grid  *Grid
	extra *Points
}

// With returns the grid followed by those of the positions that are no centre of a
// cell, once each. They must be finite. The bounds stay those of the grid, and so
// does the meaning of the drift.
func (g *Grid) With(extra []Point) *Joined {
	none := &Points{dim: g.dim, grain: grainOf(g), first: map[Point]int{}}
	return (&Joined{g, none}).With(extra)
}

// With returns j followed by those of the extra positions that it lacks, once each.
func (j *Joined) With(extra []Point) *Joined {
	var between []Point
	for _, at := range extra {
		if _, ok := j.cellAt(at); !ok {
			between = append(between, at)
		}
	}
	return &Joined{j.grid, j.extra.With(between)}
}

// Grid returns the grid, whose cells are the first unknowns.
func (j *Joined) Grid() *Grid { return j.grid }

// Index returns the unknown that lies at a position.
func (j *Joined) Index(at Point) (int, bool) {
	if cell, ok := j.cellAt(at); ok {
		return cell, true
	}
	i, ok := j.extra.Index(at)
	return j.grid.Len() + i, ok
}

// cellAt returns the cell whose centre is at a position, but for rounding.
func (j *Joined) cellAt(at Point) (cell int, ok bool) {
	g := j.grid
	position, spacing := g.position(at), g.Spacing()
	for axis := g.dim - 1; axis >= 0; axis-- {
		i := math.Round(position[axis])
		if !(i >= 0 && i < float64(g.cells[axis]) && math.Abs(position[axis]-i)*spacing[axis] <= j.extra.grain) {
			return 0, false
		}
		cell = cell*g.cells[axis] + int(i)
	}
	return cell, true
}

// position counts cells from the centre of the first.
func (g *Grid) position(at Point) (position Point) {
	for axis := range g.dim {
		position[axis] = (at[axis]-g.origin[axis])/g.size[axis]*float64(g.cells[axis]) - 0.5
	}
	return position
}

// Len returns the number of cells and points.
func (j *Joined) Len() int { return j.grid.Len() + j.extra.Len() }

// Dim returns that of the grid.
func (j *Joined) Dim() int { return j.grid.dim }

// At returns the position of unknown i.
func (j *Joined) At(i int) Point {
	if cells := j.grid.Len(); i >= cells {
		return j.extra.at[i-cells]
	}
	return j.grid.At(i)
}

// Bounds returns those of the grid.
func (j *Joined) Bounds() (lo, hi Point) { return j.grid.Bounds() }

// ownPart returns the grid of a joined domain, and any other domain as it is.
func ownPart(d Domain) Domain {
	if j, ok := d.(*Joined); ok {
		return j.grid
	}
	return d
}

// listed is some positions with the axes and bounds of a domain.
type listed struct {
	Domain
	at []Point
}

func (l listed) Len() int { return len(l.at) }

func (l listed) At(i int) Point { return l.at[i] }

// appended is a domain followed by some positions.
type appended struct {
	Domain
	at []Point
}

func (a appended) Len() int { return a.Domain.Len() + len(a.at) }

func (a appended) At(i int) Point {
	if own := a.Domain.Len(); i >= own {
		return a.at[i-own]
	}
	return a.Domain.At(i)
}

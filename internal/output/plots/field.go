package plots

import (
	"image"
	"image/color"
	"math"
	"slices"

	"github.com/oed/oed/prior"
)

// paintField colours the pixels of a view by the unknown nearest to each.
func (v view) paintField(s *sheet, d prior.Domain, colours colourScale) {
	colour := func(i int) color.RGBA { return colours.colour(v.panel.Field[i]) }
	grid, isGrid := d.(*prior.Grid)
	switch {
	case v.panel.Field == nil && isGrid:
		colour = func(int) color.RGBA { return wash }
	case v.panel.Field == nil:
		colour = func(int) color.RGBA { return rule }
	}
	switch {
	case isGrid && v.surface != nil:
		v.paintHung(s, grid, colour)
	case isGrid:
		v.paintGrid(s, grid, colour)
	default:
		paintPoints(s, s.area(v.frame()).Inset(1), v.nearPlane(s, d), colour)
	}
}

func (v view) paintGrid(s *sheet, g *prior.Grid, colour func(int) color.RGBA) {
	area := s.area(v.rect)
	plane := 0
	if v.normal != nil {
		plane = max(cellOffset(g, v.normal.index, v.cut), 0)
	}
	columns := make([]int, area.Dx())
	for x := range columns {
		columns[x] = cellOffset(g, v.across.index, v.across.coordinate((float64(x)+0.5)/float64(area.Dx())))
	}
	line := func(y int) []uint8 {
		return s.pixels.Pix[s.pixels.PixOffset(area.Min.X, y):][:4*area.Dx()]
	}
	lastRow := -1
	for y := area.Min.Y; y < area.Max.Y; y++ {
		row := cellOffset(g, v.up.index, v.up.coordinate((float64(area.Max.Y-y)-0.5)/float64(area.Dy())))
		if row < 0 {
			continue
		}
		if row == lastRow {
			copy(line(y), line(y-1))
			continue
		}
		lastRow = row
		pixels, c := line(y), white
		for x, column := range columns {
			if column < 0 {
				continue
			}
			if x == 0 || column != columns[x-1] {
				c = colour(plane + row + column)
			}
			pixels[4*x], pixels[4*x+1], pixels[4*x+2] = c.R, c.G, c.B
		}
	}
}

// cellOffset is what a coordinate adds to the index of its cell, or -1 outside the grid.
func cellOffset(g *prior.Grid, axis int, coordinate float64) int {
	lo, hi := g.Bounds()
	if coordinate < lo[axis] || coordinate > hi[axis] {
		return -1
	}
	cells := g.Cells()
	offset := min(int((coordinate-lo[axis])/g.Spacing()[axis]), cells[axis]-1)
	for _, n := range cells[:axis] {
		offset *= n
	}
	return offset
}

// A spot is a point of the domain in pixels. Off is its distance from the plane of the view.
type spot struct {
	index     int
	x, y, off float64
}

// nearPlane returns the points to show: all in two dimensions, and a few layers of them in three.
func (v view) nearPlane(s *sheet, d prior.Domain) []spot {
	spots := make([]spot, d.Len())
	for i := range spots {
		p := d.At(i)
		spots[i].index = i
		spots[i].x, spots[i].y = s.pixel(v.project(p))
		if v.normal != nil {
			perUnit := pixelsPerPoint * float64(v.rect.Size().X) / v.across.size()
			spots[i].off = math.Abs(p[v.normal.index]-v.cut) * v.normal.stretch * perUnit
		}
	}
	if v.normal == nil {
		return spots
	}
	offs := make([]float64, 0, 2048)
	for i := range spread(len(spots), cap(offs)) {
		offs = append(offs, spots[i].off)
	}
	slices.Sort(offs)
	share := min(1, 2/math.Cbrt(float64(len(spots))))
	limit := offs[int(share*float64(len(offs)-1))] + 1e-6
	return slices.DeleteFunc(spots, func(p spot) bool { return p.off > limit })
}

// paintPoints draws each point as a disc, cut off where another point is nearer. Points
// on a lattice or a mesh then fill their cells, and sparse ones stay dots.
func paintPoints(s *sheet, area image.Rectangle, spots []spot, colour func(int) color.RGBA) {
	radius := discRadius(spots)
	nearest := make([]float32, area.Dx()*area.Dy()) // the squared distance of each pixel's point, plus 1
	for _, p := range spots {
		c := colour(p.index)
		box := image.Rect(int(p.x-radius), int(p.y-radius), int(p.x+radius)+1, int(p.y+radius)+1).Intersect(area)
		for y := box.Min.Y; y < box.Max.Y; y++ {
			dy := float64(y) + 0.5 - p.y
			row := nearest[(y-area.Min.Y)*area.Dx():]
			for x := box.Min.X; x < box.Max.X; x++ {
				dx := float64(x) + 0.5 - p.x
				inPlane := dx*dx + dy*dy
				squared, best := float32(1+inPlane+p.off*p.off), &row[x-area.Min.X]
				if inPlane <= radius*radius && (*best == 0 || squared < *best) {
					*best = squared
					s.pixels.SetRGBA(x, y, c)
				}
			}
		}
	}
}

// discRadius is a radius that closes the gaps between most points, judged by the
// distance from a sample of them to their fourth neighbours.
func discRadius(spots []spot) float64 {
	const samples, least, most = 24, 1.5, 22
	var distances []float64
	for i := range spread(len(spots), samples) {
		near := []float64{math.Inf(1), math.Inf(1), math.Inf(1), math.Inf(1)} // squared, ascending
		for _, q := range spots {
			dx, dy := q.x-spots[i].x, q.y-spots[i].y
			if d := dx*dx + dy*dy; d < near[3] && d > 0 {
				near[3] = d
				slices.Sort(near)
			}
		}
		distances = append(distances, math.Sqrt(near[3]))
	}
	slices.Sort(distances)
	budget := math.Sqrt(4e6 / float64(len(spots))) // bounds the pixels visited where points crowd
	return max(least, min(most, budget, distances[len(distances)*7/8]))
}

// spread yields all indices below n or, if there are more than most, that many of
// them in steps of the golden ratio, which fall in with no pattern of the data.
func spread(n, most int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for k := range min(n, most) {
			i := k
			if n > most {
				_, part := math.Modf(float64(k) * math.Phi)
				i = int(part * float64(n))
			}
			if !yield(i) {
				return
			}
		}
	}
}

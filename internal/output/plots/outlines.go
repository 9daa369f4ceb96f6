package plots

import (
	"math"
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oed/oed/prior"
)

// rings returns the closed lines that show an outline: itself from above, and its extent from the side.
func (v view) rings(o Outline) [][]vg.Point {
	if v.up.index == 2 {
		across, up := o.extent(v.across.index), o.extent(2)
		if across.lo > across.hi {
			return nil
		}
		low, high := v.y(max(up.lo, v.up.lo)), v.y(min(up.hi, v.up.hi))
		return [][]vg.Point{corners(vg.Rectangle{Min: pt(v.x(across.lo), low), Max: pt(v.x(across.hi), high)})}
	}
	var rings [][]vg.Point
	for _, ring := range o.Rings {
		if len(ring) > 0 {
			rings = append(rings, v.follow(append(slices.Clip(ring), ring[0])))
		}
	}
	return rings
}

// ellipse returns the section of e by the view's plane through the middle of the domain.
func (v view) ellipse(e Ellipse) [][]vg.Point {
	const steps = 180
	sin, cos := math.Sincos(e.Angle * math.Pi / 180)
	line := make([]vg.Point, steps+1)
	for i := range line {
		var d prior.Point
		d[v.up.index], d[v.across.index] = math.Sincos(2 * math.Pi * float64(i) / steps)
		scaled := math.Hypot((cos*d[0]+sin*d[1])/e.Radii[0], (cos*d[1]-sin*d[0])/e.Radii[1])
		if d[2] != 0 {
			scaled = math.Hypot(scaled, d[2]/e.Radii[2])
		}
		if !(scaled > 0) {
			return nil
		}
		at := prior.Point{v.across.coordinate(0.5) + d[v.across.index]/scaled, v.up.coordinate(0.5) + d[v.up.index]/scaled}
		if v.surface != nil {
			at = v.surface.Lift(prior.Point{at[0], v.bottom/2 + d[1]/scaled})
		}
		line[i] = pt(v.x(at[0]), v.y(at[1]))
	}
	return [][]vg.Point{line}
}

func distance(a, b vg.Point) float64 { return math.Hypot(float64(a.X-b.X), float64(a.Y-b.Y)) }

// strokeWithin draws the parts of lines that lie in a rectangle or on its edge.
func strokeWithin(s *sheet, r vg.Rectangle, pen draw.LineStyle, lines [][]vg.Point) {
	clip := draw.Canvas{Canvas: s.Canvas.Canvas, Rectangle: grown(r, 0.5)}
	clip.StrokeLines(pen, clip.ClipLinesXY(lines...)...)
}

// drawTarget draws dark dashes on a white line, which shows on any colour.
func drawTarget(s *sheet, within vg.Rectangle, rings [][]vg.Point) {
	strokeWithin(s, within, stroke(white, 1.8), rings)
	strokeWithin(s, within, stroke(ink, 1, 4, 3), rings)
}

// drawWithin draws a line that still shows on both sides of a target's along the same edge.
func drawWithin(s *sheet, within vg.Rectangle, rings [][]vg.Point) {
	strokeWithin(s, within, stroke(rgb(0xe8850c), 3), rings)
}

func ellipsePen() draw.LineStyle { return stroke(rgb(0x008f6b), 1.5) }

// drawExcluded hatches an area, so that the colours under it stay true.
func drawExcluded(s *sheet, within vg.Rectangle, rings [][]vg.Point) {
	strokeWithin(s, within, stroke(red, 0.7), hatching(within, rings))
	strokeWithin(s, within, stroke(white, 2), rings)
	strokeWithin(s, within, stroke(red, 1.2), rings)
}

// hatching returns the parts inside the rings of diagonal lines x − y = c that cover a rectangle.
func hatching(r vg.Rectangle, rings [][]vg.Point) [][]vg.Point {
	const spacing = 6
	var lines [][]vg.Point
	for c := r.Min.X - r.Max.Y; c < r.Max.X-r.Min.Y; c += spacing {
		var crossings []vg.Length // their x
		for _, ring := range rings {
			for i := 1; i < len(ring); i++ {
				a, b := ring[i-1], ring[i]
				if da, db := a.X-a.Y-c, b.X-b.Y-c; (da < 0) != (db < 0) {
					crossings = append(crossings, a.X+(b.X-a.X)*da/(da-db))
				}
			}
		}
		slices.Sort(crossings)
		for i := 1; i < len(crossings); i += 2 {
			lines = append(lines, []vg.Point{pt(crossings[i-1], crossings[i-1]-c), pt(crossings[i], crossings[i]-c)})
		}
	}
	return lines
}

// thinned leaves out the vertices of a line that lie within a pixel of the one before.
func thinned(line []vg.Point) []vg.Point {
	var out []vg.Point
	for i, p := range line {
		if i == 0 || i == len(line)-1 || distance(p, out[len(out)-1]) > 1.0/pixelsPerPoint {
			out = append(out, p)
		}
	}
	return out
}

package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/oed/oed/prior"
)

// paintHung is paintGrid for a grid that hangs from the view's surface.
func (v view) paintHung(s *sheet, g *prior.Grid, colour func(int) color.RGBA) {
	area := s.area(v.rect)
	for x := area.Min.X; x < area.Max.X; x++ {
		along := v.across.coordinate((float64(x-area.Min.X) + 0.5) / float64(area.Dx()))
		column, level := cellOffset(g, 0, along), v.surface.Elevation(along)
		for y := area.Min.Y; y < area.Max.Y && column >= 0; y++ {
			if row := cellOffset(g, 1, level-v.up.coordinate((float64(area.Max.Y-y)-0.5)/float64(area.Dy()))); row >= 0 {
				s.pixels.SetRGBA(x, y, colour(row+column))
			}
		}
	}
	lo, hi := g.Bounds()
	s.line(stroke(ink, 0.7), v.follow([][2]float64{{lo[0], 0}, {hi[0], 0}})...)
}

// follow projects a line in the domain's coordinates. Under a surface each stretch
// follows the ground, and what lies past the grid's top or bottom runs along it.
func (v view) follow(line [][2]float64) []vg.Point {
	const steps = 400
	var out []vg.Point
	for i, to := range line {
		if v.surface == nil {
			out = append(out, v.project(prior.Point{to[0], to[1]}))
			continue
		}
		from := line[max(i-1, 0)]
		parts := math.Ceil(steps * min(1, math.Hypot(to[0]-from[0], to[1]-from[1])/(v.across.hi-v.across.lo)))
		for k := min(1, parts); k <= parts; k++ {
			share := k / max(parts, 1)
			depth := min(max(from[1]+share*(to[1]-from[1]), 0), v.bottom)
			out = append(out, v.project(v.surface.Lift(prior.Point{from[0] + share*(to[0]-from[0]), depth})))
		}
	}
	return thinned(out)
}

func reachPen() draw.LineStyle { return stroke(ink, 1.1, 1.1, 2) }

// drawReach draws dark dots on a white line, which shows on any colour.
func drawReach(s *sheet, lines ...[]vg.Point) {
	for _, line := range lines {
		s.line(stroke(white, 2.2), line...)
		s.line(reachPen(), line...)
	}
}

package plots

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"gonum.org/v1/plot/vg"
)

const mostRays = 800 // more look no different

func rayLabel(some bool) string {
	if some {
		return "rays (a sample)"
	}
	return "rays"
}

// rayInk returns the colour of rays, and one that they mostly lie on. The
// well-measured parts of an uncertainty are dark, and the fast parts of a velocity light.
func rayInk(overField bool, palette Palette) (colour, behind color.RGBA) {
	switch {
	case !overField:
		return blue, white
	case palette == Uncertainty:
		return white, palettes[palette]().at(0.2)
	}
	return ink, palettes[palette]().at(0.8)
}

func drawRayIcon(s *sheet, r vg.Rectangle, overField bool, palette Palette) {
	colour, behind := rayInk(overField, palette)
	s.fill(r, behind)
	s.line(stroke(colour, 0.6), r.Min, r.Max)
}

// paintRays draws the rays so faintly, however many cross, that the field shows through.
func (v view) paintRays(s *sheet, palette Palette) {
	rays := v.panel.Rays
	if len(rays) == 0 {
		return
	}
	mostOpacity := uint8(95 + 1000/(len(rays)+8)) // of 255
	size := v.rect.Size()
	opacity := min(float64(mostOpacity), 1.7*math.Sqrt(float64(size.X*size.Y))/math.Pow(float64(min(len(rays), mostRays)), 0.55))
	if len(rays[0]) > 2 { // bent rays gather in bundles, and leave room between
		opacity = min(float64(mostOpacity), 1.8*opacity)
	}
	mask := image.NewAlpha(s.area(v.frame()))
	darken := func(x, y int, cover float64) {
		if image.Pt(x, y).In(mask.Rect) {
			a := &mask.Pix[mask.PixOffset(x, y)]
			*a += uint8(cover*opacity*float64(mostOpacity-*a)/float64(mostOpacity) + 0.5)
		}
	}
	for i := range spread(len(rays), mostRays) {
		for k, to := range rays[i][1:] {
			x0, y0 := s.pixel(v.project(rays[i][k]))
			x1, y1 := s.pixel(v.project(to))
			traceLine(x0, y0, x1, y1, darken)
		}
	}
	colour, _ := rayInk(v.panel.Field != nil, palette)
	draw.DrawMask(s.pixels, mask.Rect, image.NewUniform(colour), image.Point{}, mask, mask.Rect.Min, draw.Over)
}

// traceLine visits the pixels of a line one pixel wide, with the share of each that it covers.
func traceLine(x0, y0, x1, y1 float64, visit func(x, y int, cover float64)) {
	if math.Abs(y1-y0) > math.Abs(x1-x0) {
		traceLine(y0, x0, y1, x1, func(y, x int, cover float64) { visit(x, y, cover) })
		return
	}
	if x0 > x1 {
		x0, y0, x1, y1 = x1, y1, x0, y0
	}
	slope := (y1 - y0) / (x1 - x0)
	for x := round(x0); x < round(x1); x++ {
		y := y0 + slope*(float64(x)+0.5-x0) - 0.5
		below := math.Floor(y)
		visit(x, int(below), 1-(y-below))
		visit(x, int(below)+1, y-below)
	}
}

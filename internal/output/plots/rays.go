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

// rayInk is light on a field, whose well-measured parts are dark.
func rayInk(overField bool) color.RGBA {
	if overField {
		return white
	}
	return blue
}

func drawRayIcon(s *sheet, r vg.Rectangle, overField bool) {
	if overField {
		s.fill(r, palettes[Uncertainty]().at(0.2))
	}
	s.line(stroke(rayInk(overField), 0.6), r.Min, r.Max)
}

// paintRays draws the rays so faintly, however many cross, that the field shows through.
func (v view) paintRays(s *sheet) {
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
	var inks image.Image = image.NewUniform(rayInk(false))
	if v.panel.Field != nil {
		inks = contrast{s.pixels}
	}
	draw.DrawMask(s.pixels, mask.Rect, inks, mask.Rect.Min, mask, mask.Rect.Min, draw.Over)
}

// contrast is the ink that shows on each pixel of a field.
type contrast struct{ image.Image }

func (c contrast) At(x, y int) color.Color {
	if color.GrayModel.Convert(c.Image.At(x, y)).(color.Gray).Y > 150 {
		return ink
	}
	return rayInk(true)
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

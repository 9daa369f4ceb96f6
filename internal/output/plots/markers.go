package plots

import (
	"image"
	"image/color"
	"image/draw"
	"math"

	"golang.org/x/image/vector"
	"gonum.org/v1/plot/vg"
)

// A Shape is the outline of a marker.
type Shape int

// The shapes.
const (
	Circle Shape = iota
	Triangle
)

// A marker is a shape rasterized once, to be stamped many times.
type marker struct{ outer, inner *image.Alpha }

func newMarker(shape Shape, radius, edge vg.Length) marker {
	half := int(math.Ceil(1.3*float64(radius+2*edge)*pixelsPerPoint)) + 1
	if shape == Triangle { // it needs a longer radius to look as large, and for an edge as thick
		return marker{polygonMask(3, 1.25*radius+2*edge, half), polygonMask(3, 1.25*radius, half)}
	}
	return marker{polygonMask(24, radius+edge, half), polygonMask(24, radius, half)}
}

// polygonMask rasterizes a regular polygon that points down, in a square of 2·half pixels.
func polygonMask(sides int, radius vg.Length, half int) *image.Alpha {
	r := vector.NewRasterizer(2*half, 2*half)
	for i := range sides {
		sin, cos := math.Sincos(2 * math.Pi * float64(i) / float64(sides))
		x, y := float32(half)+float32(sin*float64(radius)*pixelsPerPoint), float32(half)+float32(cos*float64(radius)*pixelsPerPoint)
		if i == 0 {
			r.MoveTo(x, y)
		} else {
			r.LineTo(x, y)
		}
	}
	r.ClosePath()
	mask := image.NewAlpha(r.Bounds())
	r.Draw(mask, mask.Rect, image.Opaque, image.Point{})
	return mask
}

func (m marker) stamp(s *sheet, at vg.Point, fill, edge color.Color) {
	x, y := s.pixel(at)
	box := m.outer.Rect.Add(image.Pt(round(x), round(y)).Sub(m.outer.Rect.Max.Div(2)))
	draw.DrawMask(s.pixels, box, image.NewUniform(edge), image.Point{}, m.outer, image.Point{}, draw.Over)
	draw.DrawMask(s.pixels, box, image.NewUniform(fill), image.Point{}, m.inner, image.Point{}, draw.Over)
}

// fill paints a rectangle, which may be translucent.
func (s *sheet) fill(r vg.Rectangle, c color.Color) {
	draw.Draw(s.pixels, s.area(r), image.NewUniform(c), image.Point{}, draw.Over)
}

// Package plots draws the pictures of results as PNG images: a [Map] of fields and
// sites, [Charts] of lines and dots, and [Bars].
//
// Any numbers may be given. Those that are not finite are left out or shown as unknown,
// and a range of no width is widened. Pictures take a time that depends on their pixels
// and hardly on their data: fields, rays and markers are painted straight into the image,
// and only text and lines go through gonum/plot. Several may be drawn at once.
package plots

import (
	"image"
	"image/color"
	"math"

	"git.sr.ht/~sbinet/gg"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
)

// Lengths are in points, and a point is two pixels.
const (
	pixelsPerPoint           = 2
	pageWidth      vg.Length = 560
	margin         vg.Length = 8
	titleHeight    vg.Length = 17
)

var (
	ink   = color.RGBA{0x1f, 0x29, 0x33, 0xff}
	muted = color.RGBA{0x6b, 0x76, 0x82, 0xff}
	rule  = color.RGBA{0xe1, 0xe5, 0xe9, 0xff}
	wash  = color.RGBA{0xf1, 0xf3, 0xf5, 0xff}
	white = color.RGBA{0xff, 0xff, 0xff, 0xff}
	blue  = color.RGBA{0x1b, 0x63, 0xa8, 0xff}
	sky   = color.RGBA{0x5c, 0xc8, 0xff, 0xff}
	red   = color.RGBA{0xe4, 0x3d, 0x30, 0xff}
)

// A sheet is an image to draw on, with its origin at the bottom left.
type sheet struct {
	draw.Canvas
	pixels *image.RGBA
}

func newSheet(width, height vg.Length) *sheet {
	whole := func(l vg.Length) int { return pixelsPerPoint * int(math.Ceil(float64(l))) }
	pixels := image.NewRGBA(image.Rect(0, 0, whole(width), whole(height)))
	context := gg.NewContextForRGBA(pixels) // left to itself, vgimg would draw on a copy
	context.SetLineCapButt()
	context.InvertY()
	return &sheet{draw.New(vgimg.NewWith(vgimg.UseImageWithContext(pixels, context), vgimg.UseDPI(72*pixelsPerPoint))), pixels}
}

// pixel converts a position on the sheet to the coordinates of its image.
func (s *sheet) pixel(p vg.Point) (x, y float64) {
	return float64(p.X * pixelsPerPoint), float64((s.Max.Y - p.Y) * pixelsPerPoint)
}

// area returns the pixels of a rectangle on the sheet.
func (s *sheet) area(r vg.Rectangle) image.Rectangle {
	x0, y0 := s.pixel(r.Min)
	x1, y1 := s.pixel(r.Max)
	return image.Rect(round(x0), round(y0), round(x1), round(y1)).Intersect(s.pixels.Rect)
}

func (s *sheet) encode() ([]byte, error) { return encodePNG(s.pixels) }

func (s *sheet) line(style draw.LineStyle, points ...vg.Point) { s.StrokeLines(style, points) }

// write draws text, aligned to a point.
func (s *sheet) write(style text.Style, x text.XAlignment, y text.YAlignment, at vg.Point, words string) {
	style.XAlign, style.YAlign = x, y
	s.FillText(style, at, words)
}

// writeUpward draws a label that reads from bottom to top, centred to the left of a point.
func (s *sheet) writeUpward(at vg.Point, words string) {
	style := labelStyle()
	style.Rotation = math.Pi / 2
	s.write(style, text.XCenter, text.YBottom, at, words)
}

func lettering(size vg.Length, c color.Color) text.Style {
	return text.Style{Color: c, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size}, Handler: plot.DefaultTextHandler}
}

func titleStyle() text.Style { return lettering(11, ink) }
func labelStyle() text.Style { return lettering(9, ink) }
func tickStyle() text.Style  { return lettering(8.5, muted) }

func stroke(c color.Color, width vg.Length, dashes ...vg.Length) draw.LineStyle {
	return draw.LineStyle{Color: c, Width: width, Dashes: dashes}
}

// shorten cuts words that are wider than the room for them.
func shorten(style text.Style, words string, room vg.Length) string {
	const most = 200 // no picture has room for more
	runes := []rune(words)
	if len(runes) <= most && style.Width(words) <= room {
		return words
	}
	n := min(len(runes), most)
	for n > 1 && style.Width(string(runes[:n])+"…") > room {
		n -= 1 + n/20
	}
	return string(runes[:n]) + "…"
}

func pt(x, y vg.Length) vg.Point { return vg.Point{X: x, Y: y} }

func grown(r vg.Rectangle, by vg.Length) vg.Rectangle {
	return vg.Rectangle{Min: r.Min.Sub(pt(by, by)), Max: r.Max.Add(pt(by, by))}
}

func corners(r vg.Rectangle) []vg.Point {
	return []vg.Point{r.Min, pt(r.Max.X, r.Min.Y), r.Max, pt(r.Min.X, r.Max.Y), r.Min}
}

func round(x float64) int { return int(math.Round(x)) }

// largest bounds the values that count as finite, so that their differences and ratios are finite too.
const largest = 1e150

func finite(x float64) bool { return math.Abs(x) <= largest }

package plots

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/plotter"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Charts are drawn in two columns, above one legend.
type Charts []Chart

// A Chart shows series against two axes.
type Chart struct {
	Title  string
	X, Y   Axis
	Series []Series
}

// An Axis fits itself to the data.
type Axis struct {
	Label string
	Log   bool     // values that are not positive are left out
	Whole bool     // ticks are whole numbers
	Names []string // if not nil, the values are indices of these
}

// A Series is points, or with X nil a level at Y[0] across the chart.
type Series struct {
	Label  string
	X, Y   []float64
	Colour int // series with one number have one colour
	Line   bool
	Dashed bool // of a line or a level
	Dots   bool
}

// Colours is how many series can be told apart. Grey is a colour for the background of a chart.
const (
	Colours = 8
	Grey    = -1
)

// seriesColour follows the palette of Okabe and Ito, which the colour-blind can read.
func seriesColour(i int) color.RGBA {
	if i == Grey {
		return rgb(0x9aa4ae)
	}
	return rgb([Colours]uint32{0x0072b2, 0xd55e00, 0x009e73, 0xcc79a7, 0xe69f00, 0x56b4e9, 0x1f2933, 0xb5a800}[i%Colours])
}

// PNG draws the charts.
func (charts Charts) PNG() ([]byte, error) {
	const rowHeight = 205
	var key legend
	for _, c := range charts {
		for _, series := range c.Series {
			key.add(series.Label, series.icon)
		}
	}
	columns := min(len(charts), 2)
	rows := (len(charts) + columns - 1) / columns
	s := newSheet(pageWidth, vg.Length(rows)*rowHeight+key.height(pageWidth)+2*margin)
	width := (pageWidth - 2*margin) / vg.Length(columns)
	for i, c := range charts {
		corner := pt(margin+vg.Length(i%columns)*width, s.Max.Y-margin-vg.Length(i/columns+1)*rowHeight)
		c.draw(s, vg.Rectangle{Min: corner.Add(pt(0, 6)), Max: corner.Add(pt(width-10, rowHeight))})
	}
	key.draw(s)
	return s.encode()
}

func (c Chart) draw(s *sheet, r vg.Rectangle) {
	if c.Title != "" {
		s.write(titleStyle(), text.XLeft, text.YTop, pt(r.Min.X, r.Max.Y), shorten(titleStyle(), c.Title, r.Size().X))
		r.Max.Y -= titleHeight
	}
	xs, ys := emptySpan(), emptySpan()
	for _, series := range c.Series {
		for i, y := range series.Y {
			if series.X == nil && c.Y.shows(y) {
				ys.include(y)
			} else if series.X != nil && c.X.shows(series.X[i]) && c.Y.shows(y) {
				xs.include(series.X[i])
				ys.include(y)
			}
		}
	}
	p := plot.New()
	p.BackgroundColor = nil
	c.X.configure(&p.X, xs, r.Size().X-50, true)
	c.Y.configure(&p.Y, ys, r.Size().Y-30, false)
	// gonum would make room above the chart for half the length of this label.
	s.writeUpward(pt(r.Min.X+9, (r.Min.Y+r.Max.Y)/2+10), p.Y.Label.Text)
	p.Y.Label.Text, r.Min.X = "", r.Min.X+16
	p.Add(&plotter.Grid{Horizontal: stroke(rule, 0.5), Vertical: stroke(wash, 0.5)}, seriesPlotter{s, c})
	p.Draw(draw.Canvas{Canvas: s.Canvas.Canvas, Rectangle: r})
}

func (a Axis) shows(v float64) bool { return finite(v) && (!a.Log || v > 1/largest) }

// configure fits one of gonum's axes, of about the given length, to the span of the data.
func (a Axis) configure(out *plot.Axis, s span, length vg.Length, horizontal bool) {
	var ticks []plot.Tick
	switch {
	case a.Names != nil:
		s = span{-0.5, float64(len(a.Names)) - 0.5}
		stride := 1 + len(a.Names)/12
		for i := 0; i < len(a.Names); i += stride {
			room := length*vg.Length(stride)/vg.Length(len(a.Names)) - 4
			ticks = append(ticks, plot.Tick{Value: float64(i), Label: shorten(tickStyle(), a.Names[i], room)})
		}
	case a.Log && s.lo <= s.hi:
		pad := max(math.Pow(s.hi, 0.04)/math.Pow(s.lo, 0.04), 1.02)
		s = span{s.lo / pad, s.hi * pad}
		out.Scale, ticks = plot.LogScale{}, logTicks(s, int(length/26))
	default:
		s = s.opened()
		s = span{s.lo - (s.hi-s.lo)/25, s.hi + (s.hi-s.lo)/25}
		ticks = fittingTicks(s, length, horizontal)
		if a.Whole && s.hi-s.lo < 9 {
			ticks = linearTicks(s, 1)
		}
	}
	out.Min, out.Max, out.Padding = s.lo, s.hi, 0
	out.Tick.Marker, out.Tick.Length = plot.ConstantTicks(ticks), 3
	out.LineStyle, out.Tick.LineStyle = stroke(muted, 0.5), stroke(muted, 0.5)
	out.Label.Text, out.Label.Padding = shorten(labelStyle(), a.Label, length+20), 5
	out.Label.TextStyle.Font, out.Label.TextStyle.Color = labelStyle().Font, ink
	out.Tick.Label.Font, out.Tick.Label.Color = tickStyle().Font, muted
}

// A seriesPlotter draws the series of a chart once gonum has laid out its axes.
type seriesPlotter struct {
	sheet *sheet
	chart Chart
}

// Plot implements [plot.Plotter].
func (sp seriesPlotter) Plot(c draw.Canvas, p *plot.Plot) {
	toX, toY := p.Transforms(&c)
	for _, series := range sp.chart.Series {
		var points []vg.Point
		for i, y := range series.Y {
			switch {
			case !sp.chart.Y.shows(y):
			case series.X == nil:
				points = append(points, pt(c.Min.X, toY(y)), pt(c.Max.X, toY(y)))
			case sp.chart.X.shows(series.X[i]):
				points = append(points, pt(toX(series.X[i]), toY(y)))
			}
		}
		series.draw(sp.sheet, points, points)
	}
}

func (series Series) draw(s *sheet, line, dots []vg.Point) {
	colour := seriesColour(series.Colour)
	if series.Line || series.X == nil {
		pen := stroke(colour, 1.4)
		if series.Dashed {
			pen = stroke(colour, 1.1, 4, 3)
		}
		s.line(pen, thinned(line)...)
	}
	if series.Dots {
		m := newMarker(Circle, vg.Length(max(1.3, min(2.8, 20/math.Sqrt(float64(len(dots)))))), 0.4)
		for _, at := range dots {
			m.stamp(s, at, colour, white)
		}
	}
}

func (series Series) icon(s *sheet, centre vg.Point) {
	series.draw(s, []vg.Point{centre.Sub(pt(8, 0)), centre.Add(pt(8, 0))}, []vg.Point{centre})
}

package plots

import (
	"fmt"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/prior"
)

// An axis is a coordinate as a map shows it.
type axis struct {
	span
	index      int
	name, unit string
	stretch    float64
	down       bool
}

func (a axis) size() float64 { return (a.hi - a.lo) * a.stretch }

// position says how far along the drawn axis a coordinate lies, from 0 to 1.
func (a axis) position(v float64) float64 {
	if a.down {
		return 1 - a.fraction(v)
	}
	return a.fraction(v)
}

// coordinate is the inverse of position.
func (a axis) coordinate(position float64) float64 {
	if a.down {
		position = 1 - position
	}
	return a.lo + position*(a.hi-a.lo)
}

func (a axis) label() string {
	switch {
	case a.stretch != 1:
		return fmt.Sprintf("%s (%sstretched ×%g)", a.name, strings.TrimPrefix(a.unit+", ", ", "), a.stretch)
	case a.unit != "":
		return fmt.Sprintf("%s (%s)", a.name, a.unit)
	}
	return a.name
}

// A view is a panel as seen in one plane.
type view struct {
	panel      Panel
	title      string
	across, up axis
	normal     *axis   // nil in two dimensions
	cut        float64 // where the plane meets the normal

	surface *ground.Surface // nil unless the grid hangs from it
	bottom  float64         // the depth of that grid

	rect      vg.Rectangle // of the data on the sheet
	titleRoom vg.Length
}

func (v view) frame() vg.Rectangle { return grown(v.rect, framePad) }

func (v view) x(c float64) vg.Length {
	return v.rect.Min.X + v.rect.Size().X*vg.Length(v.across.position(c))
}

func (v view) y(c float64) vg.Length {
	return v.rect.Min.Y + v.rect.Size().Y*vg.Length(v.up.position(c))
}

func (v view) project(p prior.Point) vg.Point { return pt(v.x(p[v.across.index]), v.y(p[v.up.index])) }

func (v view) drawAxes(s *sheet) {
	frame, pen := v.frame(), stroke(muted, 0.5)
	s.line(pen, corners(frame)...)
	for _, t := range fittingTicks(v.across.span, v.rect.Size().X, true) {
		at := pt(v.x(t.Value), frame.Min.Y)
		s.line(pen, at, at.Sub(pt(0, 3)))
		s.write(tickStyle(), text.XCenter, text.YTop, at.Sub(pt(0, 4)), t.Label)
	}
	s.write(labelStyle(), text.XCenter, text.YTop, pt((frame.Min.X+frame.Max.X)/2, frame.Min.Y-15), v.across.label())

	ticks := fittingTicks(v.up.span, v.rect.Size().Y, false)
	for _, t := range ticks {
		at := pt(frame.Min.X, v.y(t.Value))
		s.line(pen, at, at.Sub(pt(3, 0)))
		s.write(tickStyle(), text.XRight, text.YCenter, at.Sub(pt(5, 0)), t.Label)
	}
	s.writeUpward(pt(frame.Min.X-11-widestLabel(ticks), (frame.Min.Y+frame.Max.Y)/2), v.up.label())
}

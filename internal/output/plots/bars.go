package plots

import (
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// Bars are horizontal bars from zero, each with its value written at its end.
type Bars struct {
	Title  string
	Groups []BarGroup
}

// A BarGroup is the bars beside one name.
type BarGroup struct {
	Name string
	Bars []Bar
}

// A Bar that is negative or not finite has no length.
type Bar struct {
	Length float64
	Text   string
	Label  string // for the legend
	Colour int    // as in [Series]
}

// PNG draws the bars.
func (b Bars) PNG() ([]byte, error) {
	const thickness, gap vg.Length = 11, 5
	var key legend
	var height, nameWidth, textWidth vg.Length
	lengths := span{}
	for _, g := range b.Groups {
		height += thickness*vg.Length(len(g.Bars)) + gap
		nameWidth = min(max(nameWidth, labelStyle().Width(g.Name)), pageWidth/3)
		for _, bar := range g.Bars {
			lengths.include(bar.Length)
			textWidth = max(textWidth, tickStyle().Width(bar.Text))
			key.add(bar.Label, func(s *sheet, centre vg.Point) { s.fill(swatch(centre), seriesColour(bar.Colour)) })
		}
	}
	s := newSheet(pageWidth, titleHeight+gap+height+key.height(pageWidth)+2*margin)
	s.write(titleStyle(), text.XLeft, text.YTop, pt(margin, s.Max.Y-margin), shorten(titleStyle(), b.Title, pageWidth-2*margin))

	zero, y := margin+nameWidth+8, s.Max.Y-margin-titleHeight-gap
	room := pageWidth - margin - textWidth - 4 - zero
	s.line(stroke(muted, 0.5), pt(zero, y+gap/2), pt(zero, y-height+gap/2))
	for _, g := range b.Groups {
		middle := y - thickness*vg.Length(len(g.Bars))/2
		s.write(labelStyle(), text.XRight, text.YCenter, pt(zero-6, middle), shorten(labelStyle(), g.Name, nameWidth))
		for _, bar := range g.Bars {
			end := zero
			if finite(bar.Length) && bar.Length > 0 {
				end += room * vg.Length(bar.Length/lengths.hi)
			}
			s.fill(vg.Rectangle{Min: pt(zero, y-thickness+0.5), Max: pt(end, y-0.5)}, seriesColour(bar.Colour))
			s.write(tickStyle(), text.XLeft, text.YCenter, pt(end+4, y-thickness/2), bar.Text)
			y -= thickness
		}
		y -= gap
	}
	key.draw(s)
	return s.encode()
}

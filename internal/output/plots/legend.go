package plots

import (
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

// A legend explains symbols. It lies below the picture, where it hides nothing.
type legend []entry

type entry struct {
	label string
	icon  func(s *sheet, centre vg.Point)
}

const (
	legendRow vg.Length = 15
	iconWidth vg.Length = 22
	entryGap  vg.Length = 14
)

// add appends an entry, unless its label is empty or there already.
func (l *legend) add(label string, icon func(s *sheet, centre vg.Point)) {
	label = shorten(labelStyle(), label, pageWidth/2)
	if label != "" && !slices.ContainsFunc(*l, func(e entry) bool { return e.label == label }) {
		*l = append(*l, entry{label, icon})
	}
}

func (l legend) width() vg.Length {
	width := -entryGap
	for _, e := range l {
		width += iconWidth + labelStyle().Width(e.label) + entryGap
	}
	return width
}

// rows breaks the legend into lines for a sheet of the given width.
func (l legend) rows(width vg.Length) []legend {
	var rows []legend
	for len(l) > 0 {
		n := 1
		for n < len(l) && l[:n+1].width() <= width-2*margin {
			n++
		}
		rows, l = append(rows, l[:n]), l[n:]
	}
	return rows
}

func (l legend) height(width vg.Length) vg.Length { return legendRow * vg.Length(len(l.rows(width))) }

// draw centres the legend at the foot of the sheet.
func (l legend) draw(s *sheet) {
	y := margin + l.height(s.Max.X) - legendRow/2 - 2
	for _, row := range l.rows(s.Max.X) {
		x := (s.Max.X - row.width()) / 2
		for _, e := range row {
			e.icon(s, pt(x+iconWidth/2-1, y))
			s.write(labelStyle(), text.XLeft, text.YCenter, pt(x+iconWidth, y), e.label)
			x += iconWidth + labelStyle().Width(e.label) + entryGap
		}
		y -= legendRow
	}
}

// swatch is the rectangle that an icon may fill.
func swatch(centre vg.Point) vg.Rectangle {
	return vg.Rectangle{Min: centre.Sub(pt(7, 4)), Max: centre.Add(pt(7, 4))}
}

package plots

import (
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
)

const mostNames = 40 // more would hide the field

// look returns the marker of a group and its colours, at a size relative to the usual.
func (g Group) look(size vg.Length) (m marker, fill, edge color.RGBA) {
	switch {
	case g.Values != nil:
		return newMarker(g.Shape, 4.2*size, 0.5), white, ink
	case g.Role == Unused:
		return newMarker(Circle, max(1.2*size, 0.7), 0.4), white, muted
	case g.Role == Fixed:
		return newMarker(g.Shape, 3.2*size, 0.7), sky, ink
	case g.Shape == Circle: // large enough to show behind a triangle at the same place
		return newMarker(g.Shape, 3.7*size, 0.7), red, white
	}
	return newMarker(g.Shape, 3*size, 0.7), white, ink
}

func (g Group) icon(s *sheet, centre vg.Point) {
	m, fill, edge := g.look(1)
	m.stamp(s, centre, fill, edge)
}

func (v view) drawSites(s *sheet, colours colourScale) {
	size := v.markerSize()
	for _, g := range v.panel.Groups {
		m, fill, edge := g.look(size)
		for i, p := range slices.Backward(g.At) { // so that the first lie on top
			if g.Values != nil {
				fill = colours.colour(g.Values[i])
			}
			m.stamp(s, v.project(p), fill, edge)
		}
	}
	if v.normal == nil {
		v.drawNames(s, 4.5*size)
	}
}

// markerSize shrinks the markers of a view that is small or crowded.
func (v view) markerSize() vg.Length {
	count := 1
	for _, g := range v.panel.Groups {
		if g.Role != Unused {
			count += len(g.At)
		}
	}
	size := v.rect.Size()
	roomEach := math.Sqrt(float64(size.X*size.Y) / float64(count))
	return vg.Length(max(0.4, min(1, roomEach/30, 0.55+float64(max(size.X, size.Y))/800)))
}

// drawNames labels each site on a side where the label covers no marker and no other label.
func (v view) drawNames(s *sheet, markerRadius vg.Length) {
	type named struct {
		at    vg.Point
		name  string
		under bool
	}
	var sites []named
	var taken []vg.Rectangle
	seen := map[named]bool{}
	for _, g := range v.panel.Groups {
		for i, p := range g.At {
			at := v.project(p)
			if g.Role != Unused {
				taken = append(taken, grown(vg.Rectangle{Min: at, Max: at}, markerRadius-1))
			}
			if g.Names != nil && g.Names[i] != "" {
				if site := (named{at, g.Names[i], g.Under}); !seen[site] { // a well may have both roles
					sites, seen[site] = append(sites, site), true
				}
			}
		}
	}
	if len(sites) > mostNames {
		return
	}
	style := lettering(7.5, ink)
	for _, site := range sites {
		name := shorten(style, site.name, 70)
		half := pt(style.Width(name)/2+1.5, 4.5)
		dx, dy := half.X+markerRadius+1.5, half.Y+markerRadius+1.5
		offsets := []vg.Point{{X: dx}, {X: -dx}, {Y: -dy}, {Y: dy}, {X: dx, Y: -dy}, {X: -dx, Y: dy}}
		if site.under {
			offsets[0], offsets[2] = offsets[2], offsets[0]
		}
		for _, offset := range offsets {
			centre := site.at.Add(offset)
			box := vg.Rectangle{Min: centre.Sub(half), Max: centre.Add(half)}
			if contains(v.frame(), box) && !slices.ContainsFunc(taken, func(r vg.Rectangle) bool { return overlap(r, box) }) {
				s.fill(box, color.NRGBA{0xff, 0xff, 0xff, 0xd0})
				s.write(style, text.XCenter, text.YCenter, centre, name)
				taken = append(taken, box)
				break
			}
		}
	}
}

func contains(outer, inner vg.Rectangle) bool {
	return inner.Min.X >= outer.Min.X && inner.Min.Y >= outer.Min.Y && inner.Max.X <= outer.Max.X && inner.Max.Y <= outer.Max.Y
}

func overlap(a, b vg.Rectangle) bool {
	return a.Min.X < b.Max.X && b.Min.X < a.Max.X && a.Min.Y < b.Max.Y && b.Min.Y < a.Max.Y
}

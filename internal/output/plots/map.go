package plots

import (
	"math"
	"strings"

	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"

	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/prior"
)

// A Map shows panels over one domain, with equal axes and one colour scale. In three
// dimensions a panel is three slices, onto which its sites and rays are projected.
// An axis too short to see is stretched, and its label says by how much.
type Map struct {
	Domain prior.Domain
	Depth  bool // the last axis points down
	// Surface, if not nil, is the ground that a grid of x and depth hangs from. The
	// map then shows elevation. Sites, rays and excluded areas have elevations, and
	// fields, targets and reaches have depths.
	Surface *ground.Surface
	Panels  []Panel

	Quantity string // what colour means; empty for no colour bar
	Palette  Palette
	// Base, if not 0, says that the values are logarithms to the base exp(Base). The
	// colour bar then reads in the quantity itself, or in factors of it.
	Base float64

	Axes []string // names for the axes, in place of x, y and z
	Unit string   // of length

	Target, Excluded, Within []Outline
	Correlation              *Ellipse
}

// A Panel is a field, with what lies over it.
type Panel struct {
	Title    string
	Field    []float64 // a value for each unknown; nil shows the bare domain
	Rays     [][]prior.Point
	SomeRays bool           // they are a sample
	Reach    [][][2]float64 // lines at the depth to which the sites inform
	Groups   []Group        // later ones lie on top
}

// A Group is sites that share a symbol and a line of the legend.
type Group struct {
	Label  string
	Shape  Shape
	Role   Role
	At     []prior.Point
	Names  []string  // shown where there is room, unless there are many; "" or nil for none
	Under  bool      // the names go under the sites first, as those of a row must
	Values []float64 // if not nil, they colour the sites
}

// A Role decides how strongly a site is marked.
type Role int

// The roles.
const (
	Chosen Role = iota
	Fixed
	Unused
)

// An Outline is a polygon in x and y: its boundary, then its holes.
type Outline struct {
	Rings [][][2]float64
	Z     *[2]float64 // nil is every z
}

// An Ellipse is drawn about the middle of the domain.
type Ellipse struct {
	Label string
	Radii prior.Point
	Angle float64 // of its first axis, in degrees from +x towards +y
}

// PNG draws the map.
func (m Map) PNG() ([]byte, error) {
	views := m.views()
	key := m.legend()
	grid := arrange(views, len(m.Panels))
	width := min(max(grid.width()+2*margin, key.width()+2*margin, 340), pageWidth)
	footer := key.height(width)
	if m.Quantity != "" {
		footer += colourBarHeight
	}
	s := newSheet(width, grid.height()+footer+2*margin)
	grid.place(views, pt((width-grid.width())/2, s.Max.Y-margin))

	colours := newColourScale(m.Palette, m.Base, m.valueSpan())
	for _, v := range views {
		m.drawView(s, v, colours)
	}
	if m.Quantity != "" {
		colours.drawBar(s, pt(width/2, margin+footer), m.Quantity)
	}
	key.draw(s)
	return s.encode()
}

func (m Map) drawView(s *sheet, v view, colours colourScale) {
	v.paintField(s, m.Domain, colours)
	v.paintRays(s, m.Palette)
	for _, o := range m.Excluded {
		level := v
		level.surface = nil
		drawExcluded(s, v.rect, level.rings(o))
	}
	for _, o := range m.Within {
		level := v
		level.surface = nil
		drawWithin(s, v.rect, level.rings(o))
	}
	for _, o := range m.Target {
		drawTarget(s, v.rect, v.rings(o))
	}
	for _, line := range v.panel.Reach {
		drawReach(s, v.follow(line))
	}
	if m.Correlation != nil {
		strokeWithin(s, v.rect, ellipsePen(), v.ellipse(*m.Correlation))
	}
	v.drawAxes(s)
	v.drawSites(s, colours)
	frame := v.frame()
	s.write(titleStyle(), text.XLeft, text.YBottom, pt(frame.Min.X, frame.Max.Y+3), shorten(titleStyle(), v.title, v.titleRoom))
}

func (m Map) valueSpan() span {
	s := emptySpan()
	for _, p := range m.Panels {
		s.include(p.Field...)
		for _, g := range p.Groups {
			s.include(g.Values...)
		}
	}
	return s
}

// views lists what to draw: each panel once, or as three slices.
func (m Map) views() []view {
	axes := m.axes()
	var views []view
	for _, p := range m.Panels {
		if m.Domain.Dim() < 3 {
			_, hi := m.Domain.Bounds()
			views = append(views, view{panel: p, title: p.Title, across: axes[0], up: axes[1], surface: m.Surface, bottom: hi[1]})
			continue
		}
		for i, order := range [][3]int{{0, 1, 2}, {1, 2, 0}, {0, 2, 1}} {
			normal := axes[order[2]]
			v := view{panel: p, across: axes[order[0]], up: axes[order[1]], normal: &normal, cut: m.cut(normal)}
			v.title = normal.name + " = " + tickLabel(v.cut, (normal.hi-normal.lo)/100, 1)
			if strings.Contains(v.title, ".") {
				v.title = strings.TrimSuffix(strings.TrimRight(v.title, "0"), ".")
			}
			if i == 0 && p.Title != "" {
				v.title = p.Title + ", " + v.title
			}
			views = append(views, v)
		}
	}
	return views
}

// axes fits the three axes to the domain and the sites.
func (m Map) axes() [3]axis {
	const thinnest = 12 // the most that the longest axis may exceed another by
	var axes [3]axis
	longest := 0.0
	for i := range axes {
		axes[i] = axis{span: m.extent(i), index: i, name: "xyz"[i : i+1], unit: m.Unit, stretch: 1}
		if i < len(m.Axes) {
			axes[i].name = m.Axes[i]
		}
		longest = max(longest, axes[i].hi-axes[i].lo)
	}
	if longest == 0 {
		longest = 1
	}
	_, isGrid := m.Domain.(*prior.Grid)
	for i := range axes {
		a := &axes[i]
		if a.hi-a.lo <= 1e-9*longest {
			a.lo, a.hi = a.lo-longest/thinnest, a.hi+longest/thinnest
		} else if a.hi-a.lo < longest/thinnest {
			a.stretch = roundUp(1.5 * longest / thinnest / (a.hi - a.lo))
		}
		if !isGrid { // room for the discs of the outermost points
			pad := longest / 60 / a.stretch
			a.lo, a.hi = a.lo-pad, a.hi+pad
		}
	}
	if m.Surface != nil {
		axes[1].name = "elevation"
	} else if m.Depth {
		last := &axes[max(m.Domain.Dim(), 2)-1]
		last.name, last.down = "depth", true
	}
	return axes
}

// extent is the span along an axis of the domain and the sites.
func (m Map) extent(axis int) span {
	lo, hi := m.Domain.Bounds()
	s := span{lo[axis], hi[axis]}
	if m.Surface != nil && axis == 1 {
		low, high := m.Surface.Span(lo[0], hi[0])
		s = span{low - hi[1], high}
	}
	for _, p := range m.Panels {
		for _, g := range p.Groups {
			for _, at := range g.At {
				s.include(at[axis])
			}
		}
	}
	return s
}

// cut is where to slice an axis: through the first area of the target, or else the middle.
func (m Map) cut(a axis) float64 {
	s := a.span
	if len(m.Target) > 0 {
		if t := m.Target[0].extent(a.index); t.lo < s.hi && t.hi > s.lo {
			s = span{max(s.lo, t.lo), min(s.hi, t.hi)}
		}
	}
	return (s.lo + s.hi) / 2
}

func (o Outline) extent(axis int) span {
	s := emptySpan()
	switch {
	case axis < 2:
		for _, ring := range o.Rings {
			for _, p := range ring {
				s.include(p[axis])
			}
		}
	case o.Z != nil:
		s = span{o.Z[0], o.Z[1]}
	default:
		s = span{math.Inf(-1), math.Inf(1)}
	}
	return s
}

func (m Map) legend() legend {
	var l legend
	rays, overField, some, reach := 0, false, false, false
	for _, p := range m.Panels {
		for _, g := range p.Groups {
			if len(g.At) > 0 {
				l.add(g.Label, g.icon)
			}
		}
		if len(p.Rays) > rays {
			rays, overField = len(p.Rays), p.Field != nil
		}
		some, reach = some || p.SomeRays, reach || p.Reach != nil
	}
	if rays > 0 {
		l.add(rayLabel(some || rays > mostRays), func(s *sheet, centre vg.Point) { drawRayIcon(s, swatch(centre), overField, m.Palette) })
	}
	if reach {
		l.add("informed depth", func(s *sheet, centre vg.Point) { drawReach(s, []vg.Point{centre.Sub(pt(7, 0)), centre.Add(pt(7, 0))}) })
	}
	area := func(label string, draw func(*sheet, vg.Rectangle, [][]vg.Point)) {
		l.add(label, func(s *sheet, centre vg.Point) {
			draw(s, grown(swatch(centre), 2), [][]vg.Point{corners(swatch(centre))})
		})
	}
	if len(m.Target) > 0 {
		area("target", drawTarget)
	}
	if len(m.Within) > 0 {
		area("where sites may be", drawWithin)
	}
	if len(m.Excluded) > 0 {
		area("excluded", drawExcluded)
	}
	if m.Correlation != nil {
		l.add(m.Correlation.Label, func(s *sheet, centre vg.Point) { s.line(ellipsePen(), centre.Sub(pt(7, 0)), centre.Add(pt(7, 0))) })
	}
	return l
}

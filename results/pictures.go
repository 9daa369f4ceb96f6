package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/prior"
)

const (
	mostPanels = 8  // of a map
	mostBars   = 20 // groups of a bar chart
)

// picture names and captions a drawing, which is made only when a folder is saved.
func picture(file, caption string, draw func() ([]byte, error)) []report.Picture {
	return []report.Picture{{File: file, Caption: caption, Draw: draw}}
}

// hasMap reports whether the unknowns have coordinates.
func (s scene) hasMap() bool { return s.Domain != nil && s.Domain.Dim() > 0 && s.Domain.Len() > 0 }

func (s scene) newMap(quantity string, palette plots.Palette, panels ...plots.Panel) plots.Map {
	outline := func(o Outline) plots.Outline { return plots.Outline(o) }
	return plots.Map{
		Domain:   s.Domain,
		Depth:    s.Depth,
		Surface:  s.surface(),
		Panels:   panels,
		Quantity: quantity,
		Palette:  palette,
		Target:   convert(s.Target, outline),
		Within:   convert(s.Within, outline),
		Axes:     s.Labels.Axes,
		Unit:     s.Labels.Length,
		Excluded: convert(s.Excluded, outline),
	}
}

// mapPicture is picture for a map, and nothing where there are no coordinates.
func (s scene) mapPicture(file, caption string, build func() plots.Map) []report.Picture {
	if !s.hasMap() {
		return nil
	}
	if s.Domain.Dim() == 3 {
		caption += " Sites and outlines are projected onto each slice."
	}
	return picture(file, caption, func() ([]byte, error) { return build().PNG() })
}

// A state is what is known of the field with some sites in place.
type state struct {
	name     string
	sites    selection
	variance []float64 // nil if the sites cannot identify the drift
}

// priorState is the state before any measurement, leaving the drift aside.
func priorState(p prior.Prior, sites selection) state {
	s := state{name: "Without data", sites: sites}
	if p.Covariance != nil {
		s.variance = p.Covariance.Diagonal()
	}
	return s
}

func (s scene) std(variance []float64) []float64 {
	return convert(s.trim(variance), func(v float64) float64 { return math.Sqrt(max(v, 0)) })
}

// stdMap shows the standard deviation of each state, under its sites.
func (s scene) stdMap(states ...state) plots.Map {
	m, measure := s.newMap("", plots.Uncertainty), s.measure()
	m.Base = measure.base
	for _, st := range states {
		panel := plots.Panel{Title: st.name, Field: s.trim(st.variance), Groups: s.groups(st.sites, len(states) == 1)}
		if v := panel.Field; v != nil && s.dim() < 3 && !slices.ContainsFunc(v, func(x float64) bool { return x != v[0] }) {
			panel.Title += when(st.name != "", ": ") + measure.stdCell(Number(v[0])) + " everywhere"
		}
		if len(states) == 1 {
			panel = s.withRays(panel, st.sites, s.Guess)
		}
		if st.variance != nil {
			m.Quantity = measure.stdLabel()
		}
		m.Panels = append(m.Panels, panel)
	}
	return m
}

// uncertaintyPicture sets states side by side: as maps on one colour scale or,
// without coordinates, as bars for the unknowns that the data narrow the most.
func (s scene) uncertaintyPicture(file, caption string, states ...state) []report.Picture {
	if len(states) > mostPanels {
		caption += fmt.Sprintf(" Only the first %d are shown.", mostPanels)
		states = states[:mostPanels]
	}
	if s.hasMap() {
		return s.mapPicture(file, caption+" The maps share one colour scale.", func() plots.Map { return s.stdMap(states...) })
	}
	states = slices.DeleteFunc(slices.Clone(states), func(st state) bool { return st.variance == nil })
	if len(states) < 2 {
		return nil
	}
	caption += " Each unknown has units of its own, so its bars are drawn as shares of its first."
	return picture(file, caption, func() ([]byte, error) { return s.stdBars(states).PNG() })
}

func (s scene) stdBars(states []state) plots.Bars {
	stds := convert(states, func(st state) []float64 { return s.std(st.variance) })
	left := make([]float64, len(stds[0])) // the least share of each unknown's first std that a state leaves
	order := make([]int, len(left))
	for i := range left {
		left[i], order[i] = 1, i
		for _, std := range stds[1:] {
			if share := std[i] / stds[0][i]; share < left[i] {
				left[i] = share
			}
		}
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(left[a], left[b]) })
	bars := plots.Bars{Title: "Standard deviation of the unknowns that the data narrow the most"}
	for _, i := range order[:min(len(order), 24/len(states))] {
		group := plots.BarGroup{Name: s.unknown(i)}
		for k, std := range stds {
			group.Bars = append(group.Bars, plots.Bar{Length: std[i] / stds[0][i], Text: Number(std[i]).brief(), Label: states[k].name, Colour: plots.Grey + k})
		}
		bars.Groups = append(bars.Groups, group)
	}
	return bars
}

// unknown names an unknown, or numbers it from 1.
func (s scene) unknown(i int) string {
	if i < len(s.Unknowns) {
		return s.Unknowns[i]
	}
	return fmt.Sprint(i + 1)
}

var siteKinds = []design.Kind{design.Source, design.Receiver}

func shape(k design.Kind) plots.Shape {
	if k == design.Source {
		return plots.Circle
	}
	return plots.Triangle
}

// groups sorts the selected sites by symbol. In detail they have names, and the pool's other sites are there too.
func (s scene) groups(sel selection, detail bool) []plots.Group {
	if sel.pool.Meter != nil {
		return []plots.Group{electrodeGroup(sel.pool.Meter, detail)}
	}
	unused := plots.Group{Label: "other candidates", Role: plots.Unused}
	groups := make([]plots.Group, 0, 4)
	for _, kind := range siteKinds {
		groups = append(groups,
			plots.Group{Label: noun(s.Model, kind), Shape: shape(kind)},
			plots.Group{Label: "existing " + noun(s.Model, kind), Shape: shape(kind), Role: plots.Fixed})
	}
	for i, selected := range sel.membership() {
		item := sel.pool.Items[i]
		if item.Kind == design.Experiment || !selected && !detail {
			continue
		}
		g := &unused
		if selected {
			g = &groups[slices.IndexFunc(groups, func(g plots.Group) bool {
				return g.Shape == shape(item.Kind) && (g.Role == plots.Fixed) == item.Fixed
			})]
		}
		g.At, g.Names = append(g.At, item.At), append(g.Names, when(selected && detail, item.Name))
	}
	return append([]plots.Group{thinned(unused)}, groups...)
}

// A valued is a site, an experiment or a layout with a number that says its worth.
type valued struct {
	name, kind string
	at         []float64
	worth      float64
	text       string // the worth in words
}

// worthPicture colours sites, the worthiest first, on a map over the base sites. Without coordinates it draws bars.
func (s scene) worthPicture(file, label, caption string, items []valued, base selection) []report.Picture {
	if len(items) == 0 {
		return nil
	}
	if !s.hasMap() || items[0].at == nil {
		bars := plots.Bars{Title: label}
		for _, item := range items[:min(len(items), mostBars)] {
			bars.Groups = append(bars.Groups, plots.BarGroup{Name: item.name, Bars: []plots.Bar{{Length: item.worth, Text: item.text}}})
		}
		return picture(file, caption+when(len(items) > mostBars, fmt.Sprintf(" These are the first %d.", mostBars)), bars.PNG)
	}
	return s.mapPicture(file, caption, func() plots.Map {
		return s.newMap(label, plots.Worth, plots.Panel{Groups: s.worthGroups(items, base, 10)})
	})
}

// worthGroups colours the items beside the base, and names the first few.
func (s scene) worthGroups(items []valued, base selection, labelled int) []plots.Group {
	groups := s.groups(base, false)
	for _, kind := range siteKinds {
		g := plots.Group{Label: noun(s.Model, kind), Shape: shape(kind)}
		for i, item := range items {
			if item.kind == kind.String() {
				g.At, g.Values, g.Names = append(g.At, point(item.at)), append(g.Values, item.worth), append(g.Names, when(i < labelled, item.name))
			}
		}
		groups = append(groups, g)
	}
	return groups
}

// A spectrum is the eigenvalues of a layout, the largest first.
type spectrum struct {
	name   string
	values []float64
}

func spectrumPicture(spectra []spectrum) []report.Picture {
	chart := plots.Chart{X: plots.Axis{Label: "pattern", Whole: true}, Y: plots.Axis{Label: "signal over noise, in variance", Log: true}}
	for i, sp := range spectra[:min(len(spectra), plots.Colours)] {
		series := plots.Series{Label: when(len(spectra) > 1, sp.name), Colour: i, Line: true, Dots: len(sp.values) <= 60}
		for k, v := range sp.values {
			if v > 1e-16*sp.values[0] { // the rest is rounding
				series.X, series.Y = append(series.X, float64(k+1)), append(series.Y, v)
			}
		}
		if series.X != nil {
			chart.Series = append(chart.Series, series)
		}
	}
	if chart.Series == nil {
		return nil
	}
	chart.Series = append(chart.Series, plots.Series{Label: "signal equals noise", Y: []float64{1}, Colour: plots.Grey, Dashed: true})
	return picture("spectrum.png", "The patterns of the field that the data see, the clearest first (the eigenvalue spectrum). Above 1, the data say more of one than the prior does.",
		plots.Charts{chart}.PNG)
}

// layoutPicture shows one layout in detail.
func (s scene) layoutPicture(file string, st state, depth *InformedDepth) []report.Picture {
	caption := "The layout over the standard deviation that its measurements leave."
	if st.variance == nil {
		caption = "The layout. It cannot " + findDrift + ", so the standard deviation is unbounded."
	}
	return s.mapPicture(file, caption+s.linearizedCaption(), func() plots.Map { return depth.over(s.stdMap(st)) })
}

// fieldMap shows fields under the sites of a layout.
func (s scene) fieldMap(sites selection, fields ...vtk.Field) plots.Map {
	panels := convert(fields, func(f vtk.Field) plots.Panel {
		return plots.Panel{Title: f.Name, Field: s.trim(f.Values), Groups: s.groups(sites, false)}
	})
	m := s.newMap(s.measure().label(), plots.Property, panels...)
	m.Base = s.measure().base
	return m
}

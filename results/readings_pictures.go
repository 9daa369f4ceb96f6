package results

import (
	"math"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/prior"
)

// mostReadings is the most that a pseudosection shows; more would hide each other.
const mostReadings = 20_000

// electrodeGroup marks the electrodes, and in detail numbers some of them.
func electrodeGroup(m *design.Meter, detail bool) plots.Group {
	const numbered = 10
	g := plots.Group{Label: "electrode", Shape: plots.Triangle, At: m.Electrodes}
	g.Under = len(g.At) > 1 && g.At[0][0] != g.At[1][0] // not in a borehole
	every := 1
	for _, step := range []int{2, 5, 10, 20, 50, 100, 200} {
		if len(g.At) > numbered*every {
			every = step
		}
	}
	for i := range g.At {
		g.Names = append(g.Names, when(detail && (i == 0 || (i+1)%every == 0), strconv.Itoa(i+1)))
	}
	return g
}

// groundAt returns the last coordinate of the ground at x, and the sign of a step down from it.
func (s scene) groundAt(x float64) (level, down float64) {
	if s.surface() != nil {
		return s.surface().Elevation(x), -1
	}
	var lo, hi prior.Point
	if s.Domain != nil {
		lo, hi = s.Domain.Bounds()
	}
	if s.Depth {
		return lo[s.dim()-1], 1
	}
	return hi[s.dim()-1], -1
}

// inGround returns sites by their place on the map and their depth.
func (s scene) inGround(sites []prior.Point) []r3.Vec {
	return convert(sites, func(at prior.Point) r3.Vec {
		level, down := s.groundAt(at[0])
		if s.dim() == 2 {
			return r3.Vec{X: at[0], Z: down * (at[1] - level)}
		}
		return r3.Vec{X: at[0], Y: at[1], Z: down * (at[2] - level)}
	})
}

// pseudoPanel shows the logarithm of a positive value of each reading.
func (s scene) pseudoPanel(q *sequence, values vtk.Field) plots.Panel {
	places, readings := s.inGround(q.Electrodes), plots.Group{Label: "reading", Shape: plots.Circle, Values: []float64{}}
	rows := q.rows()
	for i := 0; i < len(rows); i += 1 + len(rows)/mostReadings {
		if v := values.Values[rows[i]]; v > 0 {
			p := quadrupole.PseudoPlace(places, q.reading(rows[i]))
			level, down := s.groundAt(p.X)
			at := prior.Point{p.X, p.Y}
			at[s.dim()-1] = level + down*p.Z
			readings.At, readings.Values = append(readings.At, at), append(readings.Values, math.Log(v))
		}
	}
	return plots.Panel{Title: values.Name, Groups: []plots.Group{readings, electrodeGroup(q.Meter, false)}}
}

const pseudoCaption = " A reading is drawn at the middle of its electrodes and, if they are on the surface, at the depth above which half of its signal arises."

// factorsPicture draws the pseudosection of some sequences, by their geometric factors.
func (s scene) factorsPicture(names []string, sequences ...*sequence) []report.Picture {
	if len(sequences) == 0 || sequences[0] == nil || len(sequences[0].injections) == 0 {
		return nil
	}
	return s.mapPicture("pseudosection.png", "Where the readings look. The larger the geometric factor k, the smaller the voltage."+pseudoCaption, func() plots.Map {
		m := s.newMap("Geometric factor |k|", plots.Property)
		m.Base = 1
		for i, q := range sequences[:min(len(sequences), mostPanels)] {
			if q != nil {
				m.Panels = append(m.Panels, s.pseudoPanel(q, vtk.Field{Name: names[i], Values: q.sizes()}))
			}
		}
		return m
	})
}

// apparentPicture draws the pseudosection of each list of values, as apparent resistivities.
func (s scene) apparentPicture(q *sequence, data ...vtk.Field) []report.Picture {
	if q == nil {
		return nil
	}
	return s.mapPicture("pseudosection.png", "The apparent resistivities, where they are positive."+pseudoCaption, func() plots.Map {
		m := s.newMap("Apparent resistivity", plots.Property, convert(data, func(f vtk.Field) plots.Panel {
			return s.pseudoPanel(q, vtk.Field{Name: f.Name, Values: q.apparent(f.Values)})
		})...)
		m.Base = 1
		return m
	})
}

// sizes returns |k| for each row, or NaN.
func (q *sequence) sizes() []float64 {
	return convert(q.apparent(slices.Repeat([]float64{1}, len(q.Readings))), math.Abs)
}

func (c *Comparison) pseudosections() []report.Picture {
	return c.scene.factorsPicture(convert(c.layouts, func(l Layout) string { return l.Name }),
		convert(c.layouts, func(l Layout) *sequence { return pick(l.Problem.Pool, nil).sequence() })...)
}

func (v *Inversion) pseudosections() []report.Picture {
	if v.estimate == nil {
		return nil
	}
	return v.scene.apparentPicture(v.sites().sequence(), vtk.Field{Name: "Measured", Values: v.data.Values}, vtk.Field{Name: "Predicted by the estimate", Values: v.estimate.Predicted})
}

// places returns where the selected sites are, or the electrodes of readings.
func (s selection) places() []prior.Point {
	if s.pool.Meter != nil {
		return s.pool.Meter.Electrodes
	}
	return convert(s.items, func(i int) prior.Point { return s.pool.Items[i].At })
}

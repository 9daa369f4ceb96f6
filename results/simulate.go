package results

import (
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

// A Simulation is the result of making synthetic data.
type Simulation struct {
	Header
	Layout       string  `json:"layout"`
	Measurements int     `json:"measurements"`
	Field        Spread  `json:"field"`             // the true one
	Values       Spread  `json:"values"`            // with their noise
	Storage      *Number `json:"storage,omitempty"` // the true one, if it was drawn
	Provenance

	scene  scene
	layout Layout
	data   Data
}

// Data are the measurements of a layout, in the order of its pool.
type Data struct {
	Values   []float64
	NoiseStd []float64 // nil means the pool's
	Names    []string  // of the rows of a Jacobian; nil means those of their items
	Truth    []float64 // the field that was measured, if known
}

// check completes d from the layout, and reports a list of the wrong length.
func (d *Data) check(sc scene, l Layout) error {
	if d.NoiseStd == nil {
		d.NoiseStd = l.Problem.Pool.NoiseStd
	}
	n := len(l.Problem.Pool.Needs)
	if len(d.Values) != n || len(d.NoiseStd) != n || d.Names != nil && len(d.Names) != n {
		return invalid("layout %q has %d measurements, but its data have %d values, %d standard deviations and %d names",
			l.Name, n, len(d.Values), len(d.NoiseStd), len(d.Names))
	}
	if err := sc.checkLayout(l); err != nil {
		return err
	}
	return sc.checkFields(l.Problem.Prior, d.Truth)
}

// NewSimulation makes the result of measuring d.Truth with a layout, whose score is not read.
func NewSimulation(s Setting, l Layout, d Data) (*Simulation, error) {
	sc := scene{s}
	if d.Truth == nil {
		return nil, invalid("a simulation needs its true field")
	}
	if err := d.check(sc, l); err != nil {
		return nil, err
	}
	return &Simulation{
		Header:       newHeader("simulate", s),
		Layout:       l.Name,
		Measurements: len(d.Values),
		Field:        newSpread(sc.trim(d.Truth)),
		Values:       newSpread(d.Values),
		Provenance:   newProvenance(s),
		scene:        sc,
		layout:       l,
		data:         d,
	}, nil
}

func (s *Simulation) page() report.Page {
	t := report.Table{Columns: slices.Concat(report.Labels(""), report.Numbers("mean", "least", "greatest"))}
	m := s.measure()
	t.Add("true "+strings.TrimPrefix(m.label(), "the "), m.natural(s.Field.Mean).brief(), m.natural(s.Field.Min).brief(), m.natural(s.Field.Max).brief())
	t.Add(append([]string{"data" + when(m.logarithmic() && modelOf(s.Model).Measures == spec.Samples, ", as logarithms")}, s.Values.cells()...)...)
	if s.Storage != nil {
		t.Add("true storage", s.Storage.brief(), "", "")
	}
	return report.Page{
		Kind:   "Simulation",
		Answer: fmt.Sprintf("Layout %q made %s, with noise, of a known field. They are in survey.csv, ready to invert.", shownName(s.Layout), count(s.Measurements, "measurement")),
		Sections: []report.Section{{
			Title: "The field and its data",
			Table: t, Front: true,
			Text: when(m.logarithmic(), "The field's mean is a geometric mean. The files hold the logarithm, "+m.unknowns()+"."),
			Pictures: s.scene.mapPicture("truth.png", "The true field, with the layout that measured it."+s.scene.raysCaption("that field"), func() plots.Map {
				return s.scene.rayMap(pick(s.layout.Problem.Pool, nil), vtk.Field{Name: "Truth", Values: s.data.Truth})
			}),
		}, {
			Title:    "The readings",
			Pictures: s.scene.apparentPicture(pick(s.layout.Problem.Pool, nil).sequence(), vtk.Field{Values: s.data.Values}),
		}},
	}
}

func (s *Simulation) files() []file {
	if s.data.Truth == nil {
		return nil
	}
	pool := s.layout.Problem.Pool
	pool.NoiseStd = s.data.NoiseStd
	return slices.Concat(
		[]file{s.scene.dataFile("survey.csv", s.layout, s.data)},
		s.scene.unifiedFile("survey.sgt", pick(pool, nil), s.data.Values),
		s.scene.unifiedReadings("survey.dat", pick(pool, nil).sequence(), s.data),
		s.scene.fieldFiles("truth", vtk.Field{Name: "value", Values: s.data.Truth}))
}

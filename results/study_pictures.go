package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

const (
	criterionKey = "design.criterion" // its values get a chart each, not an axis
	mostKeys     = 6                  // that get a picture
)

// charts has a picture for each varied key, with a chart for each criterion that runs used.
func (s *Study) charts() []report.Picture {
	keys := slices.DeleteFunc(slices.Clone(s.Varied), func(key string) bool { return key == criterionKey && len(s.Varied) > 1 })
	if countRuns(s.Runs, Done) == 0 {
		return nil
	}
	var pictures []report.Picture
	for i, key := range keys[:min(len(keys), mostKeys)] {
		others := slices.Delete(slices.Clone(keys), i, i+1)
		caption := fmt.Sprintf("The criterion against %s. Smaller is better.", key)
		pictures = append(pictures, picture(suffixed("criterion.png", key), caption, func() ([]byte, error) {
			return s.chartsOf(key, others).PNG()
		})...)
	}
	return pictures
}

// A sample is a point of a study's chart.
type sample struct {
	series string
	x      float64
	outcome
}

func (s *Study) chartsOf(key string, others []string) plots.Charts {
	axis, place := s.axis(key)
	var samples []sample
	var labels []string
	for _, r := range s.Runs {
		outcomes := r.outcomes()
		if s.RunCommand == "rank" {
			outcomes = outcomes[:min(len(outcomes), 1)]
		}
		for _, o := range outcomes {
			label := r.describe(others)
			if s.RunCommand == "compare" {
				label = shownName(o.name) + when(label != "", ", "+label)
			}
			if len(labels) <= plots.Colours && !slices.Contains(labels, label) {
				labels = append(labels, label)
			}
			samples = append(samples, sample{label, place(r), o})
		}
	}
	slices.SortStableFunc(samples, func(a, b sample) int { return cmp.Compare(a.x, b.x) })
	var charts plots.Charts
	for _, c := range allCriteria {
		// Layouts have no criterion of their own, and designs by different criteria are compared in all.
		own := slices.DeleteFunc(slices.Clone(samples), func(p sample) bool {
			return p.criterion != c && s.RunCommand != "compare" && key != criterionKey
		})
		if len(own) > 0 {
			charts = append(charts, newStudyChart(axis, c, own, labels))
		}
	}
	if charts == nil {
		return plots.Charts{{X: axis}}
	}
	return charts
}

// newStudyChart joins the samples of each label, or leaves them as dots if the labels are too many to tell apart.
func newStudyChart(x plots.Axis, c posterior.Criterion, samples []sample, labels []string) plots.Chart {
	chart := plots.Chart{X: x, Y: plots.Axis{Label: axisLabel(c)}, Series: []plots.Series{{X: []float64{}, Dots: true}}}
	few := len(labels) <= plots.Colours
	if few {
		chart.Series = nil
		for i, label := range labels {
			chart.Series = append(chart.Series, plots.Series{Label: label, X: []float64{}, Colour: i, Line: x.Names == nil, Dots: true})
		}
	}
	var values []float64
	for _, p := range samples {
		series := &chart.Series[0]
		if few {
			series = &chart.Series[slices.Index(labels, p.series)]
		}
		if y := p.criteria.Of(c); y.finite() {
			series.X, series.Y, values = append(series.X, p.x), append(series.Y, float64(y)), append(values, float64(y))
		}
	}
	chart.Y.Log = !criteria.Of(c).Logarithmic && spansDecades(values)
	return chart
}

// spansDecades reports whether values are better shown on a logarithmic axis.
func spansDecades(values []float64) bool {
	return len(values) > 0 && slices.Min(values) > 0 && slices.Max(values) >= 30*slices.Min(values)
}

// axis returns the axis of a key and the place of a run on it: its value, if all are numbers.
func (s *Study) axis(key string) (plots.Axis, func(Run) float64) {
	var values []float64
	for _, r := range s.Runs {
		if v, ok := r.number(key); ok {
			values = append(values, v)
		}
	}
	if len(values) == len(s.Runs) {
		whole := !slices.ContainsFunc(values, func(v float64) bool { return v != math.Round(v) })
		return plots.Axis{Label: key, Log: spansDecades(values), Whole: whole}, func(r Run) float64 {
			v, _ := r.number(key)
			return v
		}
	}
	axis, index := plots.Axis{Label: key}, map[string]int{}
	for _, r := range s.Runs {
		if _, seen := index[r.setting(key)]; !seen {
			index[r.setting(key)] = len(axis.Names)
			axis.Names = append(axis.Names, cmp.Or(r.setting(key), "as in the scenario"))
		}
	}
	return axis, func(r Run) float64 { return float64(index[r.setting(key)]) }
}

func (s *Study) frequencyPicture() []report.Picture {
	items := convert(s.Sites, func(f Frequency) valued {
		return valued{f.Name, f.Kind, f.At, 100 * f.Share, Number(f.Share).percent()}
	})
	label, caption := "Share of the designs that have it, in %", "What nearly every design has is a safe choice, whichever assumptions hold."
	if s.RunCommand == "rank" {
		label, caption = "Share of the rankings that it leads, in %", "What comes first in nearly every ranking is a safe choice, whichever assumptions hold."
	}
	return s.scene.worthPicture("sites.png", label, caption, items, selection{})
}

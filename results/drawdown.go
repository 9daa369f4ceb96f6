package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

// A Moment scores a layout as if each of its tests had ended at a time.
type Moment struct {
	Time         float64  `json:"time"`
	Measurements int      `json:"measurements"`
	Criteria     Criteria `json:"criteria"`
}

// NewMoments pairs times with the scores of the readings up to each.
func NewMoments(times []float64, scores []posterior.Score) []Moment {
	moments := make([]Moment, min(len(times), len(scores)))
	for i := range moments {
		moments[i] = Moment{times[i], scores[i].Measurements, newCriteria(scores[i].Criteria)}
	}
	return moments
}

// Storage is the storage of an aquifer, as estimated.
type Storage struct {
	Value Number `json:"value"`
	Std   Number `json:"std"` // of its natural logarithm; 0 where it was taken as known
}

func (s *Storage) notes() []string {
	switch {
	case s == nil:
		return nil
	case s.Std == 0:
		return []string{fmt.Sprintf("The storage is taken as known, at %s; physics.storage_std has it estimated.", s.Value.brief())}
	}
	return []string{fmt.Sprintf("The storage is %s, give or take a factor of %.3g.", s.Value.brief(), math.Exp(float64(s.Std)))}
}

const (
	mostTests = 6
	// clearSignal is the multiple of its noise from which a reading stands out.
	clearSignal = 3
)

// drawdownCharts draws a panel for each of the first tests: a line for each record, through
// its values, and dots for the measured ones unless those are nil.
func drawdownCharts(sel selection, values func(row int) float64, measured []float64) plots.Charts {
	var charts plots.Charts
	for _, t := range sel.trials() {
		if len(t.records) == 0 || len(charts) == mostTests {
			continue
		}
		chart := plots.Chart{Title: "Pumping " + sel.pool.Items[t.source].Name, X: plots.Axis{Label: "time", Log: true}, Y: plots.Axis{Label: "drawdown", Log: measured == nil}}
		var noise []float64
		for n, r := range slices.Backward(t.records) {
			sign := math.Copysign(1, sel.reading(r.rows[0]).Rate) // injection is drawn as pumping
			// A log axis would give all its room to readings that are lost in the noise.
			rows := slices.DeleteFunc(slices.Clone(r.rows), func(row int) bool { return chart.Y.Log && sign*values(row) < sel.pool.NoiseStd[row]/10 })
			line := plots.Series{Label: "others", Colour: plots.Grey, Line: true, Dots: measured == nil}
			if n == 0 {
				line.Label, line.Colour = "nearest well", 0
			} else if n == len(t.records)-1 {
				line.Label, line.Colour = "farthest well", 1
			}
			line.X = convert(rows, func(row int) float64 { return sel.reading(row).Time })
			line.Y = convert(rows, func(row int) float64 { return sign * values(row) })
			chart.Series = append(chart.Series, line)
			if measured != nil {
				chart.Series = append(chart.Series, plots.Series{Colour: line.Colour, Dots: true, X: line.X, Y: convert(rows, func(row int) float64 { return sign * measured[row] })})
			}
			noise = append(noise, operator.Pick(sel.pool.NoiseStd, r.rows)...)
		}
		if measured == nil {
			chart.Series = append(chart.Series, plots.Series{Label: "noise", Y: []float64{slices.Min(noise)}, Colour: 6, Dashed: true})
		}
		charts = append(charts, chart)
	}
	return charts
}

func (d *Design) drawdownSection() report.Section {
	if d.found == nil {
		return report.Section{}
	}
	return drawdownSection(d.chosen(), "drawdown.png", "")
}

// drawdownSection shows what a layout's loggers should record.
func drawdownSection(sel selection, file, of string) report.Section {
	if !isTimed(sel.pool) || len(sel.pool.NoiseStd) != len(sel.pool.Needs) || len(sel.rows()) == 0 {
		return report.Section{}
	}
	t := report.Table{Columns: slices.Concat(report.Labels("pumped"), report.Numbers("wells", "greatest drawdown", "at the weakest", "all clear of the noise from"))}
	for _, test := range sel.trials() {
		if len(test.records) > 0 {
			t.Add(append([]string{sel.pool.Items[test.source].Name, strconv.Itoa(len(test.records))}, sel.expectation(test)...)...)
		}
	}
	charts := drawdownCharts(sel, func(row int) float64 { return sel.reading(row).Expected }, nil)
	caption := "The drawdown to expect at the prior mean, against the least noise of a reading." + when(len(charts) < len(t.Rows), fmt.Sprintf(" These are the first %d tests.", len(charts)))
	return report.Section{
		Title: "Drawdown to expect" + of, Pictures: picture(file, caption, charts.PNG), Table: t,
		Text: fmt.Sprintf("A reading is clear of the noise from %d standard deviations on.", clearSignal),
	}
}

// expectation returns a test's greatest drawdown, that of its weakest record, and the time
// by which every record has stood out.
func (s selection) expectation(t trial) []string {
	most, least, clear := 0.0, math.Inf(1), 0.0
	for _, r := range t.records {
		peak, from := 0.0, math.Inf(1)
		for _, row := range r.rows {
			size := math.Abs(s.reading(row).Expected)
			if peak = max(peak, size); size >= clearSignal*s.pool.NoiseStd[row] {
				from = min(from, s.reading(row).Time)
			}
		}
		most, least, clear = max(most, peak), min(least, peak), max(clear, from)
	}
	cells := []string{Number(most).rough(), Number(least).rough(), "never"}
	if !math.IsInf(clear, 1) {
		cells[2] = fmt.Sprintf("%g", clear)
	}
	return cells
}

// lengthSection shows a criterion against the length of the tests, for each score that has moments.
func lengthSection(c posterior.Criterion, scores ...Score) report.Section {
	chart := plots.Chart{X: plots.Axis{Label: "time of the last reading", Log: true}, Y: plots.Axis{Label: axisLabel(c)}}
	t := report.Table{Columns: slices.Concat(report.Labels("layout"), report.Numbers("last reading", "measurements", c.String()))}
	for n, s := range scores {
		series := plots.Series{Label: when(len(scores) > 1, s.Name), Colour: n, Line: true, Dots: true}
		for _, m := range s.ByTime {
			series.X, series.Y = append(series.X, m.Time), append(series.Y, float64(m.Criteria.Of(c)))
			t.Add(series.Label, fmt.Sprintf("%g", m.Time), strconv.Itoa(m.Measurements), m.Criteria.Of(c).as(c))
		}
		if series.X != nil {
			chart.Series = append(chart.Series, series)
			chart.Y.Log = chart.Y.Log || !criteria.Of(c).Logarithmic && slices.Max(series.Y) > 4*slices.Min(series.Y)
		}
	}
	if chart.Series == nil {
		return report.Section{}
	}
	caption := "The criterion if every test ended earlier. Where the curve flattens, waiting brings little. Readings after the pump stops are of the recovery."
	return report.Section{Title: "How long to measure", Pictures: picture("duration.png", caption, plots.Charts{chart}.PNG), Table: t, HTMLOnly: len(scores) > 1}
}

// curvesPicture sets the measured drawdown beside that of the estimate.
func (v *Inversion) curvesPicture() []report.Picture {
	if v.estimate == nil || !isTimed(v.layout.Problem.Pool) {
		return nil
	}
	charts := drawdownCharts(pick(v.layout.Problem.Pool, nil), func(row int) float64 { return v.estimate.Predicted[row] }, v.data.Values)
	return picture("drawdown.png", "The measured drawdown, as dots, and that of the estimate, as lines.", charts.PNG)
}

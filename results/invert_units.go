package results

import (
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
)

// within95 is the half-width of a normal 95% interval, in standard deviations.
const within95 = 1.959963984540054

// An Interval is an estimate in the data's units. The truth is as likely above Median
// as below, and lies between Low and High with a probability of 95%.
type Interval struct {
	Median Number `json:"median"`
	Low    Number `json:"low"`
	High   Number `json:"high"`
}

func (m measure) interval(value, std Number) Interval {
	return Interval{m.natural(value), m.natural(value - within95*std), m.natural(value + within95*std)}
}

// exceeds returns the probability that the quantity is above a threshold in its own unit.
func (m measure) exceeds(threshold, value, std float64) float64 {
	if std == 0 && value == m.unknown(threshold) {
		return 0
	}
	return math.Erfc((m.unknown(threshold)-value)/(std*math.Sqrt2)) / 2
}

// Exceedance says over what share of the target the quantity is above a threshold.
type Exceedance struct {
	Threshold Number `json:"threshold"` // in the data's units
	Expected  Number `json:"expected"`  // the mean of the probability
	Likely    Number `json:"likely"`    // where the probability is above 50%
	Possible  Number `json:"possible"`  // where it is above 5%
}

// translate adds the estimates in the data's units, and the chances of exceeding a threshold.
func (v *Inversion) translate() {
	m, threshold := v.measure(), v.Labels.Threshold
	if m.logarithmic() {
		v.DataUnits = &Spread{m.natural(v.Field.Mean), m.natural(v.Field.Min), m.natural(v.Field.Max)}
	}
	for i := range v.Predictions {
		p := &v.Predictions[i]
		if !slices.Contains(v.Labels.Values, p.Name) {
			continue
		}
		if m.logarithmic() {
			p.DataUnits = new(m.interval(p.Value, p.Std))
		}
		if threshold != nil {
			p.Exceedance = new(Number(m.exceeds(*threshold, float64(p.Value), float64(p.Std))))
		}
	}
	chances := v.chances()
	if chances == nil {
		return
	}
	e, cells := Exceedance{Threshold: Number(*threshold)}, Number(0)
	for i, chance := range chances {
		if weights := v.layout.Problem.Goal.Weights; i < len(weights) && weights[i] == 0 {
			continue
		}
		cells, e.Expected = cells+1, e.Expected+Number(chance)
		if chance > 0.5 {
			e.Likely++
		}
		if chance > 0.05 {
			e.Possible++
		}
	}
	v.Exceedance = &Exceedance{e.Threshold, e.Expected / cells, e.Likely / cells, e.Possible / cells}
}

// tabulate returns f of each unknown's estimate and standard deviation, or nil without them.
func (v *Inversion) tabulate(f func(value, std float64) float64) []float64 {
	if v.estimate == nil || v.layout.Score.Variance == nil {
		return nil
	}
	values := v.scene.std(v.layout.Score.Variance)
	for i, std := range values {
		values[i] = f(v.estimate.Field[i], std)
	}
	return values
}

// chances returns the probability that each unknown exceeds the threshold, or nil.
func (v *Inversion) chances() []float64 {
	m, threshold := v.measure(), v.Labels.Threshold
	if threshold == nil {
		return nil
	}
	return v.tabulate(func(value, std float64) float64 { return m.exceeds(*threshold, value, std) })
}

// translatedFields returns what translate sums up, unknown by unknown.
func (v *Inversion) translatedFields() []vtk.Field {
	var fields []vtk.Field
	m := v.measure()
	for i, name := range []string{"median", "low", "high"} {
		if stds := []float64{0, -within95, within95}[i]; m.logarithmic() {
			fields = append(fields, vtk.Field{Name: name, Values: v.tabulate(func(value, std float64) float64 {
				return float64(m.natural(Number(value + stds*std)))
			})})
		}
	}
	fields = append(fields, vtk.Field{Name: "exceedance", Values: v.chances()})
	return slices.DeleteFunc(fields, func(f vtk.Field) bool { return f.Values == nil })
}

func (v *Inversion) thresholdWords() string {
	return v.measure().withUnit(fmt.Sprintf("%.10g", *v.Labels.Threshold))
}

func (v *Inversion) exceedanceNotes() []string {
	e := v.Exceedance
	if e == nil || v.Labels.Threshold == nil {
		return nil
	}
	whole := "the domain"
	if len(v.scene.Target) > 0 {
		whole = "the target"
	}
	return []string{fmt.Sprintf("The threshold of %s is more likely exceeded than not in %s of %s, and the chance is above 1 in 20 in %s of it.",
		v.thresholdWords(), e.Likely.percent(), whole, e.Possible.percent())}
}

func (v *Inversion) exceedancePicture() []report.Picture {
	if v.Exceedance == nil || v.estimate == nil {
		return nil
	}
	event := fmt.Sprintf("%s exceeds %s", v.measure().name, v.thresholdWords())
	return v.scene.mapPicture("exceedance.png", "The probability that "+event+", given the data and the prior.", func() plots.Map {
		percent := convert(v.chances(), func(chance float64) float64 { return 100 * chance })
		return v.scene.newMap("Probability that "+event+", in %", plots.Chance, plots.Panel{Field: percent, Groups: v.scene.groups(v.sites(), false)})
	})
}

func (v *Inversion) predictionsSection() report.Section {
	above := ""
	if v.Labels.Threshold != nil {
		above = "chance above " + v.thresholdWords()
	}
	t := report.Table{Full: resultFile, Columns: slices.Concat(report.Labels("prediction"),
		report.Numbers("estimate", "95% interval", "standard deviation", above, "truth"))}
	logarithms := false
	for _, p := range v.Predictions {
		m, chance, truth := v.measureOf(p.Name), "", ""
		if p.Exceedance != nil {
			chance = p.Exceedance.percent()
		}
		if p.Truth != nil {
			truth = m.value(*p.Truth)
		}
		logarithms = logarithms || m.logarithmic()
		t.Add(p.Name, m.value(p.Value), m.between(p.Value-within95*p.Std, p.Value+within95*p.Std), m.stdCell(p.Std*p.Std), chance, truth)
	}
	return report.Section{Title: "Predictions", Table: t, Front: true, Text: when(logarithms,
		"The truth is as likely above an estimate as below it. A mean over an area is a geometric mean, and × marks a factor.")}
}

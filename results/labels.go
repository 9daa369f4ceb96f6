package results

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/output/report"
)

// Labels say what a result's numbers are of. Every field may be left zero.
type Labels struct {
	// Field names the quantity, such as "nitrate", and Unit is its unit. Without a
	// name, the model's own name and transform hold.
	Field string `json:"field,omitempty"`
	Unit  string `json:"unit,omitempty"`
	// Transform is "log" or "log10" where the unknowns are that logarithm of the quantity.
	Transform string `json:"transform,omitempty"`
	// Values names the predictions that are values or means of the field, and share its unit.
	Values []string `json:"values,omitempty"`
	// Threshold is a value of the quantity, in its unit, that matters if it is exceeded.
	Threshold *float64 `json:"threshold,omitempty"`

	Axes   []string `json:"axes,omitempty"`   // the names of the coordinates
	Length string   `json:"length,omitempty"` // their unit
	CRS    string   `json:"crs,omitempty"`    // their system, as an EPSG code or a PROJ string
	// Section holds two points of the map, if x is the distance from the first towards the second.
	Section [][]float64 `json:"section,omitempty"`
}

// A measure writes values and uncertainties of a quantity as its users know them.
// The zero measure writes plain numbers.
type measure struct {
	name, unit string
	base       float64 // ln of the logarithm's base; 0 if the unknowns are the quantity itself
}

func (l Labels) measure(model string) measure {
	m := measure{name: l.Field, unit: l.Unit, base: map[string]float64{"log": 1, "log10": math.Ln10}[l.Transform]}
	if words := modelOf(model).Words; m.name == "" {
		if m.name = words.Quantity(); words.Logarithm && m.base == 0 {
			m.base = 1
		}
	}
	return m
}

func (h *Header) measure() measure { return h.Labels.measure(h.Model) }

func (s scene) measure() measure { return s.Labels.measure(s.Model) }

// measureOf returns the measure of a prediction.
func (h *Header) measureOf(prediction string) measure {
	if slices.Contains(h.Labels.Values, prediction) {
		return h.measure()
	}
	return measure{name: prediction}
}

func (m measure) logarithmic() bool { return m.base != 0 }

// natural turns a value of the unknowns into one of the quantity.
func (m measure) natural(v Number) Number {
	if m.logarithmic() {
		return Number(math.Exp(m.base * float64(v)))
	}
	return v
}

// unknown is the inverse of natural.
func (m measure) unknown(v float64) float64 {
	if m.logarithmic() {
		return math.Log(v) / m.base
	}
	return v
}

func (m measure) withUnit(number string) string { return strings.TrimSpace(number + " " + m.unit) }

// value writes a value of the unknowns as one of the quantity, as in "27.4 mg/l".
func (m measure) value(v Number) string { return m.withUnit(m.natural(v).plain()) }

// between writes two values, as in "10.0 to 44.6 mg/l".
func (m measure) between(low, high Number) string {
	return m.natural(low).plain() + " to " + m.value(high)
}

// factor writes e to a standard deviation, with the digits that tell it from 1.
func (m measure) factor(variance Number) string {
	f := m.natural(variance.root())
	if f > 1 && f < 1.1 {
		return fmt.Sprintf("%.*f", 1-int(math.Floor(math.Log10(float64(f-1)))), f)
	}
	return f.plain()
}

// std writes the standard deviation of a variance for a sentence: "0.42 mg/l" or "a factor of 1.52".
func (m measure) std(variance Number) string {
	if m.logarithmic() {
		return "a factor of " + m.factor(variance)
	}
	return m.withUnit(variance.root().plain())
}

// stdCell is std for a table: "±0.42 mg/l" or "×1.52".
func (m measure) stdCell(variance Number) string {
	switch {
	case math.IsNaN(float64(variance)):
		return ""
	case !variance.finite():
		return "unbounded"
	case m.logarithmic():
		return "×" + m.factor(variance)
	}
	return "±" + m.std(variance)
}

// stdKey explains stdCell.
func (m measure) stdKey() string {
	if m.logarithmic() {
		return "Each figure is one standard deviation. ×2 means that, two times in three, the truth lies between half and twice the estimate."
	}
	return "Each figure is one standard deviation: two times in three, the truth lies that near to the estimate."
}

// label names the quantity on a colour bar or a column, as in "nitrate (mg/l)".
func (m measure) label() string { return labelled(m.name, m.unit) }

func labelled(name, unit string) string { return name + when(unit != "", " ("+unit+")") }

// stdLabel names the standard deviation on a colour bar.
func (m measure) stdLabel() string {
	if m.logarithmic() {
		return "Standard deviation of " + m.name + ", as a factor"
	}
	return "Standard deviation of " + m.label()
}

// unknowns names the unknowns, which the criteria and the prior are of: "ln(nitrate)".
func (m measure) unknowns() string {
	switch m.base {
	case 0:
		return m.name
	case 1:
		return "ln(" + m.name + ")"
	}
	return "log10(" + m.name + ")"
}

// logarithmNotes tells readers of an appendix what its numbers are of.
func (m measure) logarithmNotes() []string {
	if !m.logarithmic() {
		return nil
	}
	return []string{fmt.Sprintf("The calculation works with the logarithm, %s%s. Variances, criteria and the assumptions below are those of the logarithm.",
		m.unknowns(), when(m.unit != "", ", of values in "+m.unit))}
}

// axis names a coordinate, with its unit.
func (l Labels) axis(i int) string {
	name := axisNames[i]
	if i < len(l.Axes) {
		name = cmp.Or(l.Axes[i], name)
	}
	return labelled(name, l.Length)
}

// axes names the three coordinates.
func (l Labels) axes() []string { return []string{l.axis(0), l.axis(1), l.axis(2)} }

func (h *Header) coordinateColumns() []report.Column {
	return report.Numbers(h.Labels.axes()...)
}

// plain writes n to three digits, which is all that a client needs.
func (n Number) plain() string {
	switch size := math.Abs(float64(n)); {
	case !n.finite() || n == 0 || size >= 999.5 && size < 1e6:
		return n.brief()
	case size < 1e-4 || size >= 1e6:
		return fmt.Sprintf("%.2e", float64(n))
	}
	return strings.TrimSuffix(fmt.Sprintf("%#.3g", float64(n)), ".")
}

package results

import (
	"fmt"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

// priorVariance sums up the prior's variance over the target. It is nil without a prior.
func priorVariance(p design.Problem) *FieldVariance {
	if p.Prior.Covariance == nil {
		return nil
	}
	var v FieldVariance
	cells := 0
	for i, variance := range p.Prior.Covariance.Diagonal() {
		if weights := p.Goal.Weights; i >= len(weights) || weights[i] > 0 {
			v.Mean, v.Max, cells = v.Mean+Number(variance), max(v.Max, Number(variance)), cells+1
		}
	}
	v.Mean /= Number(max(cells, 1))
	return &v
}

// priorScore is what is known before any measurement, were the mean known.
func priorScore(name string, field *FieldVariance, like Score) Score {
	s := Score{Name: name, FieldVariance: FieldVariance{undefined(), undefined()}}
	if field != nil {
		s.FieldVariance = *field
	}
	s.Predictions = convert(like.Predictions, func(p Prediction) Prediction { return Prediction{Name: p.Name, Variance: p.PriorVariance} })
	return s
}

// The title and the key of a column of priorScore.
const (
	noData   = "without data"
	priorKey = " Without data the figures are the assumed variability alone, as if the mean were known."
)

// hasCommonUnit reports whether the unknowns are one quantity. A user's own Jacobian
// may have parameters of all sorts.
func (h *Header) hasCommonUnit() bool {
	return modelOf(h.Model).Measures != spec.Rows || h.Labels.Field != ""
}

// stdSection sets side by side how well the field and the predictions are known
// under each score.
func (h *Header) stdSection(scores ...Score) report.Section {
	t := report.Table{Full: resultFile, Columns: report.Labels("")}
	for _, s := range scores {
		t.Columns = append(t.Columns, report.Numbers(s.Name)...)
	}
	row := func(label string, m measure, variance func(Score) Number) {
		t.Add(append([]string{label}, convert(scores, func(s Score) string { return m.stdCell(variance(s)) })...)...)
	}
	m := h.measure()
	if h.hasCommonUnit() {
		row(m.name+", typically", m, func(s Score) Number { return s.FieldVariance.Mean })
		row(m.name+", where least known", m, func(s Score) Number { return s.FieldVariance.Max })
	} else {
		m = measure{}
	}
	for i, p := range scores[len(scores)-1].Predictions {
		row("prediction "+p.Name, h.measureOf(p.Name), func(s Score) Number {
			if i >= len(s.Predictions) {
				return undefined()
			}
			return s.Predictions[i].Variance
		})
	}
	return report.Section{Title: "Accuracy, as a standard deviation", Text: m.stdKey(), Table: t, Front: true}
}

// A subject is what a sentence on accuracy is about.
type subject struct {
	measure
	words    string // such as "the typical standard deviation of nitrate over the target"
	variance func(Score) Number
}

// subjectOf picks the first prediction if the criterion follows those, and else the field.
// It fails where the unknowns have no common unit, and nothing is predicted.
func (h *Header) subjectOf(s Score, c posterior.Criterion, where string) (subject, bool) {
	if len(s.Predictions) > 0 && (criteria.Of(c).FollowsPredictions || !h.hasCommonUnit()) {
		name := s.Predictions[0].Name
		m := h.measureOf(name)
		m.name = name
		return subject{m, fmt.Sprintf("the standard deviation of the prediction %q", name), func(s Score) Number {
			if i := slices.IndexFunc(s.Predictions, func(p Prediction) bool { return p.Name == name }); i >= 0 {
				return s.Predictions[i].Variance
			}
			return undefined()
		}}, true
	}
	m := h.measure()
	if c == posterior.G {
		return subject{m, "the largest standard deviation of " + m.name + where, func(s Score) Number { return s.FieldVariance.Max }}, h.hasCommonUnit()
	}
	return subject{m, "the typical standard deviation of " + m.name + where, func(s Score) Number { return s.FieldVariance.Mean }}, h.hasCommonUnit()
}

// change is a predicate, such as "narrows the … from 0.7 to 0.4 mg/l". A prior that
// takes the mean as known may seem better than data that must find it, and is then left out.
func (s subject) change(before, after Score) string {
	from, to := s.variance(before), s.variance(after)
	if from.finite() && from > to && s.std(from) != s.std(to) {
		return fmt.Sprintf("narrows %s from %s to %s", s.words, s.std(from), s.std(to))
	}
	return fmt.Sprintf("leaves %s at %s", s.words, s.std(to))
}

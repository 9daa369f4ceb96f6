package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/posterior"
)

// subject returns what the ranking's criterion means as a standard deviation, and
// how to read it from a candidate's criteria. That works where the criterion is a
// multiple of one variance: the mean or the largest of the field, or that of the only prediction.
func (r *Ranking) subject() (s subject, variance func(Criteria) Number, ok bool) {
	const near = 2e-3 // weights and the drift part A from the field's mean variance
	which := posterior.A
	if criteria.Of(r.Criterion).FollowsPredictions && len(r.Base.Predictions) == 1 || r.Criterion == posterior.G {
		which = r.Criterion
	}
	if s, ok = r.subjectOf(r.Base, which, r.scene.overTarget()); !ok {
		return s, nil, false
	}
	base, scale := r.Base.Criteria.Of(which), Number(1)
	if criteria.Of(which).FollowsPredictions {
		scale = s.variance(r.Base) / base
	}
	variance = func(c Criteria) Number { return scale * c.Of(which) }
	ok = math.Abs(float64(scale*base/s.variance(r.Base))-1) < near
	if !ok && which == posterior.A && len(r.scene.Target) > 0 && r.hasCommonUnit() { // A is then a weighted mean over cells alone
		// A base that leaves the drift open shows nothing of the weights.
		s.words = "the typical standard deviation of " + s.name + " over the " + when(base.finite(), "weighted ") + "target"
		s.variance, ok = func(s Score) Number { return s.Criteria.A }, true
	}
	return s, variance, ok
}

// stdSentence says what the first candidate does to the standard deviation, if that is known.
func (r *Ranking) stdSentence() string {
	s, variance, ok := r.subject()
	if !ok || len(r.Candidates) == 0 || !variance(r.Candidates[0].Criteria).finite() {
		return ""
	}
	if !s.variance(r.Base).finite() {
		return fmt.Sprintf(" That leaves %s at %s.", s.words, s.std(variance(r.Candidates[0].Criteria)))
	}
	return fmt.Sprintf(" That takes %s from %s to %s.", s.words, s.std(s.variance(r.Base)), s.std(variance(r.Candidates[0].Criteria)))
}

// leadersSection lists the first candidates for the crew.
func (r *Ranking) leadersSection() report.Section {
	const most = 10
	leaders, c, base := r.Candidates[:min(len(r.Candidates), most)], r.Criterion, r.Base.Criteria.Of(r.Criterion)
	format, g := newCoordinates(r.positions()), r.Labels.globe()
	priced := slices.ContainsFunc(leaders, func(c Candidate) bool { return c.Cost > 0 })
	mixed := slices.ContainsFunc(leaders, func(c Candidate) bool { return c.Kind != leaders[0].Kind })
	s, variance, known := r.subject()
	t := report.Table{Columns: slices.Concat(report.Numbers("#"), report.Labels("name", "kind"), r.coordinateColumns(),
		report.Numbers("latitude", "longitude", "cost", r.gainWord(), "standard deviation"))}
	for i, candidate := range leaders {
		gain, std := "", ""
		if value := candidate.Criteria.Of(c); base.finite() && value.finite() {
			gain = change(c, value, base)
		}
		if known {
			std = s.stdCell(variance(candidate.Criteria))
		}
		t.Add(slices.Concat([]string{strconv.Itoa(i + 1), candidate.Name, when(mixed, kindNoun(r.Model, candidate.Kind))},
			format.cells(candidate.At), g.cells(candidate.At), []string{when(priced, money(candidate.Cost)), gain, std})...)
	}
	section := report.Section{Title: "The most valuable", Table: t, Front: true}
	if base.finite() {
		section.Text = fmt.Sprintf("The %s is in %s.", r.gainWord(), meaning(c))
	}
	if known {
		section.Text += fmt.Sprintf(" The last column is %s, which is %s as things stand. %s", s.words, s.stdCell(s.variance(r.Base)), s.stdKey())
	}
	return section
}

// renamed returns the ranking with its layouts under their names for people.
func (r *Ranking) renamed() *Ranking {
	if len(r.Candidates) == 0 || r.Candidates[0].Kind != "layout" {
		return r
	}
	shown, name := *r, shownNames(convert(r.Candidates, func(c Candidate) string { return c.Name }))
	shown.Candidates = convert(r.Candidates, func(c Candidate) Candidate {
		c.Name = name(c.Name)
		return c
	})
	return &shown
}

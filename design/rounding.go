package design

import (
	"fmt"
	"math"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// A surrogate squares the spectrum, so a smooth field and little noise cost it many digits.
// That shows where two routes to one layout give different values.
const (
	// mostRounding is the relative difference up to which its values are reported.
	mostRounding = 1e-4
	// mostRevalued bounds the layouts times measurements times unknowns that the engine
	// values in its place. That is some seconds of one core.
	mostRevalued = 1 << 29
)

// A valued is some measurements, with the value that a move to them was given.
type valued struct {
	rows  []int
	value float64
}

// samplesOf returns the layout's own point on its curve, and the last.
func (l *layout) samplesOf(curve []Step) (samples []valued) {
	grown := l.unlimited().empty()
	for n, step := range curve {
		if grown.apply(change{add: step.Added}); step.Count == len(l.picks) || n == len(curve)-1 {
			samples = append(samples, valued{grown.appendRows(nil), step.Value})
		}
	}
	return samples
}

// needsEngine reports whether the engine should value so many layouts around a design, as the
// surrogate gives some samples of them another value afresh. If they are too many, it warns instead.
func (s *search) needsEngine(res *Result, design *layout, layouts int, samples []valued) bool {
	off := 0.0
	s.withJudge(func(j *judge) {
		for _, sample := range samples {
			if !s.stopped() && !math.IsInf(sample.value, 1) {
				afresh := reported(j.scorer.Score(sample.rows, []surrogate.Move{{}})[0])
				off = max(off, math.Abs(afresh-sample.value)/scale(s.Criterion, sample.value))
			}
		}
	})
	if !(off > mostRounding) {
		return false
	}
	if float64(layouts)*float64(len(design.appendRows(nil)))*float64(s.problem.Prior.Covariance.Len()) <= mostRevalued {
		return true
	}
	res.Warnings = append(res.Warnings, fmt.Sprintf("The noise is so small beside a field so smooth that rounding leaves the curve and the substitutes "+
		"off by %.2g%% or more. The design's own figures are not affected.", 100*off))
	return false
}

func (s *search) engineCriteria(base []int, moves []surrogate.Move) ([]posterior.Criteria, error) {
	return appraiser{Problem: s.problem, criterion: s.Criterion, rebuild: true}.criteriaAfter(s.ctx, base, moves)
}

// challenge lets the even layout win if the engine prefers it, where rounding has misled the search.
func (s *search) challenge(v *verdict) {
	if s.Greedy || s.traits().Costly || !s.models.exact() || s.problem.truncated() || v.surrogateError() <= roughAgreement*scale(s.Criterion, v.value.Criterion) {
		return
	}
	even := s.evenLayout().clone()
	if value := s.rebuild([]*layout{even})[0]; !s.stopped() && value.Less(s.below(v.value)) {
		v.winner, v.value, v.certain = even, value, false
	}
}

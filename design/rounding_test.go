package design

import (
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

// glaring has a field so smooth, and so little noise, that the surrogate keeps no digit of A.
func glaring() Problem {
	s := small
	s.kernel = prior.Kernel{Family: prior.Gaussian, Variance: 4e-9, Length: []float64{24, 10}}
	s.noise.Std = 1e-8
	return s.problem()
}

func TestRoundingSpoilsNoReportedFigure(t *testing.T) {
	moving := counts(6, 0)
	delete(moving.Count, Receiver)
	moving.ReceiversPerSource = 7
	for name, c := range map[string]Constraints{"fixed receivers": counts(6, 7), "moving receivers": moving} {
		p := glaring()
		res := must(must(NewPlanner(p)).Search(t.Context(), c, Options{Criterion: posterior.A, Starts: 2, NoEnumeration: true}))
		best := res.Best.Score.Criteria.A
		own := slices.IndexFunc(res.Curve, func(step Step) bool { return step.Beyond }) - 1
		if own < 0 {
			own = len(res.Curve) - 1
		}
		if got := res.Curve[own].Value; !near(got, best, 1e-6) {
			t.Errorf("%s: the curve passes the design at %g, want %g", name, got, best)
		}
		if got, want := res.All.Criteria.A, scoreOf(t, p, res.All.Items...).A; !near(got, want, 1e-6) {
			t.Errorf("%s: all the candidates score %g, want %g", name, got, want)
		}
		if even := res.Even.Criteria.A; best > even*(1+1e-6) {
			t.Errorf("%s: the design scores %g, and the even layout %g", name, best, even)
		}
	}
}

func TestRoundingIsWarnedOfWhereTheEngineWouldTakeTooLong(t *testing.T) {
	s := preparedSearch(t.Context(), must(NewPlanner(small.problem())), counts(3, 3), Options{Criterion: posterior.A})
	l, res := s.evenLayout(), &Result{}
	sample := func(factor float64) []valued { return []valued{{l.appendRows(nil), factor * l.value.Criterion}} }
	if s.needsEngine(res, l, 10, sample(1)) || !s.needsEngine(res, l, 10, sample(1.01)) || res.Warnings != nil {
		t.Errorf("the engine is misjudged, with the warnings %q", res.Warnings)
	}
	if s.needsEngine(res, l, 1e6, sample(1.01)) || !strings.Contains(strings.Join(res.Warnings, ""), "off by 0.99%") {
		t.Errorf("the warnings are %q", res.Warnings)
	}
}

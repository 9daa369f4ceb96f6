package design

import (
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/surrogate"
)

func TestSearchThroughModesEndsOnAnExactSurrogate(t *testing.T) {
	p := small.problem()
	planner := must(NewPlanner(p))
	must(planner.models.get(t.Context(), 0, func() (surrogates, error) {
		model, err := surrogate.New(t.Context(), p.cases(gram.Range(0, len(p.Pool.Needs)))[0].Problem, p.Goal, surrogate.Options{MaxExact: 1})
		return surrogates{{model, 1}}, err
	}))
	res := must(planner.Search(t.Context(), counts(2, 2), Options{NoEnumeration: true, Starts: 1}))
	if want := mustSearch(t, p, counts(2, 2), Options{}).Best.Score.Criteria.A; !near(res.Best.Score.Criteria.A, want, 1e-9) || len(res.Warnings) != 1 {
		t.Errorf("A = %g with the warnings %q, want %g and one of the modes", res.Best.Score.Criteria.A, res.Warnings, want)
	}
}

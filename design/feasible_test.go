package design

import (
	"errors"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func keyOf(err error) string {
	if f, ok := errors.AsType[*fault.Error](err); ok {
		return f.Key
	}
	return "no fault"
}

func TestAConstraintThatCannotBeMetIsNamed(t *testing.T) {
	p, _ := pricedSmall()
	three := counts(3, 3).Count
	for _, c := range []struct {
		key string
		Constraints
	}{
		{"design.sources", counts(9, 3)},
		{"design.sources", counts(0, 3)},
		{"design.receivers", counts(3, -1)},
		{"design.receivers", Constraints{Count: map[Kind]int{Source: 3}}},
		{"design.experiments", Constraints{Count: map[Kind]int{Source: 3, Receiver: 3, Experiment: 1}}},
		{"design", Constraints{Count: map[Kind]int{Source: 3, Receiver: 3, 7: 1}}},
		{"design.exclude", Constraints{Count: three, Exclude: func(at prior.Point) bool { return at[1] > 5 }}},
		{"design.exclude", Constraints{Budget: 50, Exclude: func(at prior.Point) bool { return at[0] == 0 }}},
		{"design.min_spacing", Constraints{Count: three, MinSpacing: 8}},
		{"design.min_spacing", Constraints{Count: three, MinSpacing: math.NaN()}},
		{"design.budget", Constraints{Budget: 2.5}},
		{"design.budget", Constraints{Budget: -1}},
	} {
		if err := c.Check(Pool{Items: p.Pool.Items, Needs: p.Pool.Needs}); keyOf(err) != c.key {
			t.Errorf("Check(%+v) = %v, want a fault of %s", c.Constraints, err, c.key)
		}
		if _, err := must(NewPlanner(p)).Search(t.Context(), c.Constraints, Options{}); keyOf(err) != c.key {
			t.Errorf("Search(%+v) = %v, want a fault of %s", c.Constraints, err, c.key)
		}
	}
}

func TestADriftThatNoDesignIdentifiesIsNamed(t *testing.T) {
	parallel, few := small, samples(lattice(1, 9, 3))
	parallel.receivers, parallel.trend, few.trend = line(30, 1, 30, 19, 6), prior.Linear, prior.Linear
	for cause, search := range map[string]struct {
		site
		Constraints
	}{"even all the candidates": {parallel, counts(3, 3)}, "choose more sites": {few, counts(0, 2)}} {
		_, err := must(NewPlanner(search.problem())).Search(t.Context(), search.Constraints, Options{})
		if keyOf(err) != "prior.drift" || !strings.Contains(err.Error(), cause) {
			t.Errorf("got %v, want a fault of prior.drift that says %q", err, cause)
		}
	}
}

func TestBadProblemsAreRefused(t *testing.T) {
	for cause, spoil := range map[string]func(*Problem){
		"no covariance":    func(p *Problem) { p.Prior.Covariance = nil },
		"unknown kind":     func(p *Problem) { p.Pool.Items[0].Kind = -1 },
		"cost of source":   func(p *Problem) { p.Pool.Items[0].Cost = -1 },
		"setup cost":       func(p *Problem) { p.Pool.Items[0].Borehole = &Borehole{SetupCost: math.Inf(1)} },
		"position":         func(p *Problem) { p.Pool.Items[0].At[1] = math.NaN() },
		"needs items":      func(p *Problem) { p.Pool.Needs[0][1] = 18 },
		"noise levels":     func(p *Problem) { p.Pool.NoiseStd = nil },
		"must be positive": func(p *Problem) { p.Pool.NoiseStd[3] = 0 },
		"lacks a Jacobian": func(p *Problem) { p.Pool.Jacobians = nil },
		"is 2 × 2":         func(p *Problem) { p.Pool.Jacobians[0] = physics.Matrix(mat.NewDense(2, 2, nil)) },
	} {
		p := small.problem()
		spoil(&p)
		_, ofPlanner := NewPlanner(p)
		_, ofScore := p.Score(t.Context(), nil)
		_, ofCompare := Compare(t.Context(), []Problem{p})
		_, ofRank := Rank(t.Context(), p, RankOptions{})
		for _, err := range []error{ofPlanner, ofScore, ofCompare, ofRank} {
			if !fault.Is(err) || !strings.Contains(err.Error(), cause) {
				t.Errorf("got %v, want a fault that says %q", err, cause)
			}
		}
	}
}

func TestBadArgumentsAreRefused(t *testing.T) {
	p := small.problem()
	for key, o := range map[string]Options{"design.starts": {Starts: -1}, "design.criterion": {Criterion: posterior.Criterion(criteria.Count)}} {
		if _, err := must(NewPlanner(p)).Search(t.Context(), counts(3, 3), o); keyOf(err) != key {
			t.Errorf("%+v: got %v, want a fault of %s", o, err, key)
		}
	}
	if _, err := p.Score(t.Context(), []int{18}); !fault.Is(err) {
		t.Errorf("an item out of range: %v", err)
	}
	p.Goal.Weights = slices.Repeat([]float64{1e308}, len(p.Goal.Weights))
	for _, o := range []Options{{}, {Greedy: true}, {NoEnumeration: true, Criterion: posterior.C}} {
		if _, err := must(NewPlanner(p)).Search(t.Context(), counts(3, 3), o); !fault.Is(err) {
			t.Errorf("%+v with weights that overflow: %v", o, err)
		}
	}
	if _, err := new(Planner).Search(t.Context(), counts(3, 3), Options{}); !fault.Is(err) {
		t.Errorf("a planner without a problem: %v", err)
	}
}

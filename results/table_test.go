package results_test

import (
	"math"
	"strings"
	"testing"
	"unicode"

	"github.com/oed/oed/design"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/results"
)

func TestDesignTable(t *testing.T) {
	s := section()
	text := tableOf(s.design(1.5))
	if !strings.HasPrefix(text, "The best design found adds 1 source and 2 receivers to the 1 source in place, at a cost of 1,200.") {
		t.Errorf("the answer is not first in\n%s", text)
	}
	wantPhrases(t, text, "to 1.500, 25% below an evenly spaced layout and 50% below the median random layout",
		"every candidate would reach 0.5000", "captures 80%", "1 new borehole: BH1 for 1,000", "16 different layouts, and 5 of them",
		"of slowness over the target from 2.00 to 1.22", "R1 receiver 30.00 2.00 BH1 50", "R1 receiver R2 30.00 10.00 10%", "R3 receiver none infinite")

	for phrase, edit := range map[string]func(*design.Result){
		"proven optimum":          func(r *design.Result) { r.Enumerated, r.Proven = true, true },
		"to -35.00, 5.00 below":   func(r *design.Result) { r.Criterion = posterior.D },
		"50% above an evenly":     func(r *design.Result) { r.Even.Criteria = criteria(1) },
		"less than their error":   func(r *design.Result) { r.Even.Criteria = criteria(1.51) },
		"gains little":            func(r *design.Result) { r.Even.Criteria = criteria(1.6) },
		"even.csv is better":      func(r *design.Result) { r.Even.Criteria = criteria(1.4) },
		"even.csv is as good":     func(r *design.Result) { r.Even.Criteria = criteria(1.5) },
		"layout cannot determine": func(r *design.Result) { r.Even.Criteria = criteria(inf) },
		"design is 75% below":     func(r *design.Result) { r.Before = s.score(6) },
		"search was interrupted":  func(r *design.Result) { *r = design.Result{Best: r.Best, Before: r.Before, Interrupted: true} },
	} {
		r := s.search(1.5)
		edit(r)
		d := must(results.NewDesign(s.Setting, s.problem, r))
		wantPhrases(t, tableOf(d), phrase)
	}
}

func TestComparisonTable(t *testing.T) {
	s := section()
	wantPhrases(t, tableOf(s.comparison()), `Layout "spread" leaves the least uncertainty`, `25% below that of "clustered"`,
		`"spread" is best by A, C, D, E and G`, `"lone" cannot determine the unknown mean`, "plume ±3.00 ±1.41 ±1.22 unbounded")

	compare := func(layouts ...results.Layout) string {
		return tableOf(must(results.NewComparison(s.Setting, layouts)))
	}
	wantPhrases(t, compare(s.layout("a", 1), s.layout("b", 1.015)), "too close to call", `"a" and "b" differ by less than their error in A.`)
	if text := compare(s.layout("a", 1), s.layout("b", 1.025)); strings.Contains(text, "their error") {
		t.Errorf("layouts that differ by more than their error are tied in\n%s", text)
	}
	other := s.layout("b", 2)
	other.Score.Criteria.D = -99
	wantPhrases(t, compare(s.layout("a", 1), other), `disagree: "a" is best by A, C, E and G; "b" is best by D.`)
	wantPhrases(t, compare(s.layout("a", inf)), "No layout can determine")
}

func TestAFitNamesItsParametersPlainly(t *testing.T) {
	setting := section().Setting
	setting.Labels.Axes = []string{"x", "depth"}
	term := prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{20, 8}}
	nested := term
	nested.Nested = []prior.Kernel{term}
	for _, c := range []struct {
		kernel      prior.Kernel
		name, plain string
	}{
		{term, "length[0]", "length along x"},
		{term, "length", "length"},
		{nested, "terms[0].variance", "variance of term 1"},
		{nested, "terms[1].length[1]", "length along depth of term 2"},
	} {
		fitted := &posterior.Fitted{Kernel: c.kernel, Parameters: []posterior.Parameter{{Name: c.name, Value: 7}}}
		fit := must(results.NewFit(setting, "field", fitted, physics.Noise{}))
		wantPhrases(t, tableOf(fit), "most likely with "+c.plain+" 7")
		if got := fit.Parameters[0].Name; got != c.name {
			t.Errorf("%s is stored as %s", c.name, got)
		}
	}
}

func TestARankingCallsATargetWeightedOnlyIfItIs(t *testing.T) {
	s := section()
	several, open, weighted := s.score(2), s.score(inf), s.score(2)
	several.Predictions = []posterior.PredictionScore{{Name: "plume", Variance: 0.3}, {Name: "well", Variance: 0.1}}
	weighted.MeanVariance = 3
	for _, c := range []struct {
		criterion posterior.Criterion
		base      posterior.Score
		want      string
	}{
		{posterior.C, several, "slowness over the target"},
		{posterior.A, open, "slowness over the target"},
		{posterior.A, weighted, "slowness over the weighted target"},
	} {
		ranking := &design.Ranking{Criterion: c.criterion, Base: c.base, Candidates: []design.Candidate{{Criteria: criteria(1), Gain: 1}}}
		wantPhrases(t, tableOf(must(results.NewRanking(s.Setting, s.problem, ranking))), c.want)
	}
}

func TestOtherTables(t *testing.T) {
	s := section()
	wantPhrases(t, tableOf(s.ranking()), "best addition is receiver R2", "by 25%", "from 1.41 to 1.22", "for its cost comes from receiver R1")
	loss := &design.Ranking{Remove: true, Base: s.score(2), Candidates: []design.Candidate{{Criteria: criteria(3), Gain: 1}}}
	wantPhrases(t, tableOf(must(results.NewRanking(volume().Setting, s.problem, loss))), "worst to lose is pumping well S1", "rise by 50%")
	wantPhrases(t, tableOf(s.inversion()), "estimate of slowness", "relative error of 10%", "4 Gauss–Newton steps", "plume 0.220 -1.74 to 2.18 ±1.00 0.200")
	wantPhrases(t, tableOf(s.fit()), "say little of the first length", "length: [20, 8]")
	wantPhrases(t, tableOf(s.check()), "24 unknowns, 9 candidate measurements and 1 layout", "roughly 4 seconds", "Prior Matérn")
	wantPhrases(t, tableOf(s.study()), "that made for prior.length = 20", "at most 10% worse", "failed: 1", "out of memory", "Every design has R1 and R3",
		"±1.00 to ±1.41")
}

func TestLossesOfAStudy(t *testing.T) {
	s := section()
	byD := s.search(2) // D = −30, with 4 measurements
	byD.Criterion = posterior.D
	study := must(results.NewStudy(s.Setting, results.Batch{
		Command: "design",
		Runs: []results.Run{
			run("a", 1, s.design(1)), run("b", 2, must(results.NewDesign(s.Setting, s.problem, byD))),
			run("c", 3, s.design(2)), run("d", 4, s.design(2)), run("alone", 5, s.design(2)),
		},
		Trials: []results.Trial{
			{Design: "a", Under: "b", Value: -28}, {Design: "b", Under: "a", Value: 2},
			{Design: "c", Under: "d", Value: inf}, {Design: "d", Under: "c", Value: 1.6}, // better than c's own
		},
	}))
	if len(study.Robustness) != 2 {
		t.Fatalf("the groups are %v", study.Robustness)
	}
	first, second := study.Robustness[0], study.Robustness[1]
	if got := first.Designs[0]; first.Best != "a" || got.WorstUnder != "b" || math.Abs(float64(got.WorstLoss)-(math.Exp(0.5)-1)) > 1e-15 {
		t.Errorf("the first group is %v", first)
	}
	if want := (results.Regret{ID: "b", WorstLoss: 1, WorstUnder: "a", MeanLoss: 0.5}); first.Designs[1] != want {
		t.Errorf("b has %v, not %v", first.Designs[1], want)
	}
	if second.Best != "d" || second.Designs[0].WorstLoss != 0 || float64(second.Designs[1].WorstLoss) != inf {
		t.Errorf("the second group is %v", second)
	}
}

// awkward gives everything a name with markup, a formula, a path and control characters.
func awkward() site {
	const name = "=../<script>alert(1)</script>\x1b[2J\u009b\u202e\"\n"
	s := section()
	s.Name, s.Warnings, s.Assumptions = name, []string{name}, []results.Fact{{Label: name, Text: name}}
	for i := range s.problem.Pool.Items {
		s.problem.Pool.Items[i].Name = name + s.problem.Pool.Items[i].Name
	}
	return s
}

func TestNoControlCharacterReachesTheTerminal(t *testing.T) {
	for _, r := range awkward().all() {
		text := strings.ReplaceAll(tableOf(r), "\n", "") + strings.Join(r.About().Warnings, "")
		if strings.ContainsFunc(text, unicode.IsControl) || strings.Contains(text, "\u202e") {
			t.Errorf("%s writes %q", r.About().Command, text)
		}
	}
}

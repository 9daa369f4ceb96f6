package scenarios_test

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/design"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/scenarios"
)

func TestGoalAndMean(t *testing.T) {
	p := candidatesOf(t, load(t, rays+`
target:
  - {box: [[0, 0], [30, 10]]}
  - {polygon: [[10, 0], [20, 0], [20, 20], [10, 20]], weight: 3}
predictions:
  - {name: left, mean_over: {box: [[0, 0], [10, 20]]}}
  - {at: [7.5, 5]}
  - {file: field.txt}
`, files{"field.txt": "1\n2\n3\n4\n5\n6\n"}, "domain.cells=[3, 2]", "prior.mean=field.txt"))
	nearAll(t, "weights", p.Goal.Weights, []float64{1, 3, 1, 0, 3, 0})
	nearAll(t, "mean_over", p.Goal.Predictions[0].Weights, []float64{0.5, 0, 0, 0.5, 0, 0})
	nearAll(t, "at", p.Goal.Predictions[1].Weights, []float64{0.75, 0.25, 0, 0, 0, 0})
	nearAll(t, "file", p.Goal.Predictions[2].Weights, []float64{1, 2, 3, 4, 5, 6})
	nearAll(t, "mean", p.Prior.Mean, []float64{1, 2, 3, 4, 5, 6})
	equal(t, "default name", p.Goal.Predictions[1].Name, "P2")
}

func TestScatteredPointsAreKrigedExactly(t *testing.T) {
	s := load(t, samples+`
predictions: [{at: [30, 70]}]
layouts: {one: {receivers: [{file: w.csv, value: zinc, transform: log}]}}
`, files{"w.csv": "x,y,zinc\n30,40,100\n"})
	got := score(t, layoutOf(t, s, "one"))
	// From one sample, ordinary kriging errs by twice the semivariance and the noise.
	variance := func(distance float64) float64 { return 2*2*(1-math.Exp(-distance/100)) + 0.25 }
	mean := (variance(50) + variance(math.Hypot(70, 40)) + variance(math.Hypot(30, 60)) + variance(math.Hypot(70, 60))) / 4
	near(t, "mean over the domain's own points", got.MeanVariance, mean, 1e-9)
	near(t, "A counts the drift", got.Criteria.A, (4*mean+2.25)/5, 1e-9)
	near(t, "prediction", got.Predictions[0].Variance, variance(30), 1e-9)

	data, err := s.Data(t.Context(), "one")
	must(t, err)
	nearAll(t, "values", data.Values, []float64{math.Log(100)})
	equal(t, "unknowns in the output", s.Summary().Domain.Len(), 4)
	must(t, os.WriteFile("truth.txt", []byte("1\n2\n3\n4\n"), 0o644))
	truth, err := s.ReadField("truth.txt")
	must(t, err)
	nearAll(t, "joined points take the nearest value", truth, []float64{1, 2, 3, 4, 3, 1})
}

func TestMatrix(t *testing.T) {
	const rest = "predictions: [{row: forecast}]\nlayouts: {flow: {use: [Q]}, seen: {survey: {file: seen.csv}}}\n"
	seen := "name,value\nH2,4\n"
	for name, c := range map[string]mistake{
		"by name": {},
		"by order": {files: files{
			"jacobian.csv":     "3,0\n0,1\n1,1\n-1,2\n",
			"measurements.csv": common["measurements.csv"] + "forecast,,,\n"}},
		"covariance": {
			files: files{"c.csv": "name,recharge,k\nrecharge,4,0\nk,0,1\n"},
			set:   []string{"prior={covariance: c.csv}", "domain.ignore=std"}},
		"no domain": {
			files: files{"c.csv": "name,k,recharge\nk,1,0\nrecharge,0,4\n"},
			set:   []string{"prior={covariance: c.csv}", "domain=null"}},
		"uncertainty file": {
			files: files{"p.unc": "START STANDARD_DEVIATION\nrecharge 2\nk 1\nEND STANDARD_DEVIATION\n"},
			set:   []string{"domain.file=p.unc"}},
	} {
		t.Run(name, func(t *testing.T) {
			extra := files{"seen.csv": seen}
			for name, content := range c.files {
				extra[name] = content
			}
			s := load(t, model+rest, extra, c.set...)
			pool := candidatesOf(t, s).Pool
			equal(t, "measurements", pairs(pool), "q>q heads>heads heads>heads")
			equal(t, "an experiment costs the sum of its rows", pool.Items[1].Cost, 5)
			// The forecast is 2·recharge − k, and q measures 3·k to 0.5.
			forecast := score(t, layoutOf(t, s, "flow")).Predictions[0]
			near(t, "prior variance", forecast.PriorVariance, 4*4+1, 1e-12)
			near(t, "variance", forecast.Variance, 4*4+1/(1+9/0.25), 1e-12)
			if name != "by order" {
				equal(t, "warnings", len(s.Summary().Warnings), 0)
			}
			data, err := s.Data(t.Context(), "seen")
			must(t, err)
			equal(t, "survey", fmt.Sprint(data.Names, data.Values, data.Problem.Pool.NoiseStd), "[H2] [4] [1]")
		})
	}
}

func TestControlFile(t *testing.T) {
	control := files{"m.pst": `pcf
* control data
restart estimation
2 4 1 0 1
* parameter data
k none relative 1 -1 3 g 1 0 1
recharge none relative 1 -3 5 g 1 0 1
* observation data
h1 0 0 g
h2 0 0 g
q 0 2 g
forecast 0 0 g
++forecasts(forecast)
`}
	set := []string{"domain.file=m.pst", "physics.measurements=m.pst"}
	s := load(t, model, control, set...)
	near(t, "the file's forecast", score(t, layoutOf(t, s, "fixed")).Predictions[0].Variance, 4*4+1/(1+9/0.25), 1e-12)
	equal(t, "without noise", names(candidatesOf(t, s).Pool), "q*")
	equal(t, "with noise", names(candidatesOf(t, load(t, model+"noise: {std: 1}\n", control, set...)).Pool), "h1 h2 q*")
}

func TestLinearize(t *testing.T) {
	scoreWith := func(extra files, set ...string) (float64, int) {
		p := candidatesOf(t, load(t, flow, extra, set...))
		return score(t, p).Criteria.D, len(p.Pool.Jacobians)
	}
	atMean, _ := scoreWith(nil)
	first, count := scoreWith(nil, "physics.linearize.samples=3")
	again, _ := scoreWith(nil, "physics.linearize.samples=3")
	reseeded, _ := scoreWith(nil, "physics.linearize.samples=3", "seed=2")
	if count != 3 || first != again || first == reseeded || first == atMean {
		t.Errorf("%d Jacobians; D is %g at the mean, and %g, %g and reseeded %g over samples", count, atMean, first, again, reseeded)
	}

	// Exact data from a uniform field of −6 put the estimate there.
	truth, err := load(t, flow, nil, "prior.mean=-6").Survey(t.Context(), "all")
	must(t, err)
	values, _, err := truth.Model.Linearize(t.Context(), truth.Problem.Prior.Mean)
	must(t, err)
	table := "sx,sy,rx,ry,value\n"
	for i, needs := range truth.Problem.Pool.Needs {
		from, to := truth.Problem.Pool.Items[needs[0]].At, truth.Problem.Pool.Items[needs[1]].At
		table += fmt.Sprintf("%g,%g,%g,%g,%g\n", from[0], from[1], to[0], to[1], values[i])
	}
	atEstimate, _ := scoreWith(files{"d.csv": table}, "layouts.done.survey.file=d.csv", "physics.linearize={map: done}")
	near(t, "D at the estimate", atEstimate, score(t, truth.Problem).Criteria.D, 1e-3)
}

func TestSettingsReachTheSearchAndTheEngine(t *testing.T) {
	s := load(t, rays+`
seed: 7
design: {sources: 0, budget: 9, min_spacing: 2, exclude: [{box: [[0, 0], [5, 5]]}], criterion: e, starts: 3, scoring: rebuild, enumerate: false}
engine: {rank: 12, oversampling: 0, passes: 1}
`, nil)
	c, o := s.Search()
	equal(t, "constraints", fmt.Sprint(c.Count, c.Budget, c.MinSpacing, c.Exclude(prior.Point{1, 1}), c.Exclude(prior.Point{6, 1})), "map[source:0] 9 2 true false")
	equal(t, "options", o, design.Options{Criterion: posterior.E, Starts: 3, Rebuild: true, NoEnumeration: true, Seed: 7})
	equal(t, "engine", candidatesOf(t, s).Engine, posterior.Options{Rank: 12, Oversampling: -1, SinglePass: true, Seed: 7})
}

func TestOverridesReplaceWhatTheyOutdate(t *testing.T) {
	s := load(t, rays+"engine: {rank: 5}\ndesign: {starts: 4}\n", nil, "engine.cutoff=0", "prior.kernel=gaussian", "design.optimizer=greedy")
	equal(t, "engine", candidatesOf(t, s).Engine, posterior.Options{Exact: true, Oversampling: 20, Seed: 1})
	equal(t, "warnings", len(s.Summary().Warnings), 0)
}

func TestResolvedScenarioLoadsAsItself(t *testing.T) {
	for _, scenario := range []string{withLayouts, flow, model, samples, rays + "layouts: {none: {use: []}}\n"} {
		first := load(t, scenario, picks).Summary()
		if !json.Valid(first.Resolved) {
			t.Fatalf("not JSON: %s", first.Resolved)
		}
		equal(t, "hash", load(t, string(first.Resolved), picks).Summary().Hash, first.Hash)
	}
}

func TestHashes(t *testing.T) {
	plain := load(t, withLayouts, picks).Summary()
	equal(t, "inputs", len(plain.Inputs), 2)
	for name, c := range map[string]struct {
		got            scenarios.Summary
		same, samePool bool
	}{
		"a comment": {load(t, "# hello\n"+withLayouts, picks).Summary(), true, true},
		"a default": {load(t, withLayouts, picks, "seed=1").Summary(), true, true},
		"a budget":  {load(t, withLayouts, picks, "design.budget=5").Summary(), false, true},
		"a base":    {load(t, withLayouts, picks, "design.base=own").Summary(), false, false},
		"a length":  {load(t, withLayouts, picks, "prior.length=9").Summary(), false, false},
		"a file":    {load(t, withLayouts, files{"picks.csv": strings.Replace(picks["picks.csv"], "0.3", "0.4", 1)}).Summary(), false, false},
	} {
		equal(t, name+" keeps the hash", c.got.Hash == plain.Hash, c.same)
		equal(t, name+" keeps the pool's hash", c.got.PoolHash == plain.PoolHash, c.samePool)
	}
}

func TestPathsAreRelativeToTheFileThatNamesThem(t *testing.T) {
	write(t, "", files{
		"site/s.yaml": rayHead + `sources: [{file: 'data\w.csv'}]`, "site/data/w.csv": "name,x,y\nsite,0,1\n",
		"study/data/w.csv": "name,x,y\nstudy,0,1\n", "here.csv": "name,x,y\nhere,0,1\n",
	})
	for want, o := range map[string]scenarios.Options{
		"site":  {},
		"here":  {Set: []string{"sources.0.file=here.csv"}},
		"study": {Set: []string{"sources[0].file=data/w.csv"}, SetBy: "study/study.yaml"},
	} {
		s, err := scenarios.Load("site/s.yaml", o)
		must(t, err)
		equal(t, "site", names(layoutOf(t, s, "all").Pool), want)
	}

	write(t, "", files{"site/s.yaml": surveyed, "site/picks.csv": picks["picks.csv"], "picks.csv": "sx,sy,rx,ry\n0,1,30,1\n"})
	s, err := scenarios.Load("site/s.yaml", scenarios.Options{Layouts: []string{"picks.csv"}})
	must(t, err)
	equal(t, "a layout's file is in the current folder", pairs(layoutOf(t, s, "picks.csv").Pool), "S1>R1")
}

func TestCancellationIsNotRemembered(t *testing.T) {
	s := load(t, flow, nil)
	ended, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := s.Candidates(ended); !errors.Is(err, context.Canceled) {
		t.Errorf("with an ended context: %v", err)
	}
	equal(t, "least noise afterwards", floats.Min(candidatesOf(t, s).Pool.NoiseStd), 0.002)
}

func TestFactsGiveTheRangeAndTheSenseOfTheAngle(t *testing.T) {
	facts := load(t, rays, nil, "prior.kernel=exponential", "prior.length=[10, 2]", "prior.angle=30").Summary().Facts
	want := scenarios.Fact{Label: "Correlation",
		Text: "falls to 5% at a distance of 29.96 in the direction 30° from +x towards +y (counter-clockwise), 5.991 across it"}
	if !slices.Contains(facts, want) {
		t.Errorf("the facts are %v", facts)
	}
}

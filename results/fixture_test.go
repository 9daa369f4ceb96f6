package results_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/results"
)

// The fixtures hold made-up numbers, so that the tests depend on no computation but this package's.

var inf = math.Inf(1)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A site is a setting with a problem on its domain.
type site struct {
	results.Setting
	problem design.Problem
}

func newSite(model string, d prior.Domain, items ...design.Item) site {
	s := site{Setting: results.Setting{
		Name:        "north field",
		Domain:      d,
		Model:       model,
		Assumptions: []results.Fact{{Label: "Prior", Text: "Matérn, ν = 1.5"}},
		Provenance: results.Provenance{
			Program:  "v1.0.0",
			Seed:     math.MaxUint64,
			Inputs:   []results.Input{{Path: "site.yaml", SHA256: strings.Repeat("5e", 32)}},
			Scenario: json.RawMessage(`{"name":"north field"}`),
		},
	}}
	s.problem.Prior.Covariance = must(prior.Independent(slices.Repeat([]float64{2}, d.Len())))
	s.problem.Goal.Predictions = []posterior.Prediction{{Name: "plume", Weights: make([]float64, d.Len())}}
	s.problem.Goal.Predictions[0].Weights[0] = 2
	pool := &s.problem.Pool
	pool.Items = items
	for i, a := range items {
		for j, b := range items {
			if a.Kind == design.Source && b.Kind == design.Receiver || i == j && (model == "point" || model == "matrix") {
				pool.Needs, pool.NoiseStd = append(pool.Needs, [2]int{i, j}), append(pool.NoiseStd, 0.25)
			}
		}
	}
	return s
}

// wells has three sources and three receivers, the first source fixed.
func wells(y float64) []design.Item {
	hole := &design.Borehole{Name: "BH1", SetupCost: 1000}
	var items []design.Item
	for i := range 3 {
		at := prior.Point{0, 5 + 10*float64(i)/3, y}
		items = append(items, design.Item{Name: fmt.Sprint("S", i+1), Kind: design.Source, At: at, Cost: 100, Fixed: i == 0})
	}
	for i := range 3 {
		at := prior.Point{30, 2 + 8*float64(i), y / 2}
		items = append(items, design.Item{Name: fmt.Sprint("R", i+1), Kind: design.Receiver, At: at, Cost: 50, Borehole: hole})
	}
	return items
}

func section() site {
	s := newSite("ray", must(prior.NewGrid(nil, []float64{30, 20}, []int{6, 4})), wells(0)...)
	s.Depth = true
	s.Target = []results.Outline{{Rings: [][][2]float64{{{8, 6}, {26, 6}, {26, 17}, {8, 17}}}}}
	s.Excluded = []results.Outline{{Rings: [][][2]float64{{{-5, -5}, {9, -5}, {4, 3}}}}}
	return s
}

func volume() site {
	return newSite("darcy", must(prior.NewGrid(nil, []float64{30, 20, 10}, []int{4, 3, 2})), wells(8)...)
}

// network has five points, and a sixth unknown for a site that is none of them.
func network() site {
	points := must(prior.NewPoints(2, []prior.Point{{180000, 331000}, {180040, 331000}, {180080, 331040}, {180000, 331080}, {180120, 331120}}))
	items := wells(0)
	for i := range items {
		items[i].Kind, items[i].At = design.Receiver, prior.Point{180000 + 20*float64(i), 331010}
	}
	s := newSite("point", points.With([]prior.Point{items[0].At}), items...)
	s.Domain = points
	return s
}

func parameters() site {
	items := wells(0)
	for i := range items {
		items[i].Kind, items[i].Borehole = design.Experiment, nil
	}
	s := newSite("matrix", must(prior.NewPoints(0, make([]prior.Point, 3))), items...)
	s.Unknowns = []string{"hk1", "hk2", "recharge"}
	return s
}

var sites = map[string]func() site{"section": section, "volume": volume, "network": network, "parameters": parameters}

// field has the value scale·(i + 1) at unknown i.
func (s site) field(scale float64) []float64 {
	out := make([]float64, s.problem.Prior.Covariance.Len())
	for i := range out {
		out[i] = scale * float64(i+1)
	}
	return out
}

func criteria(a float64) posterior.Criteria {
	if a == inf {
		return posterior.Criteria{A: inf, C: inf, D: inf, E: inf, G: inf}
	}
	return posterior.Criteria{A: a, C: a / 3, D: 10*a - 50, E: 7 * a, G: 4 * a}
}

// score has the criterion A = a, with an error of 0.01; +Inf leaves the drift unidentified.
func (s site) score(a float64) posterior.Score {
	score := posterior.Score{
		Measurements: 4, Rank: 3, Criteria: criteria(a), Error: posterior.Criteria{A: 0.01},
		DriftVariance: a / 2, MeanVariance: a, MaxVariance: 4 * a,
		Predictions: []posterior.PredictionScore{{Name: "plume", PriorVariance: 9, Variance: a}},
		Variance:    s.field(a / 30), Eigenvalues: []float64{900, 20, 0.5, 0},
	}
	if a == inf {
		score.MissingDrift, score.Variance = 1, nil
	}
	return score
}

func (s site) layout(name string, a float64) results.Layout {
	return results.Layout{Name: name, Problem: s.problem, Score: s.score(a)}
}

func (s site) search(a float64) *design.Result {
	return &design.Result{
		Best:   design.Design{Items: []int{0, 3, 2, 5}, Cost: 1200, Score: s.score(a)},
		Before: s.score(inf),
		Even:   &design.Baseline{Items: []int{0, 1, 3, 5}, Cost: 1200, Criteria: criteria(2)},
		Random: &design.Baseline{Items: []int{0, 1, 3, 4}, Cost: 1200, Criteria: criteria(3)},
		All:    &design.Baseline{Items: []int{0, 1, 2, 3, 4, 5}, Cost: 1350, Criteria: criteria(0.5)},
		Share:  0.8, ShareFrom: 5.5, Evaluations: 1234, Starts: 16, StartsAtBest: 5,
		Curve: []design.Step{
			{Value: inf}, {Added: []int{3}, Count: 1, Cost: 1050, Value: 5.5}, {Added: []int{2, 5}, Count: 3, Cost: 1200, Value: a},
			{Added: []int{1}, Count: 4, Cost: 1300, Value: 0.9, Beyond: true},
		},
		Substitutes: []design.Substitute{{Item: 3, By: 4, Loss: 0.15}, {Item: 2, By: 1, Loss: 0.3}, {Item: 5, By: -1, Loss: inf}},
	}
}

func (s site) design(a float64) *results.Design {
	return must(results.NewDesign(s.Setting, s.problem, s.search(a)))
}

func (s site) comparison() *results.Comparison {
	return must(results.NewComparison(s.Setting, []results.Layout{s.layout("clustered", 2), s.layout("spread", 1.5), s.layout("lone", inf)}))
}

func (s site) ranking() *results.Ranking {
	return must(results.NewRanking(s.Setting, s.problem, &design.Ranking{Base: s.score(2), Candidates: []design.Candidate{
		{Index: 4, Cost: 1050, Measurements: 1, Criteria: criteria(1.5), Gain: 0.5, GainPerCost: 0.5 / 1050},
		{Index: 3, Cost: 100, Measurements: 1, Criteria: criteria(1.75), Gain: 0.25, GainPerCost: 0.25 / 100},
		{Index: 1, Criteria: criteria(2), GainPerCost: math.NaN()},
	}}))
}

func (s site) data() results.Data {
	d := results.Data{Truth: s.field(0.1)}
	for i := range s.problem.Pool.Needs {
		d.Values = append(d.Values, 1/float64(i+3))
	}
	return d
}

func (s site) simulation() *results.Simulation {
	return must(results.NewSimulation(s.Setting, s.layout("field", 1), s.data()))
}

func (s site) inversion() *results.Inversion {
	e := &posterior.Estimate{Field: s.field(0.11), Drift: []float64{7.2}, MisfitRMS: 0.9, Iterations: 4, Converged: true}
	e.Predicted = slices.Repeat([]float64{0.2}, len(s.problem.Pool.Needs))
	return must(results.NewInversion(s.Setting, s.layout("field", 1), s.data(), e, [][]float64{s.field(0.1), s.field(0.12)}))
}

func (s site) fit() *results.Fit {
	return must(results.NewFit(s.Setting, "field", &posterior.Fitted{
		Kernel:     prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 2.5e-7, Length: []float64{20, 8}, Angle: 30},
		NoiseScale: 2, LogLikelihood: -12.5, Measurements: 9, Iterations: 11, Converged: true,
		Parameters: []posterior.Parameter{
			{Name: "variance", Value: 2.5e-7, StdError: 4e-8}, {Name: "length[0]", Value: 20, StdError: inf, Status: posterior.AtUpperBound},
			{Name: "length[1]", Value: 8, StdError: 1}, {Name: "noise", Value: 2, StdError: 0.1},
		},
	}, physics.Noise{Relative: 0.002}))
}

func (s site) check() *results.Check {
	return must(results.NewCheck(s.Setting, results.Setup{
		Candidates: s.problem.Pool, Layouts: []results.Layout{s.layout("planned", 1)},
		CorrelationRange: []float64{12, 5}, Angle: 30, MemoryBytes: 3e8, Seconds: 4,
	}))
}

func run(id string, length int, r results.Result) results.Run {
	return results.Run{ID: id, Set: map[string]json.RawMessage{"prior.length": fmt.Append(nil, length)}, Status: results.Done, Result: r}
}

// study has two designs: that of b loses at most 10%, and that of a 50%.
func (s site) study() *results.Study {
	failed := run("c", 40, nil)
	failed.Status, failed.Error = results.Failed, "out of memory"
	other := s.search(2)
	other.Best.Items, other.Substitutes = []int{0, 3, 1, 5}, nil
	return must(results.NewStudy(s.Setting, results.Batch{
		Command: "design", Varied: []string{"prior.length"},
		Runs:   []results.Run{run("a", 10, s.design(1)), run("b", 20, must(results.NewDesign(s.Setting, s.problem, other))), failed},
		Trials: []results.Trial{{Design: "a", Under: "b", Value: 3}, {Design: "b", Under: "a", Value: 1.1}},
	}))
}

// all has a result of every command.
func (s site) all() []results.Result {
	return []results.Result{s.comparison(), s.design(1.5), s.ranking(), s.simulation(), s.inversion(), s.fit(), s.check(), s.study()}
}

func jsonOf(r results.Result) []byte {
	var b bytes.Buffer
	must(0, results.WriteJSON(&b, r))
	return b.Bytes()
}

func tableOf(r results.Result) string {
	var b strings.Builder
	must(0, results.WriteTable(&b, r))
	return b.String()
}

// saved saves r in a new folder, which it returns.
func saved(t testing.TB, r results.Result) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "out")
	if _, err := results.Save(dir, r); err != nil {
		t.Fatal(err)
	}
	return dir
}

func contents(dir, name string) string { return string(must(os.ReadFile(filepath.Join(dir, name)))) }

func listing(dir string) []string {
	var names []string
	for _, entry := range must(os.ReadDir(dir)) {
		names = append(names, entry.Name())
	}
	return names
}

// wantPhrases checks that text has each phrase, however it is wrapped or aligned.
func wantPhrases(t *testing.T, text string, phrases ...string) {
	t.Helper()
	flat := strings.Join(strings.Fields(text), " ")
	for _, phrase := range phrases {
		if !strings.Contains(flat, phrase) {
			t.Errorf("no %q in\n%s", phrase, text)
		}
	}
}

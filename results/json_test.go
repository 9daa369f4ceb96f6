package results_test

import (
	"bytes"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
)

func generic(data []byte) (tree any) {
	must(0, json.Unmarshal(data, &tree))
	return tree
}

// lookUp follows a path such as "layouts.0.name", and gives what is there as JSON.
func lookUp(tree any, path string) string {
	for step := range strings.SplitSeq(path, ".") {
		if list, ok := tree.([]any); ok {
			tree = list[must(strconv.Atoi(step))]
		} else if tree, ok = tree.(map[string]any)[step]; !ok {
			return "absent"
		}
	}
	return string(must(json.Marshal(tree)))
}

func TestKeys(t *testing.T) {
	s := section()
	for _, test := range []struct {
		result results.Result
		want   map[string]string
	}{
		{s.comparison(), map[string]string{
			"version": "1", "program": `"v1.0.0"`, "scenario": `{"name":"north field"}`, "inputs.0.path": `"site.yaml"`,
			"layouts.1": `{"criteria":{"A":1.5,"C":0.5,"D":-35,"E":10.5,"G":6},"drift_variance":0.75,"error":{"A":0.01,"C":0,"D":0,"E":0,"G":0},` +
				`"field_variance":{"max":6,"mean":1.5},"measurements":4,"missing_drift":0,"name":"spread",` +
				`"predictions":[{"name":"plume","prior_variance":9,"variance":1.5}],"rank":3}`,
			"layouts.2.criteria": `{"A":null,"C":null,"D":null,"E":null,"G":null}`, "layouts.2.drift_variance": "null",
		}},
		{s.design(1.5), map[string]string{
			"criterion": `"A"`, "evaluations": "1234", "best.cost": "1200", "best.criteria.A": "1.5", "best.experiments": "absent",
			"best.sources.0": `{"at":[0,5],"cost":100,"fixed":true,"name":"S1"}`, "best.receivers.1.name": `"R3"`,
			"baselines.even.criteria.A": "2", "baselines.even.gain": "0.5", "baselines.random.criteria.A": "3", "baselines.all.measurements": "9",
			"curve.0.value": "null", "curve.2.added": `["S3","R3"]`, "substitutes.0.by.name": `"R2"`, "substitutes.2.by": "null",
		}},
		{parameters().design(1.5), map[string]string{
			"best.experiments.1": `{"at":null,"cost":50,"fixed":false,"name":"R1"}`, "best.sources": "absent",
		}},
		{s.ranking(), map[string]string{
			"base.criteria.A": "2", "candidates.0.name": `"R2"`, "candidates.0.kind": `"receiver"`, "candidates.0.cost": "1050",
			"candidates.0.criteria.A": "1.5", "candidates.0.gain": "0.5", "candidates.2.gain_per_cost": "null",
		}},
		{s.inversion(), map[string]string{"drift": "[7.2]", "field.min": "0.11", "misfit_rms": "0.9", "iterations": "4", "score.name": `"field"`}},
		{network().simulation(), map[string]string{"field.max": "0.5", "measurements": "6"}}, // not that of the appended site
		{s.study(), map[string]string{
			"runs.0.id": `"a"`, "runs.0.set": `{"prior.length":10}`, "runs.0.status": `"done"`, "runs.0.result.best.criteria.A": "1",
			"runs.2.status": `"failed"`, "runs.2.result": "null", "robustness.0.best": `"b"`,
			"sites.0": `{"at":[30,2],"kind":"receiver","name":"R1","runs":2,"share":1}`,
		}},
	} {
		tree := generic(jsonOf(test.result))
		for path, want := range test.want {
			if got := lookUp(tree, path); got != want {
				t.Errorf("%s: %s is %s, not %s", test.result.About().Command, path, got, want)
			}
		}
	}
}

func TestReadsBackWhole(t *testing.T) {
	for name, s := range sites {
		for _, r := range s().all() {
			written := jsonOf(r)
			back, err := results.Read(bytes.NewReader(written))
			if err != nil {
				t.Fatal(err)
			}
			if again := jsonOf(back); !bytes.Equal(again, written) || reflect.TypeOf(back) != reflect.TypeOf(r) {
				t.Errorf("%s: a %T was written as\n%s\nand read as a %T\n%s", name, r, written, back, again)
			}
		}
	}
}

func TestNumberKeepsEveryBit(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		v := math.Float64frombits(rapid.Uint64().Draw(t, "bits"))
		var back results.Number
		must(0, json.Unmarshal(must(json.Marshal(results.Number(v))), &back))
		if math.IsNaN(v) || math.IsInf(v, 0) {
			v = inf
		}
		if math.Float64bits(float64(back)) != math.Float64bits(v) {
			t.Fatalf("%v was read as %v", v, back)
		}
	})
}

// covers reports whether got has every value of want. It may have keys that were added since.
func covers(got, want any) bool {
	switch want := want.(type) {
	case map[string]any:
		object, _ := got.(map[string]any)
		for key, value := range want {
			if have, ok := object[key]; !ok || !covers(have, value) {
				return false
			}
		}
		return true
	case []any:
		list, _ := got.([]any)
		return slices.EqualFunc(list, want, covers)
	}
	return got == want
}

// The samples are what version 1 wrote. They must never be rewritten.
func TestOpensVersion1(t *testing.T) {
	samples := must(filepath.Glob("testdata/v1/*.json"))
	if len(samples) < 8 {
		t.Fatalf("there are %d samples, and 8 commands", len(samples))
	}
	for _, path := range samples {
		stored := must(os.ReadFile(path))
		r, err := results.Read(bytes.NewReader(stored))
		if err != nil {
			t.Fatalf("%s: %v", path, err)
		}
		if again := contents(saved(t, r), "result.json"); !covers(generic([]byte(again)), generic(stored)) {
			t.Errorf("%s lost something; it is now\n%s", path, again)
		}
	}
}

func TestReadRefuses(t *testing.T) {
	for text, cause := range map[string]string{
		``:                                  "not a result",
		`{"version": 1, "command": "des`:    "not a result",
		`{"version": 2, "command": "rank"}`: "version 2",
		`{"version": 1, "command": "fly"}`:  `"fly"`,
		`{"version": 1, "command": "design", "criterion": "Z"}`:                    "not a result of design",
		`{"version": 1, "command": "study", "runs": [{"result": {"version": 3}}]}`: "version 3",
	} {
		if _, err := results.Read(strings.NewReader(text)); !fault.Is(err) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s: the error is %v, not about %s", text, err, cause)
		}
	}
}

func TestBareResultsCanBeShown(t *testing.T) {
	for _, r := range section().all() {
		bare := must(results.Read(strings.NewReader(`{"version": 1, "command": "` + r.About().Command + `"}`)))
		if tableOf(bare) == "" || contents(saved(t, bare), "report.html") == "" {
			t.Errorf("a bare %T shows nothing", bare)
		}
	}
}

func TestConstructorsRefuseWhatDoesNotFit(t *testing.T) {
	s := section()
	short, stray, far := s.layout("short", 1), s.layout("stray", 1), s.search(1)
	short.Score.Variance = []float64{1}
	stray.Problem.Pool.Needs = [][2]int{{0, 6}}
	far.Substitutes[0].By = 99
	errorOf := func(_ results.Result, err error) error { return err }
	for cause, err := range map[string]error{
		"needs a layout": errorOf(results.NewComparison(s.Setting, nil)),
		"does not cover": errorOf(results.NewComparison(s.Setting, []results.Layout{short})),
		"no item 6":      errorOf(results.NewComparison(s.Setting, []results.Layout{stray})),
		"no item 99":     errorOf(results.NewDesign(s.Setting, s.problem, far)),
		"no result":      errorOf(results.NewDesign(s.Setting, s.problem, nil)),
		"no candidate 1": errorOf(results.NewLayoutRanking(s.Setting, s.problem, []string{"a"}, &design.Ranking{Candidates: []design.Candidate{{Index: 1}}})),
		"have 0 values":  errorOf(results.NewSimulation(s.Setting, s.layout("a", 1), results.Data{Truth: s.field(1)})),
		"an estimate":    errorOf(results.NewInversion(s.Setting, s.layout("a", 1), s.data(), &posterior.Estimate{}, nil)),
		"is done but":    errorOf(results.NewStudy(s.Setting, results.Batch{Command: "rank", Runs: []results.Run{run("a", 1, s.design(1))}})),
		"from both":      errorOf(results.NewStudy(s.Setting, results.Batch{Trials: []results.Trial{{Design: "a", Under: "b"}}})),
	} {
		if err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("the error is %v, not about %q", err, cause)
		}
	}
}

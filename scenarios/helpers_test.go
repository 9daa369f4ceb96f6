package scenarios_test

import (
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/scenarios"
)

// Small scenarios that tests add lines to, or change by overrides.
const (
	rayHead = `domain: {size: [30, 20], cells: [15, 10]}
prior: {kernel: matern, nu: 1.5, variance: 4e-9, length: 8, mean: 5e-4}
physics: {model: ray}
noise: {std: 5e-5}
`
	rays = rayHead + `sources: [{line: {from: [0, 2], to: [0, 18], count: 5}}]
receivers: [{line: {from: [30, 1], to: [30, 19], count: 4}}]
`
	flow = `domain: {size: [40, 40], cells: [10, 10]}
prior: {kernel: exponential, variance: 1, length: 15, mean: -7}
physics: {model: darcy, rate: 1e-3}
noise: {std: 0.002}
sources: [{points: [[12, 20], [28, 20]]}]
receivers: [{grid: {from: [9, 9], to: [31, 31], count: [2, 2]}}]
`
	samples = `domain: {file: points.csv}
prior: {kernel: exponential, variance: 2, length: 100}
physics: {model: point}
noise: {std: 0.5}
`
	model = `domain: {file: unknowns.csv}
prior: {kernel: independent}
physics: {model: matrix, jacobian: jacobian.csv, measurements: measurements.csv}
`
)

// files maps names to contents.
type files map[string]string

// common are the files that the scenarios above read.
var common = files{
	"points.csv":       "x,y\n0,0\n100,0\n0,100\n100,100\n",
	"unknowns.csv":     "name,std\nk,1\nrecharge,2\n",
	"jacobian.csv":     "name,RECHARGE,K\nH1,1,0\nH2,1,1\nQ,0,3\nFORECAST,2,-1\n",
	"measurements.csv": "name,std,experiment,cost\nq,0.5,,7\nh1,1,heads,2\nh2,1,heads,3\n",
}

// write moves to a new folder that holds the scenario as s.yaml, and its files.
func write(t testing.TB, scenario string, extra files) {
	t.Helper()
	t.Chdir(t.TempDir())
	for _, set := range []files{common, extra, {"s.yaml": scenario}} {
		for name, content := range set {
			must(t, os.MkdirAll(filepath.Dir(name), 0o755))
			must(t, os.WriteFile(name, []byte(content), 0o644))
		}
	}
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func load(t *testing.T, scenario string, extra files, set ...string) *scenarios.Scenario {
	t.Helper()
	write(t, scenario, extra)
	s, err := scenarios.Load("s.yaml", scenarios.Options{Set: set})
	must(t, err)
	return s
}

func layoutOf(t *testing.T, s *scenarios.Scenario, name string) design.Problem {
	t.Helper()
	p, err := s.Layout(t.Context(), name)
	must(t, err)
	return p
}

func candidatesOf(t *testing.T, s *scenarios.Scenario, base ...string) design.Problem {
	t.Helper()
	p, err := s.Candidates(t.Context(), base...)
	must(t, err)
	return p
}

func score(t *testing.T, p design.Problem) posterior.Score {
	t.Helper()
	scores, err := design.Compare(t.Context(), []design.Problem{p})
	must(t, err)
	return scores[0]
}

// names lists a pool's items, with a star after those that are fixed.
func names(pool design.Pool) string {
	var all []string
	for _, item := range pool.Items {
		if item.Fixed {
			item.Name += "*"
		}
		all = append(all, item.Name)
	}
	return strings.Join(all, " ")
}

// pairs lists a pool's measurements by the items that they need.
func pairs(pool design.Pool) string {
	var all []string
	for _, needs := range pool.Needs {
		all = append(all, pool.Items[needs[0]].Name+">"+pool.Items[needs[1]].Name)
	}
	return strings.Join(all, " ")
}

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func near(t *testing.T, what string, got, want, relative float64) {
	t.Helper()
	if !(math.Abs(got-want) <= relative*math.Abs(want)) {
		t.Errorf("%s: got %.12g, want %.12g", what, got, want)
	}
}

func nearAll(t *testing.T, what string, got, want []float64) {
	t.Helper()
	if !slices.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) <= 1e-12*math.Abs(b) }) {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

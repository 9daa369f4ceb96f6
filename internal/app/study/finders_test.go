package study

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/results"
)

const electrodeLine = `
domain: {origin: [-1, 0], size: [8, 2], cells: [8, 2], vertical: depth}
prior: {kernel: exponential, variance: 0.5, length: 2, mean: 4.6}
physics: {model: ert}
noise: {relative: 0.02}
electrodes: [{line: {from: [0, 0], to: [6, 0], count: 7}}]
quadrupoles: {max_k: 200}
layouts: {before: {quadrupoles: [[1, 4, 2, 3]]}}
design: {experiments: 3, starts: 1, base: before}
`

func TestInjectionsAreTriedUnderOtherAssumptions(t *testing.T) {
	s := newSite(t)
	s.write("site.yaml", electrodeLine)
	summary := s.run("vary: {quadrupoles.channels: [1, 2], prior.length: [0.5, 8]}")
	if len(summary.Robustness) != 2 {
		t.Fatalf("got %d groups, want one for each meter", len(summary.Robustness))
	}
	value := func(r, under results.Run) float64 {
		readings := append([][4]int{{1, 4, 2, 3}}, r.Result.(*results.Design).Best.Quadrupoles...)
		compared, err := run.Compare(t.Context(), s.load(append(assignments(under), "layouts.tried.quadrupoles="+strings.ReplaceAll(fmt.Sprint(readings), " ", ", "))...), "tried")
		if err != nil {
			t.Fatal(err)
		}
		return float64(compared.(*results.Comparison).Layouts[0].Criteria.A)
	}
	runs := summary.Runs[2:]
	for i, r := range runs {
		want := max(0, value(r, runs[1-i])/value(runs[1-i], runs[1-i])-1)
		at := slices.IndexFunc(summary.Robustness[1].Designs, func(d results.Regret) bool { return d.ID == r.ID })
		if got := float64(summary.Robustness[1].Designs[at].WorstLoss); math.Abs(got-want) > 1e-4 {
			t.Errorf("run %d has a worst loss of %g, want %g", i, got, want)
		}
	}

	out := filepath.Join(s.dir, "out")
	if _, err := results.Save(out, summary); err != nil {
		t.Fatal(err)
	}
	compared, err := run.Compare(t.Context(), s.load("layouts.tried.file="+filepath.Join(out, "layout-quadrupoles.channels-2.csv")), "tried")
	if err != nil {
		t.Fatal(err)
	}
	if got := compared.(*results.Comparison).Layouts[0].Measurements; got != 6 {
		t.Errorf("the written layout has %d readings, want 3 injections of 2", got)
	}
}

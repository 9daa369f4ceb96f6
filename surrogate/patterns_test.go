package surrogate

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/posterior"
)

const testTolerance = 1e-3

func lenient(t *testing.T, shape reference.Shape) (reference.Case, *Model) {
	t.Helper()
	shape.Measurements = gram.LeastPatterned
	c := reference.New(shape, rand.New(rand.NewPCG(1, 3)))
	model, err := New(t.Context(), c.Problem, c.Goal, Options{Tolerance: testTolerance})
	if err != nil {
		t.Fatal(err)
	}
	return c, model
}

// wantDense holds a model's criteria to dense inversion.
func wantDense(t *testing.T, c reference.Case, model *Model, base []int, moves []Move, tolerance float64) {
	t.Helper()
	wanted := []posterior.Criterion{posterior.A, posterior.C, posterior.D}
	found, err := model.SomeCriteria(t.Context(), base, moves, wanted...)
	if err != nil {
		t.Fatal(err)
	}
	for i, move := range moves {
		rows := move.appendRows(nil, base)
		want := c.Rows(rows).Criteria()
		for _, criterion := range wanted {
			if got := found[i].Of(criterion); !reference.Near(criterion, got, want.Of(criterion), tolerance) {
				t.Errorf("%v of %d rows is %.10g, want %.10g", criterion, len(rows), got, want.Of(criterion))
			}
		}
	}
}

func TestPatternsStandForBWithinTheTolerance(t *testing.T) {
	for name, c := range map[string]struct {
		reference.Shape
		patterned bool
	}{
		"a trend":          {reference.Shape{Cells: 150, Length: 0.02, Noise: 0.05, Drift: 3, Predictions: 2}, true},
		"a target":         {reference.Shape{Cells: 200, Length: 0.02, Noise: 0.1, Drift: 1, Target: true}, true},
		"a known mean":     {reference.Shape{Cells: 150, Length: 0.03, Noise: 0.03}, true},
		"fewer cells":      {reference.Shape{Cells: 20, Length: 0.15, Noise: 0.1, Drift: 2}, true},
		"B of high rank":   {reference.Shape{Cells: 340, Length: 0.001, Noise: 0.01, Drift: 1}, false},
		"too little noise": {reference.Shape{Cells: 30, Length: 0.15, Noise: 1e-3, Drift: 1}, false},
	} {
		t.Run(name, func(t *testing.T) {
			problem, model := lenient(t, c.Shape)
			if patterned := model.patterns != nil; patterned != c.patterned {
				t.Fatalf("patterned is %v", patterned)
			}
			order := rand.New(rand.NewPCG(2, 3)).Perm(gram.LeastPatterned)
			base := slices.Sorted(slices.Values(order[:200]))
			wantDense(t, problem, model, base, []Move{{}, {Drop: base[20:40], Add: order[200:210]}}, testTolerance)
			wantDense(t, problem, model, order[:largeSubset], []Move{{}}, testTolerance)
		})
	}
}

// Patterns that were found for a far looser tolerance leave the probes much to estimate.
func TestProbesMakeUpForMissingPatternsOrHandOverToTheEngine(t *testing.T) {
	c := reference.New(reference.Shape{Cells: 150, Measurements: gram.LeastPatterned, Length: 0.02, Noise: 0.05, Drift: 1}, rand.New(rand.NewPCG(1, 3)))
	model, err := New(t.Context(), c.Problem, c.Goal, Options{Tolerance: 0.9})
	if err != nil || model.patterns == nil {
		t.Fatal("no patterns:", err)
	}
	f := loneFactor{model: model, rows: rand.New(rand.NewPCG(2, 3)).Perm(gram.LeastPatterned)}
	if _, err = f.compute(t.Context()); err != nil {
		t.Fatal(err)
	}
	want := c.Criteria().A
	bare := f.summedVariance(model.patterns.factor, model.priorTrace)
	if got, err := f.byPatterns(model.patterns); err != nil || bare < 1.01*want || !reference.Near(posterior.A, got, want, (bare/want-1)/5) {
		t.Errorf("A is %g with the probes and %g without, want %g: %v", got, bare, want, err)
	}
	model.tolerance = 1e-5
	wantDense(t, c, model, f.rows, []Move{{}}, 1e-5)
}

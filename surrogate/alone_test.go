package surrogate_test

import (
	"context"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

var unpeaked = []posterior.Criterion{posterior.A, posterior.C, posterior.D, posterior.E}

func TestALargeSubsetAloneEqualsDenseInversion(t *testing.T) {
	for name, shape := range map[string]reference.Shape{
		"B of low rank":  {Cells: 40, Length: 0.15, Noise: 0.1, Drift: 2, Predictions: 2},
		"B that decays":  {Cells: 300, Length: 0.05, Noise: 0.1, Target: true},
		"B of high rank": {Cells: 420, Length: 0.001, Noise: 0.01, Drift: 1},
	} {
		shape.Measurements = 1020
		rng := rand.New(rand.NewPCG(1, 3))
		c, rows := reference.New(shape, rng), rng.Perm(1020)[:1001]
		model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{}))
		got, want := must(model.SomeCriteria(t.Context(), rows, []surrogate.Move{{}}, unpeaked...))[0], c.Rows(rows).Criteria()
		for _, criterion := range unpeaked {
			if !reference.Near(criterion, got.Of(criterion), want.Of(criterion), 1e-6) {
				t.Errorf("%s: %v = %.10g, want %.10g", name, criterion, got.Of(criterion), want.Of(criterion))
			}
		}
	}
}

func TestALargeSubsetAloneMayMissTheDrift(t *testing.T) {
	c := reference.New(reference.Shape{Cells: 20, Measurements: 1001, Drift: 2, Length: 0.15, Noise: 0.1}, rand.New(rand.NewPCG(1, 3)))
	for i := range 1000 {
		c.H.SetRow(i, c.H.RawRowView(0))
	}
	model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{}))
	if got := must(model.SomeCriteria(t.Context(), gram.Range(0, 1000), []surrogate.Move{{}}, unpeaked...))[0]; !math.IsInf(got.A, 1) || !math.IsInf(got.D, 1) {
		t.Errorf("one measurement, repeated, scores %+v", got)
	}
}

func TestALargeSubsetAloneCountsSharedErrors(t *testing.T) {
	c := reference.New(reference.Shape{Cells: 20, Measurements: 1000, Drift: 1, Length: 0.15, Noise: 0.1}, rand.New(rand.NewPCG(1, 3)))
	groups := make([]int, 1000)
	for i := range groups {
		groups[i] = i % 7
	}
	shared := &offsets.Model{Forward: linear{c.Jacobian}}
	shared.Add(0.3, groups)
	var err error
	if _, c.Jacobian, err = shared.Linearize(t.Context(), make([]float64, 20)); err != nil {
		t.Fatal(err)
	}
	model := must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{}))
	got := must(model.SomeCriteria(t.Context(), gram.Range(0, 1000), []surrogate.Move{{}}, unpeaked...))[0]
	engine := must(posterior.New(t.Context(), c.Problem, c.Goal, posterior.Options{Exact: true}))
	for _, criterion := range unpeaked {
		if want := must(engine.Value(t.Context(), criterion)).Criterion; !reference.Near(criterion, got.Of(criterion), want, 1e-6) {
			t.Errorf("%v = %.10g, want %.10g", criterion, got.Of(criterion), want)
		}
	}
}

// linear is a model that is all Jacobian.
type linear struct{ jacobian prior.Operator }

func (l linear) Linearize(context.Context, []float64) ([]float64, prior.Operator, error) {
	rows, _ := l.jacobian.Dims()
	return make([]float64, rows), l.jacobian, nil
}

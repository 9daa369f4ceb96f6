package surrogate_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

// A costly criterion stops short at the bar, which says nothing if it misses more of the drift.
func TestABarThatMissesTheDriftCutsNoValueShort(t *testing.T) {
	rng, rows := seed.Stream(1, "test", 0), mat.NewDense(8, 8, nil)
	rows.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, rows)
	std := []float64{1, 2, 3, 4, 4, 3, 2, 1}
	covariance, err := prior.Independent(std)
	if err != nil {
		t.Fatal(err)
	}
	pool := posterior.Problem{Prior: prior.Prior{Covariance: covariance}, Jacobian: physics.Matrix(rows), NoiseStd: std}
	model, err := surrogate.New(t.Context(), pool, posterior.Goal{}, surrogate.Options{})
	if err != nil {
		t.Fatal(err)
	}
	base, move := []int{0, 1, 2}, []surrogate.Move{{Drop: []int{1}, Add: []int{3, 4}}}
	for _, c := range []posterior.Criterion{posterior.E, posterior.G} {
		scorer, err := model.Scorer(t.Context(), c, base...)
		if err != nil {
			t.Fatal(err)
		}
		_, got := scorer.Best(base, move, posterior.Value{MissingDrift: 1})
		if want := scorer.Score(base, move)[0]; math.Abs(got.Criterion-want.Criterion) > 1e-9*want.Criterion {
			t.Errorf("%v is %v, not %v", c, got, want)
		}
	}
}

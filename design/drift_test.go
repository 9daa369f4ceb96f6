package design

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/physics"
)

// differences has ten measurements whose weights sum to the given rest, so that
// they say next to nothing of a constant drift, and then two of a single cell.
func differences(rest float64) Problem {
	p := samples(line(1, 1, 9, 9, 12)).problem()
	cells, rng := p.Prior.Covariance.Len(), rand.New(rand.NewPCG(1, 2))
	jacobian := mat.NewDense(12, cells, nil)
	for i := range 10 {
		at := rng.Perm(cells)
		for k, weight := range []float64{0.1, 0.2, 0.3, rest - 0.6} {
			jacobian.Set(i, at[k], weight)
		}
	}
	jacobian.Set(10, 3, 0.4)
	jacobian.Set(11, 50, 0.4)
	p.Pool.Jacobians[0] = physics.Matrix(jacobian)
	return p
}

func TestDifferencesDoNotIdentifyAConstant(t *testing.T) {
	if score := must(differences(0).Score(t.Context(), gram.Range(0, 10))); score.MissingDrift != 1 {
		t.Errorf("rounding identified the drift: %+v", score.Criteria)
	}
}

func TestExchangeGetsPastDesignsThatHardlySeeTheDrift(t *testing.T) {
	for _, rest := range []float64{0, 1e-8} {
		for _, c := range allCriteria {
			t.Run(fmt.Sprint(c, rest), func(t *testing.T) {
				p, three := differences(rest), counts(0, 3)
				res := mustSearch(t, p, three, Options{Criterion: c, NoEnumeration: true})
				if got, want := res.Best.Score.Criteria.Of(c), bruteForce(p, three, c); !near(got, want, 1e-6) || len(res.Warnings) > 0 {
					t.Errorf("got %g, want %g; warnings %q", got, want, res.Warnings)
				}
			})
		}
	}
}

package surrogate_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// The basis of so few unknowns holds them all.
func TestSoftenedEIsTheFrobeniusNormOfTheCovariance(t *testing.T) {
	for seed := range uint64(3) {
		c, rng := drawCase(seed)
		c.Goal.Weights = nil
		s := must(must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{})).Scorer(t.Context(), posterior.E))
		s.Soften(1)
		base, moves := neighbours(rng, 110, 9)
		for i, got := range s.Score(base, moves[:12]) {
			if want := mat.Norm(c.Rows(rowsAfter(base, moves[i])).Covariance(), 2); math.Abs(got.Criterion/want-1) > 1e-8 {
				t.Errorf("seed %d, move %d: %g, want %g", seed, i, got.Criterion, want)
			}
		}
	}
}

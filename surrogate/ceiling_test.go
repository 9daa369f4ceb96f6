package surrogate_test

import (
	"math"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/surrogate"
)

// The bars come in no order, so ceilings are raised, reused, and refused for lying below the base.
func TestAMoveOfEPassesABarJustAboveItAndNoneBelow(t *testing.T) {
	for seed := range uint64(4) {
		c, rng := drawCase(seed)
		s := must(must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{})).Scorer(t.Context(), posterior.E))
		for range 3 {
			base, moves := neighbours(rng, 110, 12)
			for _, i := range rng.Perm(len(moves)) {
				want := must(direct(t, c, rowsAfter(base, moves[i])).Value(t.Context(), posterior.E))
				if want.MissingDrift > 0 {
					continue
				}
				if best, _ := s.Best(base, moves[i:i+1], posterior.Value{Criterion: want.Criterion * (1 - 1e-4)}); best >= 0 {
					t.Errorf("seed %d, move %d passes a bar below its value", seed, i)
				}
				best, got := s.Best(base, moves[i:i+1], posterior.Value{Criterion: want.Criterion * (1 + 1e-6)})
				if best < 0 || math.Abs(got.Criterion/want.Criterion-1) > 1e-7 {
					t.Errorf("seed %d, move %d: Best gives %d and %g, want %g", seed, i, best, got.Criterion, want.Criterion)
				}
			}
		}
	}
}

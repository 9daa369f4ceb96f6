package surrogate_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/surrogate"
)

func TestSoftenedGCutsOffItsShareOfTheVariances(t *testing.T) {
	const share = 0.02
	c, rng := drawCase(1)
	c.Goal.Weights = nil
	s := must(must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{})).Scorer(t.Context(), posterior.G))
	s.Soften(share)
	base, moves := neighbours(rng, 110, 9)
	moves = moves[:12]
	for i, level := range s.Score(base, moves) {
		cov, above := c.Rows(rowsAfter(base, moves[i])).Covariance(), 0.0
		cells, _ := c.Gamma.Dims()
		for j := range cells {
			above += max(cov.At(j, j)/level.Criterion-1, 0) / float64(cells)
		}
		if math.Abs(above-share) > 1e-9 {
			t.Errorf("move %d: the variances stand above %g by %g of it, want %g", i, level.Criterion, above, share)
		}
	}
}

func TestGOfATargetTooLargeToWatchIsACloseLowerBound(t *testing.T) {
	grid, rng := must(prior.NewGrid([]float64{0, 0}, []float64{1, 1}, []int{300, 300})), rand.New(rand.NewPCG(1, 1))
	pool := posterior.Problem{Prior: prior.Prior{
		Covariance: must(prior.Stationary(t.Context(), grid, prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 1, Length: []float64{0.3}})),
	}}
	var sites []prior.Point
	for range 8 {
		sites, pool.NoiseStd = append(sites, prior.Point{rng.Float64(), rng.Float64()}), append(pool.NoiseStd, 0.1)
	}
	_, jacobian, err := must(physics.Samples(grid, sites)).Linearize(t.Context(), make([]float64, grid.Len()))
	pool.Jacobian = must(jacobian, err)
	model, base, moves := must(surrogate.New(t.Context(), pool, posterior.Goal{}, surrogate.Options{})), []int{0, 1, 2, 3, 4, 5, 6}, []surrogate.Move{{Add: []int{7}}}
	want := must(must(posterior.New(t.Context(), pool, posterior.Goal{}, posterior.Options{})).Value(t.Context(), posterior.G)).Criterion
	if got := must(model.Scorer(t.Context(), posterior.G)).Score(base, moves)[0].Criterion; got > want*(1+1e-9) || got < 0.995*want {
		t.Errorf("the scorer gives %g, want a little below %g", got, want)
	}
	if got := must(model.SomeCriteria(t.Context(), base, moves, posterior.G))[0].G; math.Abs(got-want) > 1e-9 {
		t.Errorf("the whole grid gives %g, want %g", got, want)
	}
}

func TestPredictionsAreEachOnesOwnVariance(t *testing.T) {
	for seed := range uint64(6) {
		c, rng := drawCase(seed)
		base, moves := neighbours(rng, 110, 9)
		for i, got := range must(surrogate.New(t.Context(), c.Problem, c.Goal, surrogate.Options{})).Predictions(base, moves) {
			want := must(direct(t, c, rowsAfter(base, moves[i])).Score(t.Context())).Predictions
			for p := range max(len(got), len(want)) {
				if got[p] != want[p].Variance && !(math.Abs(got[p]/want[p].Variance-1) < 1e-7) {
					t.Errorf("seed %d, move %d: prediction %d has %g, want %g", seed, i, p, got[p], want[p].Variance)
				}
			}
		}
	}
}

package posterior

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// wellField returns 24 × 24 pumping tests on the smallest grid that takes shortcuts.
func wellField(t *testing.T, k prior.Kernel, noise float64) Problem {
	g, rng := succeed(prior.NewGrid(nil, []float64{30, 30}, []int{256, 256})), rand.New(rand.NewPCG(1, 2))
	var s physics.Survey
	for range 24 {
		s.Sources = append(s.Sources, prior.Point{2 + 26*rng.Float64(), 2 + 26*rng.Float64()})
		s.Receivers = append(s.Receivers, prior.Point{2 + 26*rng.Float64(), 2 + 26*rng.Float64()})
	}
	s.Pairs = physics.PairRule{}.Pairs(2, s.Sources, s.Receivers)
	_, jacobian, err := succeed(physics.Darcy(g, s, physics.DarcyOptions{})).Linearize(t.Context(), make([]float64, g.Len()))
	return Problem{
		Prior:    prior.Prior{Covariance: succeed(prior.Stationary(t.Context(), g, k)), Drift: mat.NewDense(g.Len(), 1, slices.Repeat([]float64{1}, g.Len()))},
		Jacobian: succeed(jacobian, err), NoiseStd: slices.Repeat([]float64{noise}, len(s.Pairs)),
	}
}

func tookShortcuts(p *Posterior) bool { return p.compressed || p.swept == gram.Single }

func skipWithoutSingle(t *testing.T, p Problem) {
	if succeed(gram.New(p.Prior, p.Jacobian, p.NoiseStd)).Quickest() == gram.Double {
		t.Skip("this processor has no kernels in single precision")
	}
}

func TestShortcutsStayWithinTheirErrors(t *testing.T) {
	for name, p := range map[string]Problem{"single precision": crosswell(t, rough, 22, 24, 0.8, 0.3), "tiles": wellField(t, rough, 1e-3)} {
		t.Run(name, func(t *testing.T) {
			if name != "tiles" {
				skipWithoutSingle(t, p)
			}
			quick, got := scored(t, p, Options{})
			exact, want := scored(t, p, Options{Exact: true})
			if !tookShortcuts(quick) || quick.compressed != (name == "tiles") || tookShortcuts(exact) {
				t.Fatal("the wrong posterior took shortcuts")
			}
			for _, c := range []Criterion{A, C, D, E, G} {
				allowed := defaultTolerance * want.Criteria.Of(c)
				if c == D {
					allowed = entropySlack * defaultTolerance
				}
				if actual, estimate := math.Abs(got.Criteria.Of(c)-want.Criteria.Of(c)), got.Error.Of(c); actual > estimate || estimate > allowed {
					t.Errorf("%v is off by %g, with an error of %g, where %g is allowed", c, actual, estimate, allowed)
				}
			}
			sameVariances(t, got, want, defaultTolerance)
		})
	}
}

func TestAuditTurnsDownShortcutsThatMislead(t *testing.T) {
	smooth := prior.Kernel{Family: prior.Matern, Nu: 2.5, Variance: 1, Length: []float64{40}}
	p := wellField(t, smooth, 1e-7)
	quick, got := scored(t, p, Options{Rank: 60})
	if tookShortcuts(quick) {
		t.Errorf("shortcuts were kept, and give %v ± %v", got.Criteria, got.Error)
	}
}

func TestPreciseSamplesOnALargeGrid(t *testing.T) {
	g, rng := succeed(prior.NewGrid(nil, []float64{256, 256}, []int{256, 256})), rand.New(rand.NewPCG(3, 4))
	sites := make([]prior.Point, 530)
	for i := range sites {
		sites[i] = prior.Point{float64(rng.IntN(256)) + 0.5, float64(rng.IntN(256)) + 0.5}
	}
	_, jacobian, err := succeed(physics.Samples(g, sites)).Linearize(t.Context(), make([]float64, g.Len()))
	p := Problem{
		Prior:    prior.Prior{Covariance: succeed(prior.Stationary(t.Context(), g, prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{20}}))},
		Jacobian: succeed(jacobian, err), NoiseStd: slices.Repeat([]float64{0.003}, len(sites)),
	}
	_, want := scored(t, p, Options{Exact: true})
	// A sampled cell keeps less of its variance than single precision resolves.
	_, got := scored(t, p, Options{})
	sameVariances(t, got, want, defaultTolerance)
	// A guide cannot tell the samples of one block apart, so its first steps gain little.
	guided, few := scored(t, p, Options{Rank: 100})
	if guided.truncated.guide == nil {
		t.Fatal("the modes are not guided")
	}
	for _, c := range []Criterion{A, C, D, E, G} {
		if actual := few.Criteria.Of(c) - want.Criteria.Of(c); actual > few.Error.Of(c) {
			t.Errorf("100 modes leave %v off by %g, and give its error as %g", c, actual, few.Error.Of(c))
		}
	}
}

func TestKIsRoundedOnlyWhereItsEntriesBearIt(t *testing.T) {
	const limit = 3e-4
	for name, c := range map[string]struct {
		all, first float64 // factors of the noise
		rounded    bool
	}{"noisy": {5, 1, true}, "precise": {0.5, 1, false}, "one precise": {5, 0.01, false}} {
		p := crosswell(t, rough, 8, 8, 0.8, 0.3)
		skipWithoutSingle(t, p)
		floats.Scale(c.all, p.NoiseStd)
		p.NoiseStd[0] *= c.first
		exact := succeed(gram.New(p.Prior, p.Jacobian, p.NoiseStd))
		quick := succeed(exact.Rounded(t.Context(), limit))
		single := succeed(exact.At(gram.Single).Matrix(t.Context()))
		off := floats.Distance(single.Data, succeed(exact.Matrix(t.Context())).Data, math.Inf(1))
		if rounded := quick != exact; rounded != c.rounded || rounded != (off < limit) {
			t.Errorf("%s: rounded is %v, where an entry is off by %g", name, rounded, off)
		}
	}
}

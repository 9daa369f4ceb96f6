package posterior

import (
	"math"
	"runtime"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

func succeed[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// opaque hides that a covariance lies on a grid, which rules out guides and sweeps.
type opaque struct{ prior.Covariance }

// crosswell returns rays across the smallest grid that is guided and swept.
func crosswell(t *testing.T, k prior.Kernel, sources, receivers int, spacing, noise float64) Problem {
	g := succeed(prior.NewGrid(nil, []float64{30, 20}, []int{256, 256}))
	var s physics.Survey
	for i := range sources {
		s.Sources = append(s.Sources, prior.Point{0, 1 + spacing*float64(i)})
		for j := range receivers {
			s.Pairs = append(s.Pairs, [2]int{i, j})
		}
	}
	for j := range receivers {
		s.Receivers = append(s.Receivers, prior.Point{30, 0.5 + spacing*float64(j)})
	}
	_, jacobian, err := succeed(physics.Rays(g, s)).Linearize(t.Context(), make([]float64, g.Len()))
	return Problem{
		Prior:    prior.Prior{Covariance: succeed(prior.Stationary(t.Context(), g, k)), Drift: mat.NewDense(g.Len(), 1, slices.Repeat([]float64{1}, g.Len()))},
		Jacobian: succeed(jacobian, err), NoiseStd: slices.Repeat([]float64{noise}, len(s.Pairs)),
	}
}

func scored(t *testing.T, p Problem, o Options) (*Posterior, Score) {
	post := succeed(New(t.Context(), p, Goal{}, o))
	return post, succeed(post.Score(t.Context()))
}

func sameVariances(t *testing.T, got, want Score, tolerance float64) {
	t.Helper()
	for i, v := range want.Variance {
		if math.Abs(got.Variance[i]-v) > tolerance*v {
			t.Fatalf("cell %d has variance %g, want %g", i, got.Variance[i], v)
		}
	}
}

var rough = prior.Kernel{Family: prior.Exponential, Variance: 1, Length: []float64{10}}

func TestSweepsAgreeWithSeparatePasses(t *testing.T) {
	p := crosswell(t, rough, 6, 7, 3, 0.1)
	swept, got := scored(t, p, Options{})
	hidden := p
	hidden.Prior.Covariance = opaque{p.Prior.Covariance}
	separate, want := scored(t, hidden, Options{})
	if swept.explained == nil || separate.explained != nil {
		t.Fatal("the wrong posterior is swept")
	}
	sameVariances(t, got, want, 1e-8)
	for i, v := range want.Eigenvalues {
		if math.Abs(got.Eigenvalues[i]-v) > 1e-8*(1+v) {
			t.Fatalf("eigenvalue %d is %g, want %g", i, got.Eigenvalues[i], v)
		}
	}

	guided, few := scored(t, p, Options{Rank: 20, Oversampling: 10})
	if guided.truncated.guide == nil {
		t.Fatal("the modes are not guided")
	}
	for _, c := range []Criterion{A, C, D, E, G} {
		exact := want.Criteria.Of(c)
		if math.Abs(got.Criteria.Of(c)-exact) > 1e-8*math.Abs(exact) {
			t.Errorf("%v = %g, want %g", c, got.Criteria.Of(c), exact)
		}
		// Fewer data can only leave more uncertainty.
		if actual, estimate := few.Criteria.Of(c)-exact, few.Error.Of(c); actual < 0 || actual > estimate || c == A && estimate > 4*actual {
			t.Errorf("20 modes leave %v off by %g, and give its error as %g", c, actual, estimate)
		}
	}
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	if _, alone := scored(t, p, Options{Rank: 20, Oversampling: 10}); alone.Criteria != few.Criteria || alone.Error != few.Error {
		t.Errorf("one thread gives %v ± %v, and more %v ± %v", alone.Criteria, alone.Error, few.Criteria, few.Error)
	}
}

func TestShortcutsYieldWhereTheyWouldMislead(t *testing.T) {
	if p := succeed(New(t.Context(), crosswell(t, rough, 6, 6, 3, 1e-5), Goal{}, Options{})); p.explained != nil {
		t.Error("a sweep was kept where rounding rivals the noise")
	}
	// The rays lie closer together than the blocks of a guide.
	if p := succeed(New(t.Context(), crosswell(t, rough, 5, 6, 0.3, 1e-3), Goal{}, Options{Rank: 8, Oversampling: 4})); p.truncated.guide != nil {
		t.Error("a guide was followed that cannot tell the rays apart")
	}
}

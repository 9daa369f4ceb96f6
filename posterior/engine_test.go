package posterior_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/infer/reference"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/posterior"
)

func drawCase(s reference.Shape, seed uint64) reference.Case {
	return reference.New(s, rand.New(rand.NewPCG(seed, 7)))
}

func buildCase(t *testing.T, c reference.Case, o posterior.Options) (*posterior.Posterior, posterior.Score) {
	t.Helper()
	p, err := posterior.New(t.Context(), c.Problem, c.Goal, o)
	if err != nil {
		t.Fatal(err)
	}
	s, err := p.Score(t.Context())
	if err != nil {
		t.Fatal(err)
	}
	return p, s
}

// smallShape varies with the seed, and has more or fewer measurements than cells.
func smallShape(seed uint64) reference.Shape {
	rng := rand.New(rand.NewPCG(seed, 1))
	return reference.Shape{
		Cells: 12 + rng.IntN(30), Measurements: 6 + rng.IntN(70), Drift: rng.IntN(4),
		Length: 0.05 + 0.2*rng.Float64(), Noise: 0.1, Target: rng.IntN(2) == 0, Predictions: rng.IntN(3),
	}
}

func TestEveryModeMatchesDenseInversion(t *testing.T) {
	for seed := range uint64(30) {
		c := drawCase(smallShape(seed), seed)
		want, wantCovariance := c.Criteria(), c.Covariance()
		for _, o := range []posterior.Options{{}, {Exact: true}, {Rank: 100}, {Rank: 100, SinglePass: true}, {Cutoff: 1e-11}} {
			p, s := buildCase(t, c, o)
			for _, criterion := range reference.All() {
				if got := s.Criteria.Of(criterion); !reference.Near(criterion, got, want.Of(criterion), 1e-6) {
					t.Errorf("seed %d, %+v: %v = %.10g, want %.10g", seed, o, criterion, got, want.Of(criterion))
				}
			}
			got := mat.NewDense(p.Len(), p.Len(), nil)
			for i := range p.Len() {
				got.Set(i, i, 1)
			}
			if err := p.Apply(got, got); err != nil || !mat.EqualApprox(got, wantCovariance, 1e-6) {
				t.Errorf("seed %d, %+v: the covariance differs (%v)", seed, o, err)
			}
			drift := mat.Trace(wantCovariance)
			for i, v := range s.Variance {
				if drift -= wantCovariance.At(i, i); math.Abs(v-wantCovariance.At(i, i)) > 1e-6*v {
					t.Fatalf("seed %d, %+v: cell %d has variance %g, want %g", seed, o, i, v, wantCovariance.At(i, i))
				}
			}
			if math.Abs(s.DriftVariance-drift) > 1e-6*(1+drift) {
				t.Errorf("seed %d, %+v: drift variance %g, want %g", seed, o, s.DriftVariance, drift)
			}
		}
	}
}

func TestValueEqualsScore(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 60, Measurements: 80, Drift: 2, Length: 0.2, Noise: 0.1, Predictions: 2}, 1)
	for _, o := range []posterior.Options{{Exact: true}, {Rank: 12}} {
		_, s := buildCase(t, c, o)
		for _, criterion := range reference.All() {
			p, err := posterior.New(t.Context(), c.Problem, c.Goal, o)
			if err != nil {
				t.Fatal(err)
			}
			if v, err := p.Value(t.Context(), criterion); err != nil || v.Criterion != s.Criteria.Of(criterion) {
				t.Errorf("%+v: %v = %v (%v), and its score %v", o, criterion, v, err, s.Criteria.Of(criterion))
			}
		}
	}
}

func TestErrorEstimateCoversTheTrueError(t *testing.T) {
	for seed := range uint64(12) {
		shape := reference.Shape{
			Cells: 120, Measurements: 150, Drift: int(seed % 3), Length: 0.15,
			Noise: []float64{0.3, 0.01}[seed%2], Target: seed%4 < 2, Predictions: int(seed / 6),
		}
		c := drawCase(shape, seed)
		want := c.Criteria()
		for _, o := range []posterior.Options{{Rank: 8}, {Rank: 25}, {Rank: 25, SinglePass: true}, {Rank: 25, Oversampling: -1}, {Cutoff: 0.1}} {
			o.Seed = seed
			_, s := buildCase(t, c, o)
			for _, criterion := range reference.All() {
				actual, estimate := math.Abs(s.Criteria.Of(criterion)-want.Of(criterion)), s.Error.Of(criterion)
				if actual > estimate+1e-7*math.Abs(want.Of(criterion)) {
					t.Errorf("seed %d, %+v: %v is off by %.3g, but its error is given as %.3g", seed, o, criterion, actual, estimate)
				}
				if criterion == posterior.A && o.Oversampling == 0 && !o.SinglePass && estimate > 10*actual {
					t.Errorf("seed %d, %+v: an error of %.3g in A is overstated as %.3g", seed, o, actual, estimate)
				}
			}
		}
	}
}

func TestToleranceIsMetWithFewModes(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 200, Measurements: 900, Drift: 2, Length: 0.3, Noise: 0.05, Target: true}, 3)
	want := c.Criteria()
	_, s := buildCase(t, c, posterior.Options{})
	if s.Rank > 200 || s.Error.D == 0 {
		t.Errorf("kept %d modes with errors %+v", s.Rank, s.Error)
	}
	for _, criterion := range reference.All() {
		if tolerance := []float64{1e-3, 1e-3, 0.1, 1e-3, 1e-3}[criterion]; !reference.Near(criterion, s.Criteria.Of(criterion), want.Of(criterion), tolerance) {
			t.Errorf("%v = %g, want %g", criterion, s.Criteria.Of(criterion), want.Of(criterion))
		}
	}
	if _, capped := buildCase(t, c, posterior.Options{MaxRank: 16}); capped.Rank > 16 || len(capped.Warnings) != 1 {
		t.Errorf("a limit of 16 kept %d modes, with warnings %q", capped.Rank, capped.Warnings)
	}
}

func TestCutoffKeepsTheModesAboveIt(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 300, Measurements: 400, Length: 0.1, Noise: 0.02}, 4)
	_, all := buildCase(t, c, posterior.Options{Exact: true})
	_, s := buildCase(t, c, posterior.Options{Cutoff: 0.5})
	if k := s.Rank; all.Eigenvalues[k-1] <= 0.5 || all.Eigenvalues[k+1] > 0.5 {
		t.Errorf("kept %d modes, where the spectrum is %v", k, all.Eigenvalues[k-1:k+2])
	}
}

func TestOneMoreMeasurementNeverWorsens(t *testing.T) {
	for seed := range uint64(20) {
		c := drawCase(smallShape(seed), seed)
		var rows []int
		before := posterior.Criteria{A: math.Inf(1), C: math.Inf(1), D: math.Inf(1), E: math.Inf(1), G: math.Inf(1)}
		for r := range 6 {
			rows = append(rows, r)
			_, s := buildCase(t, c.Rows(rows), posterior.Options{})
			for _, criterion := range reference.All() {
				if was := before.Of(criterion); s.Criteria.Of(criterion) > was+1e-6*math.Abs(was) {
					t.Errorf("seed %d: measurement %d takes %v from %g to %g", seed, r, criterion, was, s.Criteria.Of(criterion))
				}
			}
			before = s.Criteria
		}
	}
}

func TestUnidentifiedDrift(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 20, Measurements: 2, Drift: 3, Length: 0.2, Noise: 0.1, Predictions: 1}, 5).Rows([]int{0, 1, 1, 0})
	p, s := buildCase(t, c, posterior.Options{})
	if s.MissingDrift != 1 || !math.IsInf(s.Criteria.A, 1) || !math.IsInf(s.Predictions[0].Variance, 1) || s.Variance != nil {
		t.Errorf("two distinct measurements of three coefficients score %+v", s)
	}
	if v, err := p.Value(t.Context(), posterior.A); err != nil || v.MissingDrift != 1 || math.IsInf(v.Criterion, 0) {
		t.Errorf("value %+v (%v)", v, err)
	}
	if block := mat.NewDense(p.Len(), 1, nil); !fault.Is(p.Apply(block, block)) {
		t.Error("an unbounded covariance was applied")
	}
}

func TestNoMeasurementsLeaveThePrior(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 20, Measurements: 1, Length: 0.2, Noise: 1e9}, 6)
	want := c.Criteria()
	c.Jacobian, c.NoiseStd = nil, nil
	for _, o := range []posterior.Options{{}, {Rank: 3}} {
		_, s := buildCase(t, c, o)
		for _, criterion := range reference.All() {
			if !reference.Near(criterion, s.Criteria.Of(criterion), want.Of(criterion), 1e-8) {
				t.Errorf("%v = %g, want %g", criterion, s.Criteria.Of(criterion), want.Of(criterion))
			}
		}
	}
}

func TestWarnings(t *testing.T) {
	for _, test := range []struct {
		noise   float64
		options posterior.Options
		want    string
	}{
		{0.01, posterior.Options{Rank: 3}, "a rank of 3 leaves out"},
		{1e-7, posterior.Options{}, "very small beside the signal"},
		{1e-12, posterior.Options{}, "lost in rounding"},
	} {
		c := drawCase(reference.Shape{Cells: 20, Measurements: 60, Drift: 1, Length: 0.2, Noise: test.noise}, 7)
		if _, s := buildCase(t, c, test.options); !strings.Contains(strings.Join(s.Warnings, "\n"), test.want) {
			t.Errorf("noise %g: warnings %q lack %q", test.noise, s.Warnings, test.want)
		}
	}
}

func TestOneSeedGivesOneResult(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	c := drawCase(reference.Shape{Cells: 150, Measurements: 200, Drift: 2, Length: 0.1, Noise: 0.02}, 8)
	var scores []posterior.Score
	for i, threads := range []int{1, 5, 5} {
		runtime.GOMAXPROCS(threads)
		_, s := buildCase(t, c, posterior.Options{Rank: 70, Seed: uint64(i / 2)})
		scores = append(scores, s)
	}
	if !reflect.DeepEqual(scores[0], scores[1]) || scores[1].Criteria == scores[2].Criteria {
		t.Errorf("one thread, five, and another seed give %+v, %+v and %+v", scores[0].Criteria, scores[1].Criteria, scores[2].Criteria)
	}
}

func TestTraceMatchesDense(t *testing.T) {
	c := drawCase(reference.Shape{Cells: 40, Measurements: 20, Drift: 2, Length: 0.1, Noise: 0.2}, 9)
	p, _ := buildCase(t, c, posterior.Options{})
	var product mat.Dense
	product.Mul(c.Gamma, c.Covariance().Slice(0, 40, 0, 40))
	want := mat.Trace(&product)
	got, stdErr, err := p.Trace(t.Context(), reference.Operator{Dense: c.Gamma}, 1000)
	if err != nil || math.Abs(got-want) > 4*stdErr || stdErr > 0.05*want {
		t.Errorf("trace %g ± %g (%v), want %g", got, stdErr, err, want)
	}
	if _, _, err := p.Trace(t.Context(), c.Jacobian, 10); err == nil {
		t.Error("took the trace of an operator that is not square")
	}
}

func TestBadInputIsRefused(t *testing.T) {
	for want, spoil := range map[string]func(*reference.Case, *posterior.Options){
		"noise: measurement 2": func(c *reference.Case, _ *posterior.Options) { c.NoiseStd[1] = 0 },
		"4 standard deviation": func(c *reference.Case, _ *posterior.Options) { c.NoiseStd = c.NoiseStd[1:] },
		"no covariance":        func(c *reference.Case, _ *posterior.Options) { c.Prior.Covariance = nil },
		"has 3 weights":        func(c *reference.Case, _ *posterior.Options) { c.Goal.Weights = []float64{1, 2, 3} },
		"no cell any weight":   func(c *reference.Case, _ *posterior.Options) { clear(c.Goal.Weights) },
		"not finite":           func(c *reference.Case, _ *posterior.Options) { c.H.Set(0, 0, math.NaN()) },
		"only one of":          func(_ *reference.Case, o *posterior.Options) { o.Rank, o.Exact = 2, true },
		"engine.tolerance":     func(_ *reference.Case, o *posterior.Options) { o.Tolerance = math.NaN() },
	} {
		c, o := drawCase(reference.Shape{Cells: 12, Measurements: 5, Length: 0.2, Noise: 1, Target: true}, 10), posterior.Options{}
		spoil(&c, &o)
		if _, err := posterior.New(t.Context(), c.Problem, c.Goal, o); !fault.Is(err) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an input error with %q", err, want)
		}
	}
}

func TestCancelledContextStopsTheEngine(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	c := drawCase(smallShape(0), 0)
	if _, err := posterior.New(ctx, c.Problem, c.Goal, posterior.Options{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

package posterior_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func orPanic[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// A trial is a prior and a survey, from which data can be simulated.
type trial struct {
	posterior.Data
	domain  prior.Domain
	kernel  prior.Kernel
	sampler *prior.Sampler
}

func newTrial(domain prior.Domain, kernel prior.Kernel, trend prior.Trend, model physics.Model, noise float64) trial {
	ctx := context.Background()
	covariance := orPanic(prior.Stationary(ctx, domain, kernel))
	values, _, err := model.Linearize(ctx, make([]float64, domain.Len()))
	return trial{
		Data: posterior.Data{
			Prior: prior.Prior{Covariance: covariance, Drift: orPanic(prior.Drift(domain, trend))},
			Model: model, NoiseStd: slices.Repeat([]float64{noise}, len(orPanic(values, err))),
		},
		domain: domain, kernel: kernel, sampler: orPanic(prior.NewSampler(ctx, covariance)),
	}
}

// simulate sets the values to the noisy data of a new field, which it returns.
func (s *trial) simulate(seed uint64, level float64) []float64 {
	rng := rand.New(rand.NewPCG(seed, 99))
	truth := s.sampler.Draw(rng)
	floats.AddConst(level, truth)
	values, _, err := s.Model.Linearize(context.Background(), truth)
	s.Values = orPanic(values, err)
	for i, std := range s.NoiseStd {
		s.Values[i] += std * rng.NormFloat64()
	}
	return truth
}

func unitSquare(cells int) *prior.Grid {
	return orPanic(prior.NewGrid(nil, []float64{1, 1}, []int{cells, cells}))
}

func exponentialKernel(variance float64, length ...float64) prior.Kernel {
	return prior.Kernel{Family: prior.Exponential, Variance: variance, Length: length}
}

func scatteredSites(count int, seed uint64) []prior.Point {
	sites, rng := make([]prior.Point, count), rand.New(rand.NewPCG(seed, 5))
	for i := range sites {
		sites[i] = prior.Point{0.05 + 0.9*rng.Float64(), 0.05 + 0.9*rng.Float64()}
	}
	return sites
}

func scatteredSurvey(sources, receivers int) physics.Survey {
	s := physics.Survey{Sources: scatteredSites(sources, 1), Receivers: scatteredSites(receivers, 2)}
	s.Pairs = physics.PairRule{}.Pairs(2, s.Sources, s.Receivers)
	return s
}

func rayTrial(trend prior.Trend) trial {
	grid := unitSquare(10)
	return newTrial(grid, exponentialKernel(1, 0.3), trend, orPanic(physics.Rays(grid, scatteredSurvey(5, 6))), 0.02)
}

func wellTrial(cells int, noise float64) trial {
	grid := unitSquare(cells)
	model := orPanic(physics.Darcy(grid, scatteredSurvey(5, 16), physics.DarcyOptions{Rate: 1}))
	return newTrial(grid, exponentialKernel(1, 0.4), prior.Constant, model, noise)
}

// newtonStep returns the Gauss–Newton step from an estimate, for field and drift,
// by dense algebra on the joint precision matrix. It is 0 at the optimum.
func newtonStep(s trial, e *posterior.Estimate, known []float64) []float64 {
	m, n, p := len(e.Field), len(s.Values), len(e.Drift)
	identity := mat.DenseCopyOf(mat.NewDiagDense(m, slices.Repeat([]float64{1}, m)))
	covariance, whitened := mat.NewDense(m, m, nil), mat.NewDense(n, m+p, nil)
	s.Prior.Covariance.Apply(covariance, identity)
	e.Jacobian.Apply(whitened.Slice(0, n, 0, m).(*mat.Dense), identity)
	misfit := mat.NewVecDense(n, nil)
	for i, std := range s.NoiseStd {
		floats.Scale(1/std, whitened.RawRowView(i))
		misfit.SetVec(i, (s.Values[i]-e.Predicted[i])/std)
	}
	anomaly := mat.NewDense(m, m+p, nil) // [I, −X]
	anomaly.Copy(identity)
	if p > 0 {
		anomaly.Slice(0, m, m, m+p).(*mat.Dense).Scale(-1, s.Prior.Drift)
	}
	var weighed, priorPart, precision mat.Dense
	var pull, gradient, step mat.VecDense
	orPanic(0, weighed.Solve(covariance, anomaly))
	priorPart.Mul(anomaly.T(), &weighed)
	precision.Mul(whitened.T(), whitened)
	precision.Add(&precision, &priorPart)
	unknowns := slices.Concat(e.Field, e.Drift)
	floats.Sub(unknowns[:len(known)], known)
	pull.MulVec(&priorPart, mat.NewVecDense(m+p, unknowns))
	gradient.MulVec(whitened.T(), misfit)
	gradient.SubVec(&gradient, &pull)
	orPanic(0, step.SolveVec(&precision, &gradient))
	return step.RawVector().Data
}

func TestInvertSolvesALinearProblemInOneStep(t *testing.T) {
	for _, trend := range []prior.Trend{prior.NoTrend, prior.Constant, prior.Linear} {
		for _, solver := range []posterior.Solver{posterior.Automatic, posterior.GMRES} {
			// The checkerboard is no part of any trend, so it stays known; the level
			// stays known only without a drift.
			s := rayTrial(trend)
			known := make([]float64, 100)
			for i := range known {
				known[i] = float64((i+i/10)%2) - 0.5
			}
			s.Prior.Mean = slices.Clone(known)
			floats.AddConst(7, s.Prior.Mean)
			if trend == prior.NoTrend {
				known = s.Prior.Mean
			}
			s.simulate(1, 8)
			e := orPanic(posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{Solver: solver}))
			if !e.Converged || e.Iterations != 1 || (e.SolverIterations > 0) != (solver == posterior.GMRES) {
				t.Errorf("%v drift, solver %v: %d steps, %d iterations", trend, solver, e.Iterations, e.SolverIterations)
			}
			if off := floats.Norm(newtonStep(s, e, known), math.Inf(1)); !(off < 1e-7) {
				t.Errorf("%v drift, solver %v: the estimate is %g from the optimum", trend, solver, off)
			}
			if want := floats.Distance(s.Values, e.Predicted, 2) / 0.02 / math.Sqrt(30); math.Abs(e.MisfitRMS-want) > 1e-10 {
				t.Errorf("the misfit is %g, want %g", e.MisfitRMS, want)
			}
		}
	}
}

func TestInvertReachesTheOptimumOfANonlinearProblem(t *testing.T) {
	s := wellTrial(14, 1e-4)
	for seed, solver := range []posterior.Solver{posterior.Direct, posterior.GMRES, posterior.Direct} {
		s.simulate(uint64(seed), 2*float64(seed-1)) // the prior mean may be far off
		e, err := posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{Solver: solver, Tolerance: 1e-5})
		if err != nil {
			t.Fatal(err)
		}
		if off := floats.Norm(newtonStep(s, e, nil), math.Inf(1)); !(off < 1e-3) || e.Iterations < 3 || e.MisfitRMS > 1.2 {
			t.Errorf("after %d steps the estimate is %g from the optimum, with a misfit of %g", e.Iterations, off, e.MisfitRMS)
		}
	}
}

func TestInvertConvergesOnPreciseDataOfARoughField(t *testing.T) {
	s := wellTrial(16, 1e-6)
	s.simulate(4, 0)
	e, err := posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{MaxIterations: 25})
	if err != nil || e.MisfitRMS > 1 {
		t.Errorf("misfit %g after %d steps: %v", e.MisfitRMS, e.Iterations, err)
	}
}

func TestErrorsAndRealizationsHaveThePredictedVariance(t *testing.T) {
	const count = 800
	s := rayTrial(prior.Linear)
	var e *posterior.Estimate
	squares := make([]float64, s.domain.Len())
	for seed := range uint64(count) {
		truth := s.simulate(seed, 3)
		e = orPanic(posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{}))
		for i, v := range truth {
			squares[i] += (e.Field[i] - v) * (e.Field[i] - v) / count
		}
	}
	spreads := make([]float64, len(squares))
	for _, field := range orPanic(e.Realize(t.Context(), count, 1)) {
		for i, v := range field {
			spreads[i] += (e.Field[i] - v) * (e.Field[i] - v) / count
		}
	}
	problem := posterior.Problem{Prior: s.Prior, Jacobian: e.Jacobian, NoiseStd: s.NoiseStd}
	predicted := orPanic(orPanic(posterior.New(t.Context(), problem, posterior.Goal{}, posterior.Options{Exact: true})).Score(t.Context())).Variance
	for name, ratios := range map[string][]float64{"mean squared error": squares, "spread of realizations": spreads} {
		floats.Div(ratios, predicted)
		limit := 4.5 * math.Sqrt(2.0/count) // standard errors of one cell's ratio
		if mean := stat.Mean(ratios, nil); math.Abs(mean-1) > 0.03 || slices.Min(ratios) < 1-limit || slices.Max(ratios) > 1+limit {
			t.Errorf("%s over predicted variance: mean %.3f, from %.3f to %.3f", name, mean, slices.Min(ratios), slices.Max(ratios))
		}
	}
}

func TestRealizationsDependOnTheSeedAndNotTheSolverOrCount(t *testing.T) {
	s := wellTrial(10, 1e-3)
	s.simulate(3, 0)
	direct := orPanic(posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{Solver: posterior.Direct}))
	iterated := orPanic(posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{Solver: posterior.GMRES}))
	want := orPanic(direct.Realize(t.Context(), 40, 1))[17]
	if got := orPanic(iterated.Realize(t.Context(), 18, 1))[17]; !floats.EqualApprox(got, want, 1e-5) {
		t.Errorf("the realizations are %g apart", floats.Distance(got, want, 2))
	}
	if other := orPanic(direct.Realize(t.Context(), 18, 2))[17]; floats.EqualApprox(other, want, 0.1) {
		t.Error("another seed gives the same realization")
	}
	if _, err := direct.Realize(t.Context(), -1, 0); !fault.Is(err) {
		t.Errorf("a negative count gives %v", err)
	}
	if _, err := new(posterior.Estimate).Realize(t.Context(), 1, 0); err == nil {
		t.Error("an estimate that Invert did not make is accepted")
	}
}

// A modelFunc is a Model.
type modelFunc func(ctx context.Context, field []float64) ([]float64, prior.Operator, error)

func (f modelFunc) Linearize(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
	return f(ctx, field)
}

func TestAnInversionThatStopsShortKeepsItsBestEstimate(t *testing.T) {
	s := wellTrial(10, 1e-4)
	s.simulate(1, 0)
	misfit := math.Inf(1)
	for _, limit := range []int{1, 2} {
		e, err := posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{MaxIterations: limit})
		if !errors.Is(err, posterior.ErrNotConverged) || fault.Is(err) || e.Converged || e.Iterations != limit || e.MisfitRMS >= misfit {
			t.Fatalf("limit %d: misfit %g after %d steps: %v", limit, e.MisfitRMS, e.Iterations, err)
		}
		misfit = e.MisfitRMS
	}

	backwards := s.Data
	backwards.Model = modelFunc(func(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
		values, jacobian, err := s.Model.Linearize(ctx, field)
		floats.Scale(-1, values)
		return values, jacobian, err
	})
	backwards.Values = floats.ScaleTo(make([]float64, len(s.Values)), -1, s.Values)
	e, err := posterior.Invert(t.Context(), backwards, posterior.InvertOptions{})
	if !errors.Is(err, posterior.ErrNotConverged) || !strings.Contains(err.Error(), "Jacobian") || floats.Norm(e.Field, 2) != 0 {
		t.Errorf("a wrong Jacobian gives %v", err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	interrupted, calls := s.Data, 0
	interrupted.Model = modelFunc(func(ctx context.Context, field []float64) ([]float64, prior.Operator, error) {
		if calls++; calls == 5 {
			cancel()
		}
		return s.Model.Linearize(ctx, field)
	})
	if e, err := posterior.Invert(ctx, interrupted, posterior.InvertOptions{}); !errors.Is(err, context.Canceled) || e == nil || e.Converged {
		t.Errorf("an interruption gives %v", err)
	}
}

func TestInvertAndFitNameWhatIsWrongWithTheData(t *testing.T) {
	for cause, spoil := range map[string]func(d *posterior.Data){
		"no model":                func(d *posterior.Data) { d.Model = nil },
		"no measured values":      func(d *posterior.Data) { d.Values = nil },
		"value 3 is NaN":          func(d *posterior.Data) { d.Values[2] = math.NaN() },
		"29 standard deviations":  func(d *posterior.Data) { d.NoiseStd = d.NoiseStd[1:] },
		"deviation of 0":          func(d *posterior.Data) { d.NoiseStd[0] = 0 },
		"makes 30 measurements":   func(d *posterior.Data) { d.Values, d.NoiseStd = d.Values[1:], d.NoiseStd[1:] },
		"mean: has 2 values":      func(d *posterior.Data) { d.Prior.Mean = []float64{1, 2} },
		"misfit is not finite":    func(d *posterior.Data) { d.Values[0] = 1e300 },
		"identify 1 of the drift": func(d *posterior.Data) { d.Prior.Drift = mat.NewDense(100, 2, slices.Repeat([]float64{1}, 200)) },
	} {
		s := rayTrial(prior.Constant)
		s.simulate(1, 0)
		spoil(&s.Data)
		_, inverted := posterior.Invert(t.Context(), s.Data, posterior.InvertOptions{})
		_, fitted := posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, posterior.FitOptions{})
		for _, err := range []error{inverted, fitted} {
			if !fault.Is(err) || !strings.Contains(err.Error(), cause) {
				t.Errorf("got %v, want %q", err, cause)
			}
		}
	}
}

package posterior_test

import (
	"context"
	"errors"
	"math"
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

// sampleTrial measures half of a set of scattered points.
func sampleTrial(count int, kernel prior.Kernel, trend prior.Trend, noise float64) trial {
	sites := scatteredSites(2*count, 3)
	points := orPanic(prior.NewPoints(2, sites))
	return newTrial(points, kernel, trend, orPanic(physics.Samples(points, sites[:count])), noise)
}

// restrictedLikelihood follows the textbook formula, for a linear model of zero mean.
func restrictedLikelihood(s trial, kernel prior.Kernel, noiseScale float64) float64 {
	ctx, m, n := context.Background(), s.domain.Len(), len(s.Values)
	_, p := s.Prior.Drift.Dims()
	_, jacobian, err := s.Model.Linearize(ctx, make([]float64, m))
	spread, covariance, drift := mat.NewDense(m, n, nil), mat.NewDense(n, n, nil), mat.NewDense(n, p, nil)
	orPanic(jacobian, err).ApplyTranspose(spread, mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n))))
	orPanic(prior.Stationary(ctx, s.domain, kernel)).Apply(spread, spread)
	jacobian.Apply(covariance, spread)
	jacobian.Apply(drift, s.Prior.Drift)
	for i, std := range s.NoiseStd {
		covariance.Set(i, i, covariance.At(i, i)+noiseScale*std*noiseScale*std)
	}
	var precision, information, driftCovariance, projector mat.Dense
	orPanic(0, precision.Inverse(covariance))
	information.Product(drift.T(), &precision, drift)
	orPanic(0, driftCovariance.Inverse(&information))
	projector.Product(&precision, drift, &driftCovariance, drift.T(), &precision)
	projector.Sub(&precision, &projector)
	ofData, _ := mat.LogDet(covariance)
	ofDrift, _ := mat.LogDet(&information)
	data := mat.NewVecDense(n, s.Values)
	return -(ofData + ofDrift + mat.Inner(data, &projector, data) + float64(n-p)*math.Log(2*math.Pi)) / 2
}

func TestFitEndsAtThePeakOfTheRestrictedLikelihood(t *testing.T) {
	smooth := prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 2, Length: []float64{0.3, 0.1}, Angle: 20, Nugget: 0.01}
	grid, fine := unitSquare(12), unitSquare(48)
	for name, s := range map[string]trial{
		"points":           sampleTrial(100, smooth, prior.Linear, 0.3),
		"points on a grid": newTrial(fine, smooth, prior.Constant, orPanic(physics.Samples(fine, scatteredSites(60, 4))), 0.5),
		"rays":             newTrial(grid, exponentialKernel(1, 0.2), prior.Constant, orPanic(physics.Rays(grid, scatteredSurvey(9, 9))), 0.01),
	} {
		s.simulate(1, 5)
		f, err := posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, posterior.FitOptions{Noise: true})
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		peak := restrictedLikelihood(s, f.Kernel, f.NoiseScale)
		if math.Abs(f.LogLikelihood-peak) > 1e-6 {
			t.Errorf("%s: the log likelihood is %v, want %v", name, f.LogLikelihood, peak)
		}
		for i, p := range f.Parameters {
			for _, factor := range []float64{0.97, 1.03} {
				v := slices.Concat([]float64{f.Kernel.Variance}, f.Kernel.Length, []float64{f.NoiseScale})
				v[i] *= factor
				moved := f.Kernel
				moved.Variance, moved.Length = v[0], v[1:len(v)-1]
				if gain := restrictedLikelihood(s, moved, v[len(v)-1]) - peak; gain > 1e-4 {
					t.Errorf("%s: %s times %v gains %g", name, p.Name, factor, gain)
				}
			}
		}
	}
}

func TestFitRecoversKnownParametersWithinItsStandardErrors(t *testing.T) {
	const seeds = 40
	s := sampleTrial(150, prior.Kernel{Family: prior.Matern, Nu: 1.5, Variance: 3e-6, Length: []float64{0.15}}, prior.Constant, 4e-4)
	start, scores := s.kernel, map[string][]float64{}
	start.Variance = 1
	for seed := range uint64(seeds) {
		s.simulate(seed, 0.02)
		d := s.Data
		d.NoiseStd = floats.ScaleTo(make([]float64, len(s.NoiseStd)), 1e-3, s.NoiseStd)
		start.Length = []float64{[]float64{1e-6, 0.15, 1e4}[seed%3]}
		f := orPanic(posterior.Fit(t.Context(), d, s.domain, start, posterior.FitOptions{Noise: true}))
		for i, truth := range []float64{3e-6, 0.15, 1e3} {
			p := f.Parameters[i]
			scores[p.Name] = append(scores[p.Name], math.Log(p.Value/truth)/(p.StdError/p.Value))
		}
	}
	for name, z := range scores {
		if mean, std := stat.MeanStdDev(z, nil); math.Abs(mean) > 0.5 || std < 0.7 || std > 1.35 {
			t.Errorf("%s is off by %.2f ± %.2f standard errors", name, mean, std)
		}
	}
}

func TestFitRecoversTheKernelBehindDrawdowns(t *testing.T) {
	s := wellTrial(14, 1e-4)
	s.simulate(2, 0)
	f, err := posterior.Fit(t.Context(), s.Data, s.domain, exponentialKernel(0.1, 0.1), posterior.FitOptions{Noise: true})
	if err != nil {
		t.Fatal(err)
	}
	for i, truth := range []float64{1, 0.4, 1} {
		if p := f.Parameters[i]; !(math.Abs(math.Log(p.Value/truth)) < min(3*p.StdError/p.Value, 1.5)) {
			t.Errorf("got %+v, want %g", p, truth)
		}
	}
}

func TestFitSaysWhatTheDataLeaveOpen(t *testing.T) {
	s := sampleTrial(80, exponentialKernel(1, 0.2), prior.Constant, 0.1)
	fit := func(value func(at prior.Point) float64, o posterior.FitOptions) *posterior.Fitted {
		s.Values = make([]float64, len(s.NoiseStd))
		for i := range s.Values {
			s.Values[i] = value(s.domain.At(i))
		}
		f := orPanic(posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, o))
		if len(f.Warnings) == 0 {
			t.Errorf("no warning with %+v", f.Parameters)
		}
		return f
	}
	flat := fit(func(prior.Point) float64 { return 4 }, posterior.FitOptions{}).Parameters
	if flat[0].Status == posterior.Determined || flat[1].Status == posterior.Determined || flat[0].Value > 1e-3 {
		t.Errorf("constant data give %+v", flat)
	}
	sloping := fit(func(at prior.Point) float64 { return 30 * at[0] }, posterior.FitOptions{Noise: true}).Parameters
	if sloping[1].Status != posterior.AtUpperBound || !math.IsInf(sloping[1].StdError, 1) || sloping[2].Status == posterior.Determined {
		t.Errorf("an exact slope gives %+v", sloping)
	}
	part := fit(func(at prior.Point) float64 { return math.Sin(20 * at[1]) }, posterior.FitOptions{MaxData: 50})
	if part.Measurements != 50 || !strings.Contains(part.Warnings[0], "50 of the 80") {
		t.Errorf("a subset gives %+v", part)
	}
	if _, err := posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, posterior.FitOptions{MaxData: 3}); !fault.Is(err) {
		t.Errorf("three measurements give %v", err)
	}
}

func TestFitStopsWhenInterrupted(t *testing.T) {
	s := rayTrial(prior.Constant)
	s.simulate(1, 0)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := posterior.Fit(ctx, s.Data, s.domain, s.kernel, posterior.FitOptions{}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

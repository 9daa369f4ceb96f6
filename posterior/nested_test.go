package posterior_test

import (
	"math"
	"slices"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/prior"
)

func TestNestedStructuresAreFittedToThePeak(t *testing.T) {
	s := sampleTrial(120, prior.Kernel{
		Family: prior.Exponential, Variance: 1, Length: []float64{0.05}, Nugget: 0.02,
		Nested: []prior.Kernel{{Family: prior.Gaussian, Variance: 3, Length: []float64{0.4, 0.2}, Angle: 20}},
	}, prior.Linear, 0.1)
	s.simulate(1, 5)
	f := orPanic(posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, posterior.FitOptions{}))
	peak := restrictedLikelihood(s, f.Kernel, 1)
	if math.Abs(f.LogLikelihood-peak) > 1e-6 || len(f.Parameters) != 5 || f.Parameters[4].Name != "terms[1].length[1]" {
		t.Fatalf("the log likelihood is %v, not %v, at %v", f.LogLikelihood, peak, f.Parameters)
	}
	for i, p := range f.Parameters {
		for _, factor := range []float64{0.97, 1.03} {
			k := f.Kernel
			k.Length, k.Nested = slices.Clone(k.Length), slices.Clone(k.Nested)
			long := &k.Nested[0]
			long.Length = slices.Clone(long.Length)
			*[]*float64{&k.Variance, &k.Length[0], &long.Variance, &long.Length[0], &long.Length[1]}[i] *= factor
			if gain := restrictedLikelihood(s, k, 1) - peak; gain > 1e-4 {
				t.Errorf("%s times %v gains %g", p.Name, factor, gain)
			}
		}
	}
	if len(f.Variograms) != 2 || f.Variograms[1].Axis != 2 {
		t.Errorf("there are %d variograms, not one for each axis", len(f.Variograms))
	}
}

func TestTheVariogramFollowsItsDefinition(t *testing.T) {
	const n = 60
	s := sampleTrial(n, prior.Kernel{Family: prior.Exponential, Variance: 2, Length: []float64{0.2}, Nugget: 0.1}, prior.Constant, 0.3)
	s.simulate(1, 5)
	f := orPanic(posterior.Fit(t.Context(), s.Data, s.domain, s.kernel, posterior.FitOptions{}))
	v := f.Variograms[0]
	for i, d := range v.CurveDistance {
		if want := 0.09 + 0.1 + f.Kernel.Variance*(1-math.Exp(-d/f.Kernel.Length[0])); math.Abs(v.CurveSemivariance[i]-want) > 1e-9 {
			t.Fatalf("the curve at %g is %g, not %g", d, v.CurveSemivariance[i], want)
		}
	}
	// The last class ends where the curve does.
	last, reach := len(v.Pairs)-1, slices.Max(v.CurveDistance)
	pairs, sum := 0, 0.0
	for i := range n {
		for j := range i {
			a, b := s.domain.At(i), s.domain.At(j)
			if d := math.Hypot(a[0]-b[0], a[1]-b[1]); d < reach && d >= reach*14/15 {
				pairs, sum = pairs+1, sum+(s.Values[i]-s.Values[j])*(s.Values[i]-s.Values[j])/2
			}
		}
	}
	if v.Pairs[last] != pairs || math.Abs(v.Semivariance[last]-sum/float64(pairs)) > 1e-9 {
		t.Errorf("the last class has %d pairs and %g, not %d and %g", v.Pairs[last], v.Semivariance[last], pairs, sum/float64(pairs))
	}
}

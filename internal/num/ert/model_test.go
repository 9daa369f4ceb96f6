package ert

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/prior"
)

func noise(random *rand.Rand, n int, mean, std float64) []float64 {
	values := make([]float64, n)
	for i := range values {
		values[i] = mean + std*random.NormFloat64()
	}
	return values
}

func hills() Setting {
	surface := through([]prior.Point{{0, 10}, {2.2, 10.9}, {3.9, 10.1}, {5, 10.4}, {9, 9}})
	return Setting{Grid: grid([]float64{-1, 0}, []float64{9, 4}, 6, 3), Ground: surface,
		Electrodes: []prior.Point{{0}, {2.2}, {3.9}, {6.1}, {9}, {5, 2.5}}}
}

func TestJacobianAgreesWithFiniteDifferences(t *testing.T) {
	block := Setting{Grid: grid(nil, []float64{4, 4, 4}, 2, 1, 2), Upward: true, Electrodes: []prior.Point{{0, 2, 4}, {4, 2, 4}, {4, 2, 0}}}
	for name, s := range map[string]Setting{"hills": hills(), "3-D": block} {
		e, random := must(New(s)), rand.New(rand.NewPCG(3, 4))
		readings := must(must(e.Spread(t.Context())).Candidates(t.Context(), quadrupole.Limits{Remote: 2}))
		field, step := noise(random, s.Grid.Len(), 4, 1), noise(random, s.Grid.Len(), 0, 1e-4)
		above := must(e.solve(t.Context(), floats.AddTo(slices.Clone(field), field, step), 0)).poles()
		below := must(e.solve(t.Context(), floats.SubTo(slices.Clone(field), field, step), 0)).poles()
		for _, some := range [][]quadrupole.Reading{readings[:1], readings[1:]} {
			values, jacobian, err := must(e.Model(some)).Linearize(t.Context(), field)
			if _, combined := jacobian.(*operator.Combination); err != nil || combined != (len(some) > 1) {
				t.Fatalf("%s: %d readings give a %T and %v", name, len(some), jacobian, err)
			}
			change, sums := make([]float64, len(some)), make([]float64, len(some))
			jacobian.Apply(dense.Column(change).Mat(), dense.Column(step).Mat())
			// To double every resistivity doubles every voltage.
			jacobian.Apply(dense.Column(sums).Mat(), dense.Column(slices.Repeat([]float64{1}, len(field))).Mat())
			for i, r := range some {
				want := (r.From(above) - r.From(below)) / 2
				if math.Abs(change[i]-want) > 1e-6*floats.Norm(change, 2) || math.Abs(sums[i]-values[i]) > 1e-7*floats.Norm(values, 2) {
					t.Errorf("%s: %s changes by %g, not %g; its row sums to %g, not %g", name, r, change[i], want, sums[i], values[i])
				}
			}
		}
	}
}

func TestPolesAreThePolePoleReadings(t *testing.T) {
	e := must(New(hills()))
	field := noise(rand.New(rand.NewPCG(5, 6)), 18, 2, 1)
	poles, rows, err := e.Poles(t.Context(), field)
	value, jacobian, _ := must(e.Model([]quadrupole.Reading{{A: 2, M: 5}})).Linearize(t.Context(), field)
	row, pair := make([]float64, len(field)), quadrupole.Pair(5, 2)
	jacobian.ApplyTranspose(dense.Column(row).Mat(), dense.Column([]float64{1}).Mat())
	if err != nil || poles[pair] != value[0] || !slices.Equal(rows.Row(pair), row) {
		t.Errorf("the pair gives %g and %g (%v), the reading %g and %g", poles[pair], rows.Row(pair), err, value, row)
	}
}

func TestRefusals(t *testing.T) {
	for want, electrodes := range map[string][]prior.Point{
		"at least two": {{1}}, "electrode 2 lies 0.5 above": {{1}, {2, -0.5}}, "1 and 3 are at one place": {{1}, {2}, {1}},
	} {
		if _, err := New(Setting{Grid: hills().Grid, Electrodes: electrodes}); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	e := must(New(hills()))
	if _, _, err := e.Poles(t.Context(), slices.Repeat([]float64{1000}, 18)); err == nil || !strings.Contains(err.Error(), "logarithm") {
		t.Errorf("a field of 1000 gives %v", err)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := e.Poles(ctx, make([]float64, 18)); !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling: %v", err)
	}
}

package spec

import (
	"math"
	"slices"
	"testing"
)

func TestProfile(t *testing.T) {
	points := [][]float64{{0, 100}, {10, 300}, {10, 1000}, {20, 2000}}
	descending := slices.Clone(points)
	slices.Reverse(descending)
	for position, want := range map[float64]float64{-5: 100, 0: 100, 2.5: 150, 9.5: 290, 10.5: 1050, 20: 2000, 99: 2000} {
		for i, got := range []float64{
			Profile{Points: points}.At(position),
			Profile{Points: descending}.At(position),
			math.Exp(Profile{points, "log"}.At(position)),
			math.Pow(10, Profile{points, "log10"}.At(position)),
		} {
			if math.Abs(got/want-1) > 1e-12 {
				t.Errorf("profile %d is %g at %g, and should be %g", i, got, position, want)
			}
		}
	}
}

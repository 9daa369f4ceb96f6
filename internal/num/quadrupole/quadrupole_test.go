package quadrupole

import (
	"errors"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/spatial/r3"
	"pgregory.net/rapid"
)

func surfaceLine(count int) *Spread {
	at := make([]r3.Vec, count)
	for i := range at {
		at[i].X = 2 * float64(i)
	}
	return HalfSpace(at)
}

func twoBoreholes(count int) *Spread {
	var at []r3.Vec
	for i := range count {
		at = append(at, r3.Vec{Z: float64(i + 1)})
	}
	for i := range count {
		at = append(at, r3.Vec{X: 4, Z: float64(count - i)})
	}
	return HalfSpace(at)
}

func TestArraysHaveTheirTextbookFactors(t *testing.T) {
	s := surfaceLine(32)
	for array, k := range map[Array]func(a, n float64) float64{
		Wenner:       func(a, _ float64) float64 { return 2 * math.Pi * a },
		Schlumberger: func(a, n float64) float64 { return math.Pi * a * n * (n + 1) },
		DipoleDipole: func(a, n float64) float64 { return math.Pi * a * n * (n + 1) * (n + 2) },
		PoleDipole:   func(a, n float64) float64 { return 2 * math.Pi * a * n * (n + 1) },
	} {
		readings := s.Array(array, Extent{})
		for _, r := range readings {
			a := 2 * math.Abs(float64(r.N)-float64(r.M))
			if want := k(a, 2*math.Abs(float64(r.M)-float64(r.A))/a); math.Abs(s.K(r)/want-1) > 1e-10 {
				t.Fatalf("%s: k of %s is %g, not %g", array, r, s.K(r), want)
			}
		}
		if len(readings) < 155 {
			t.Errorf("%s has %d readings", array, len(readings))
		}
	}
}

func TestArraysPackIntoInjections(t *testing.T) {
	line, holes := surfaceLine(32), twoBoreholes(6)
	for _, c := range []struct {
		spread               *Spread
		array                Array
		readings, injections int
	}{
		{line, DipoleDipole, 311, 78}, {line, Wenner, 155, 155}, {line, Gradient, 8 * (22 + 12 + 2), 36},
		{line, CrossHole, 0, 0}, {twoBoreholes(3), CrossHole, 2*3 + 5, 7}, {holes, Wenner, 6, 6},
	} {
		readings := c.spread.Array(c.array, Extent{MaxK: 2200})
		if injections := Pack(readings, 8); len(readings) != c.readings || len(injections) != c.injections {
			t.Errorf("%s: %d readings in %d injections, not %d in %d", c.array, len(readings), len(injections), c.readings, c.injections)
		}
	}
}

func TestCandidatesAreEachAllowedReadingOnce(t *testing.T) {
	for _, s := range []*Spread{surfaceLine(8), twoBoreholes(4)} {
		limits, want := Limits{MaxK: 150, Remote: 2}, map[Reading]bool{}
		for code := range 9 * 9 * 9 * 9 {
			if r := Of(code%9, code/9%9, code/81%9, code/729); r.Check(8) == nil && s.Allows(r, limits) {
				want[r.Canonical()] = true
			}
		}
		got, err := s.Candidates(t.Context(), limits)
		count := len(want)
		for _, r := range got {
			delete(want, r.Canonical())
		}
		if err != nil || len(got) != count || len(want) > 0 {
			t.Errorf("%d candidates, not %d (%v); missing %v", len(got), count, err, want)
		}
	}
	// Four electrodes pair up in three ways, of which one interleaves.
	if all, _ := surfaceLine(8).Candidates(t.Context(), Limits{}); len(all) != 2*70 {
		t.Errorf("eight electrodes give %d readings", len(all))
	}
	if _, err := surfaceLine(8).Candidates(t.Context(), Limits{Most: 139}); !errors.Is(err, ErrTooMany) {
		t.Errorf("past the limit: %v", err)
	}
}

func checkChain(t interface{ Fatalf(string, ...any) }, chain []Reading, channels int) {
	for i, r := range chain {
		if i >= channels || i > 0 && (r.A != chain[0].A || r.B != chain[0].B || r.M != chain[i-1].N) {
			t.Fatalf("%v is no chain of %d channels", chain, channels)
		}
	}
}

func TestPackKeepsEveryReadingInAChain(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		channels := rapid.IntRange(1, 4).Draw(t, "channels")
		readings := rapid.SliceOf(rapid.Custom(func(t *rapid.T) Reading {
			return Of(rapid.IntRange(1, 2).Draw(t, "a"), 3, rapid.IntRange(4, 7).Draw(t, "m"), rapid.IntRange(4, 7).Draw(t, "n"))
		})).Draw(t, "readings")
		injections := Pack(readings, channels)
		for _, injection := range injections {
			var chain []Reading
			for _, i := range injection {
				chain = append(chain, readings[i])
			}
			checkChain(t, chain, channels)
		}
		if all := slices.Compact(slices.Sorted(slices.Values(slices.Concat(injections...)))); len(all) != len(readings) {
			t.Fatalf("%d of %d readings are packed", len(all), len(readings))
		}
	})
}

func TestSignRelatesAReadingToItsCanonicalForm(t *testing.T) {
	s := twoBoreholes(2)
	for code := range 5 * 5 * 5 * 5 {
		r := Of(code%5, code/5%5, code/25%5, code/125)
		if r.Check(4) == nil && math.Abs(r.From(s.Poles)-r.Sign()*r.Canonical().From(s.Poles)) > 1e-15 {
			t.Errorf("%s is not %g times %s", r, r.Sign(), r.Canonical())
		}
	}
}

func TestMedianDepths(t *testing.T) {
	// A pole–pole reading has √3/2 of its spacing; the others are the usual tabulated values.
	for r, want := range map[Reading]float64{{1, 0, 2, 0}: math.Sqrt(3) / 2, {1, 4, 2, 3}: 0.519, {2, 1, 3, 4}: 0.416, {2, 1, 8, 9}: 1.730} {
		if got := PseudoPlace(surfaceLine(9).At, r).Z / 2; math.Abs(got-want) > 1e-3 {
			t.Errorf("%s lies %g spacings deep, not %g", r, got, want)
		}
	}
}

package dense

import (
	"maps"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// hardColumns returns matrices whose columns are dependent in various ways.
func hardColumns(rng *rand.Rand, rows, cols int) map[string]Matrix {
	entries := map[string]func(i, j int) float64{
		"random":   func(int, int) float64 { return rng.NormFloat64() },
		"zero":     func(int, int) float64 { return 0 },
		"ones":     func(int, int) float64 { return 1 },
		"hilbert":  func(i, j int) float64 { return 1 / float64(i+j+1) },
		"repeated": func(i, j int) float64 { return float64(max(0, 1-(i-j/3)*(i-j/3))) },
		"few rows": func(i, _ int) float64 { return float64(max(0, 5-i)) * rng.NormFloat64() },
		"extreme":  func(_, j int) float64 { return math.Pow(1e250, float64(j%3-1)) * rng.NormFloat64() },
		"decaying": func(i, _ int) float64 { return math.Pow(1e-16, float64(i)/float64(cols)) * rng.NormFloat64() },
	}
	all := map[string]Matrix{}
	for _, name := range slices.Sorted(maps.Keys(entries)) {
		all[name] = tabulate(rows, cols, entries[name])
	}
	return all
}

func TestOrthonormalizeKeepsNestedSpans(t *testing.T) {
	atEveryLevel(t, func(t *testing.T, rng *rand.Rand) {
		for _, s := range [][2]int{{3, 0}, {1, 1}, {7, 7}, {50, 17}, {110, 110}, {260, 130}} {
			for name, a := range hardColumns(rng, s[0], s[1]) {
				q, checkFence := fenced(t, a)
				from := s[1] / 8
				Orthonormalize(q.ColRange(0, from), 0)
				kept := q.ColRange(0, from).Clone()
				Orthonormalize(q, from)
				checkFence()
				expectClose(t, name+": leading columns", q.ColRange(0, from), kept, 0)
				expectClose(t, name+": qᵀq", times(turned(T, q), q), Identity(s[1]), 1e-14)

				// Column j of a lies in the span of q's first j+1 if a = q·r for a triangular r.
				for j := range a.Cols {
					if top := floats.Norm(a.Col(j), math.Inf(1)); top > 0 {
						a.ColRange(j, j+1).ScaleCols([]float64{1 / top})
					}
				}
				r := times(turned(T, a), q)
				r.clearUpper()
				expectClose(t, name+": q·r", times(q, turned(T, r)), a, 2e-13)
			}
		}
	})
}

func TestOrthonormalizeDoesNotHideNaN(t *testing.T) {
	q := Identity(4)
	q.Set(2, 2, math.NaN())
	Orthonormalize(q, 0)
	if !slices.ContainsFunc(q.Data, math.IsNaN) {
		t.Error("the NaN is gone")
	}
}

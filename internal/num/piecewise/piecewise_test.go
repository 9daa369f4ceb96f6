package piecewise

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func exponential(q float64) float64 { return math.Exp(-math.Sqrt(q)) }

func TestAgreesToRounding(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	arguments := []float64{0, 5e-324, 1, math.Nextafter(1, 0), math.MaxFloat64, math.Inf(1)}
	for range 20_000 {
		arguments = append(arguments, math.Exp(10*rng.NormFloat64()))
	}
	for name, f := range map[string]func(float64) float64{
		"exponential": exponential,
		"gaussian":    func(q float64) float64 { return math.Exp(-q / 2) },
		"rough":       func(q float64) float64 { return 1 / (1 + math.Pow(q, 0.01)) },
		"kink at 1":   func(q float64) float64 { return max(0, 1-math.Sqrt(q)) },
	} {
		table := New(f, 3)
		got, again, plain := slices.Clone(arguments), slices.Clone(arguments), slices.Clone(arguments)
		table.Map(got)
		if table.Map(again); !slices.Equal(got, again) {
			t.Errorf("%s: the values depend on whether the table was fitted before", name)
		}
		table.mapPlain(plain)
		for i, q := range arguments {
			if !(math.Abs(got[i]/3-f(q)) < 8e-16 && math.Abs(got[i]-plain[i]) < 1e-15) {
				t.Fatalf("%s at %g: got %.17g, in plain Go %.17g, want %.17g", name, q, got[i]/3, plain[i]/3, f(q))
			}
		}
	}
}

func BenchmarkExponential(b *testing.B) {
	arguments, values := make([]float64, 1000), make([]float64, 1000)
	for i := range arguments {
		arguments[i] = 1 + float64(i*617%1000)/100
	}
	b.Run("table", func(b *testing.B) {
		table := New(exponential, 1)
		for b.Loop() {
			copy(values, arguments)
			table.Map(values)
		}
	})
	b.Run("direct", func(b *testing.B) {
		for b.Loop() {
			for i, q := range arguments {
				values[i] = exponential(q)
			}
		}
	})
}

package physics

import (
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// BenchmarkTenTimes sets the solves of transient flow beside the steady ones.
func BenchmarkTenTimes(b *testing.B) {
	g, rng := newGrid([]float64{100, 100}, 200, 200), rand.New(rand.NewPCG(1, 1))
	steady, field := allPairs(g, randomSites(rng, g, 16), randomSites(rng, g, 64)), roughField(rng, g.Len(), -7, 1)
	timed, o := readAt(steady, DarcyOptions{Storage: 1e-3}, floats.LogSpan(make([]float64, 10), 60, 3600)...)
	b.Run("steady", func(b *testing.B) {
		for b.Loop() {
			linearize(must(Darcy(g, steady, DarcyOptions{})), field)
		}
	})
	b.Run("transient", func(b *testing.B) {
		for b.Loop() {
			linearize(must(Darcy(g, timed, o)), field)
		}
	})
}

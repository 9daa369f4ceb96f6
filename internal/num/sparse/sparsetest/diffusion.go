// Package sparsetest makes systems for the tests of the sparse solvers.
package sparsetest

import (
	"math"
	"math/rand/v2"

	"github.com/oed/oed/internal/num/sparse"
)

// Diffusion returns the matrix of a grid that is open at its lower x side. The
// logarithm of each cell's conductivity is an independent normal number of
// deviation roughness, and faces along each axis conduct stretch times better.
func Diffusion(cells [3]int, roughness float64, stretch [3]float64, rng *rand.Rand) *sparse.CSR {
	n := cells[0] * cells[1] * cells[2]
	resistance := make([]float64, n)
	for c := range resistance {
		resistance[c] = math.Exp(roughness * rng.NormFloat64())
	}
	var rows, cols []int32
	var values []float64
	add := func(i, j int, v float64) {
		rows, cols, values = append(rows, int32(i)), append(cols, int32(j)), append(values, v)
	}
	for c := range n {
		if c%cells[0] == 0 {
			add(c, c, stretch[0]/resistance[c])
		}
		for axis, stride := range [3]int{1, cells[0], cells[0] * cells[1]} {
			if next := c + stride; c/stride%cells[axis] < cells[axis]-1 {
				conductance := stretch[axis] / (resistance[c] + resistance[next])
				add(c, c, conductance)
				add(next, next, conductance)
				add(c, next, -conductance)
				add(next, c, -conductance)
			}
		}
	}
	return sparse.FromTriplets(n, n, rows, cols, values)
}

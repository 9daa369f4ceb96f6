package hmatrix

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/piecewise"
)

// Point is a position in the space where the kernel is isotropic.
type Point = [3]float64

// Kernel gives the entry for two points from their squared distance.
type Kernel struct {
	// Table is not negative, and does not rise with distance.
	Table *piecewise.Table
	// Kink is a squared distance at which the kernel is not smooth, or 0.
	Kink float64
}

func (k Kernel) at(squared float64) float64 {
	v := [1]float64{squared}
	k.Table.Map(v[:])
	return v[0]
}

func squaredDistance(a, b *Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// distancesPlain fills dst with the squared distances from one point to others.
func distancesPlain(dst []float64, from *Point, to []Point) {
	for j := range to {
		dst[j] = squaredDistance(from, &to[j])
	}
}

// row fills dst with the entries between one point and others.
func (k Kernel) row(dst []float64, from Point, to []Point) {
	distances(dst, &from, to)
	k.Table.Map(dst[:len(to)])
}

// Fill overwrites dst with the entries between two sets of points.
func (k Kernel) Fill(dst dense.Matrix, rows, cols []Point) {
	for i, from := range rows {
		k.row(dst.Row(i), from, cols)
	}
}

// typicalEntry estimates the root mean square of the entries from some rows. It
// takes their median, so that one dense clump cannot loosen the tolerance.
func (k Kernel) typicalEntry(points []Point) float64 {
	const rows = 33
	values, norms := make([]float64, len(points)), make([]float64, rows)
	for i := range norms {
		k.row(values, points[(2*i+1)*len(points)/(2*rows)], points)
		norms[i] = dense.Dot(values, values)
	}
	slices.Sort(norms)
	return math.Sqrt(norms[rows/2] / float64(len(points)))
}

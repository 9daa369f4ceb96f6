package prior

import (
	"math"
	"math/rand/v2"

	"github.com/oed/oed/internal/num/bessel"
	"github.com/oed/oed/internal/num/dense"
)

// A separable draws fields with a Gaussian correlation on a grid.
//
// That correlation is a product of one in x + shear·y, one in y and one in z, and
// each of those is a short Fourier series.
type separable struct {
	std   float64
	bases [3]dense.Matrix // for each cell of an axis, the weighted cosines and sines
	turns dense.Matrix    // for each y, the phases that the shear adds to the x waves
}

// A series is the Fourier series of a Gaussian, repeated so far apart that the
// copies do not reach the lags in use.
type series struct {
	length, period float64
	waves          float64 // the constant included
}

func newSeries(length, span float64) series {
	if span <= 1e-8*length {
		return series{waves: 1}
	}
	period := span + gaussianReach*length
	return series{length, period, 1 + math.Ceil(gaussianReach*period/(2*math.Pi*length))}
}

// weight returns the variance of wave k.
func (s series) weight(k int) float64 {
	if s.waves == 1 {
		return 1
	}
	u := s.frequency(k) * s.length
	return float64(min(k, 1)+1) * math.Sqrt(2*math.Pi) * s.length / s.period * math.Exp(-u*u/2)
}

func (s series) frequency(k int) float64 {
	if k == 0 {
		return 0
	}
	return 2 * math.Pi * float64(k) / s.period
}

// phases returns the cosine and sine of each wave at n points a step apart.
func (s series) phases(n int, step float64) dense.Matrix {
	table := dense.New(n, 2*int(s.waves))
	for i := range n {
		row := table.Row(i)
		for k := range int(s.waves) {
			row[2*k+1], row[2*k] = math.Sincos(s.frequency(k) * step * float64(i))
		}
	}
	return table
}

func (s series) basis(n int, step float64) dense.Matrix {
	table, std := s.phases(n, step), make([]float64, 2*int(s.waves))
	for i := range std {
		std[i] = math.Sqrt(s.weight(i / 2))
	}
	table.ScaleCols(std)
	return table
}

// factorize completes the square in a Gaussian of the given scaled length.
func factorize(g *Grid, m metric, length float64) (axes [3]series, shear float64) {
	x, y := m.scale(Point{1, 0, 0}), m.scale(Point{0, 1, 0})
	norm := math.Hypot(x[0], x[1])
	shear = x[0]/norm*y[0]/norm + x[1]/norm*y[1]/norm
	var span Point
	for axis, step := range g.Spacing() {
		span[axis] = step * float64(g.cells[axis]-1)
	}
	return [3]series{
		newSeries(length/norm, span[0]+math.Abs(shear)*span[1]),
		newSeries(length*norm*m.length[0]*m.length[1], span[1]),
		newSeries(length*m.length[2], span[2]),
	}, shear
}

// separableCost estimates the time of a draw, and the memory.
func separableCost(g *Grid, m metric, part bessel.Gaussian) (nanoseconds, bytes float64) {
	const perNormal, perProduct, perTableEntry = 8, 0.1, 4
	axes, _ := factorize(g, m, part.Length)
	nx, ny, nz := float64(g.cells[0]), float64(g.cells[1]), float64(g.cells[2])
	kx, ky, kz := 2*axes[0].waves, 2*axes[1].waves, 2*axes[2].waves
	tables, products := nx*kx+ny*(kx+ky)+nz*kz, nz*kx*(ky*kz+ny*ky+ny*nx)
	return perNormal*kx*ky*kz + perProduct*products + perTableEntry*tables, 8 * (tables + kx*ky*(kz+nz))
}

func newSeparable(g *Grid, m metric, part bessel.Gaussian) *separable {
	axes, shear := factorize(g, m, part.Length)
	s := &separable{std: math.Sqrt(part.Weight)}
	for axis, step := range g.Spacing() {
		s.bases[axis] = axes[axis].basis(g.cells[axis], step)
	}
	if shear != 0 {
		s.turns = axes[0].phases(g.cells[1], shear*g.Spacing()[1])
	}
	return s
}

// addTo sums normal amplitudes over the waves of z, then y, then x.
func (s *separable) addTo(field []float64, rng *rand.Rand) {
	x, y, z := s.bases[0], s.bases[1], s.bases[2]
	planes := dense.Mul(dense.N, dense.N, z, dense.Shape(z.Cols, y.Cols*x.Cols, normals(rng, z.Cols*y.Cols*x.Cols)))
	rows := dense.New(y.Rows, x.Cols)
	for i := range z.Rows {
		dense.Gemm(dense.N, dense.N, 1, y, dense.Shape(y.Cols, x.Cols, planes.Row(i)), 0, rows)
		for k := 0; k < len(s.turns.Data); k += 2 {
			a, b, cos, sin := rows.Data[k], rows.Data[k+1], s.turns.Data[k], s.turns.Data[k+1]
			rows.Data[k], rows.Data[k+1] = a*cos+b*sin, b*cos-a*sin
		}
		dense.Gemm(dense.N, dense.T, s.std, rows, x, 1, dense.Shape(y.Rows, x.Rows, field[i*y.Rows*x.Rows:]))
	}
}

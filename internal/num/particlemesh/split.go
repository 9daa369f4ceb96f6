package particlemesh

import (
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/fft"
	"github.com/oed/oed/internal/num/hmatrix"
	"github.com/oed/oed/internal/sys/par"
)

// A softened kernel is a polynomial in q/limit below the squared distance limit.
type softened struct {
	kernel       hmatrix.Kernel
	limit        float64
	nodes, terms []float64 // of Newton's form
}

// soften takes the polynomial through the kernel close to a reach of so many steps.
// A higher degree joins more smoothly, but needs more steps to be resolved.
func soften(k hmatrix.Kernel, step, reach float64) *softened {
	const gap = 0.03
	degree := min(int(reach/2)+3, 6)
	s := &softened{k, step * step * reach * reach, make([]float64, degree+1), make([]float64, degree+1)}
	for i := range s.nodes {
		s.nodes[i] = 1 + gap*float64(i-degree/2)
		s.terms[i] = s.limit * s.nodes[i]
	}
	k.Table.Map(s.terms)
	for level := 1; level <= degree; level++ {
		for i := degree; i >= level; i-- {
			s.terms[i] = (s.terms[i] - s.terms[i-1]) / (s.nodes[i] - s.nodes[i-level])
		}
	}
	return s
}

func (s *softened) polynomial(q float64) (value float64) {
	q /= s.limit
	for i := len(s.terms) - 1; i >= 0; i-- {
		value = value*(q-s.nodes[i]) + s.terms[i]
	}
	return value
}

// Map replaces each squared distance by the softened kernel.
func (s *softened) Map(values []float64) {
	from := 0
	for i, q := range values {
		if q < s.limit {
			s.kernel.Table.Map(values[from:i])
			values[i], from = s.polynomial(q), i+1
		}
	}
	s.kernel.Table.Map(values[from:])
}

func squaredDistance(a, b *hmatrix.Point) float64 {
	x, y, z := a[0]-b[0], a[1]-b[1], a[2]-b[2]
	return x*x + y*y + z*z
}

// reachFor returns the radius, in steps, that holds so many evenly spread points.
func (m *mesh) reachFor(neighbours float64) float64 {
	cells := neighbours * nodesPerPoint
	if m.axes == 2 {
		return math.Sqrt(cells / math.Pi)
	}
	return math.Cbrt(cells * 3 / (4 * math.Pi))
}

// tail is the lags over which the filter of sharpen falls below rounding.
const tail = 48

// stencil returns T: the softened kernel at the lags between nodes, sharpened along
// each axis so that the splines of both points pass through it.
func (m *mesh) stencil(s *softened) fft.Stencil {
	size := m.nodes
	for axis := range m.axes {
		size[axis] += tail
	}
	table := dense.New(size[2]*size[1], size[0])
	par.Do(table.Rows, func(i int) {
		row, y, z := table.Row(i), i%size[1], i/size[1]
		for x := range row {
			row[x] = m.step * m.step * float64(x*x+y*y+z*z)
		}
		s.Map(row)
	})
	// Each turn filters the fastest axis, and makes it the slowest.
	for axis := range m.axes {
		table = sharpen(dense.Shape(len(table.Data)/size[axis], size[axis], table.Data).Transposed())
	}
	return fft.Stencil{Cells: m.nodes, Row: func(dst []float64, y, z int) {
		copy(dst, table.Data[(z*m.nodes[1]+y)*m.nodes[0]:])
	}}
}

// sharpen undoes two smoothings by the spline down each column, which is an even
// function of the row. The result is shorter by the tail.
func sharpen(a dense.Matrix) dense.Matrix {
	const frequencies = 4 * tail
	var filter [tail + 1]float64
	for k := range frequencies {
		angle := 2 * math.Pi * float64(k) / frequencies
		gain := (66 + 52*math.Cos(angle) + 2*math.Cos(2*angle)) / 120
		for lag := range filter {
			filter[lag] += math.Cos(angle*float64(lag)) / (gain * gain * frequencies)
		}
	}
	sharp := dense.New(a.Rows-tail, a.Cols)
	par.Do(sharp.Rows, func(i int) {
		for lag := -tail; lag <= tail; lag++ {
			dense.Axpy(sharp.Row(i), filter[max(lag, -lag)], a.Row(max(i+lag, -i-lag)))
		}
	})
	return sharp
}

package physics

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/par"
)

const (
	// mostOblong bounds the cosines that the images need, for each cell.
	mostOblong = 16
	// faintestImage is the least drawdown, beside that of the pumped cell, that is left
	// with some nine digits where images cancel.
	faintestImage = 1e-6
)

// images give the steady drawdown in a uniform aquifer without solving for it. Each side
// mirrors a well, with the same sign if it is closed and the opposite one if not. All the
// images of images repeat, so one table of drawdown by lag, from the eigenvectors of the
// flow equation, serves every well.
type images struct {
	*aquifer
	table dense.Matrix // a row for each lag from 0 to n along z and y, over the lags from −n to 2n along x
}

// newImages returns nil if the aquifer is not uniform, or a solver would be as quick.
func newImages(a *aquifer, leakance float64) *images {
	nx, ny, nz := a.cells[0], a.cells[1], a.cells[2]
	if !a.uniform() || nx*nx+ny*ny+nz*nz > mostOblong*a.len() {
		return nil
	}
	m := &images{aquifer: a}
	var (
		cosines     [3]dense.Matrix
		eigenvalues [3][]float64
	)
	for axis := range cosines {
		cosines[axis], eigenvalues[axis] = m.waves(axis)
	}
	spectrum, leak := dense.New(nz*ny, nx), leakance*a.volume([3]int{})
	for row := range spectrum.Rows {
		for x, v := range eigenvalues[0] {
			spectrum.Set(row, x, 1/(v+eigenvalues[1][row%ny]+eigenvalues[2][row/ny]+leak))
		}
	}
	alongX, alongY := dense.Mul(dense.N, dense.T, spectrum, cosines[0]), dense.New(nz, (ny+1)*(nx+1))
	for z := range nz {
		dense.Gemm(dense.N, dense.N, 1, cosines[1], alongX.RowRange(z*ny, (z+1)*ny), 0, dense.Shape(ny+1, nx+1, alongY.Row(z)))
	}
	lags := dense.Mul(dense.N, dense.N, cosines[2], alongY)
	m.table = dense.New((nz+1)*(ny+1), 3*nx)
	_, beyond := m.fold(0, nx+1)
	par.Do(m.table.Rows, func(i int) {
		row := m.table.Row(i)
		for lag, v := range lags.Data[i*(nx+1):][:nx+1] {
			if row[nx-lag], row[nx+lag] = v, v; lag > 0 && lag < nx {
				row[3*nx-lag] = beyond * v
			}
		}
	})
	return m
}

// mirror returns the sign of an image in a side. An unused axis is closed.
func (m *images) mirror(side Side) float64 {
	if m.closed[side] || side.axis() >= m.dim {
		return 1
	}
	return -1
}

// waves returns the eigenvalues of the flow along one axis, and for each lag from 0 to n
// the share that each of them has in it.
func (m *images) waves(axis int) (cosines dense.Matrix, eigenvalues []float64) {
	n := m.cells[axis]
	period := 4 * n // in quarter waves across the grid
	turn := make([]float64, period)
	for i := range turn {
		turn[i] = math.Cos(2*math.Pi*float64(i)/float64(period)) / float64(n)
	}
	open := int(2-m.mirror(Side(2*axis))-m.mirror(Side(2*axis+1))) / 2
	cosines, eigenvalues = dense.New(n+1, n), make([]float64, n)
	for k := range n {
		quarters, share := 2*k+open, 1.0
		if quarters%(2*n) == 0 {
			share = 0.5
		}
		sin := math.Sin(math.Pi * float64(quarters) / float64(period))
		eigenvalues[k] = 2 * sin * sin / (m.halfCell[axis] * m.resistance[0])
		for lag := range n + 1 {
			cosines.Set(lag, k, share*turn[quarters*lag%period])
		}
	}
	return cosines, eigenvalues
}

// fold brings a lag of less than 2n to at most n.
func (m *images) fold(axis, lag int) (folded int, sign float64) {
	if n := m.cells[axis]; lag > n {
		return 2*n - lag, m.mirror(Side(2*axis)) * m.mirror(Side(2*axis+1))
	}
	return lag, 1
}

// An image is a well or its mirror image, as it is seen from one place along an axis.
type image struct {
	lag  int
	sign float64
}

func (m *images) seen(axis, from, well int) [2]image {
	lag, sign := m.fold(axis, from+well+1)
	return [2]image{{max(from-well, well-from), 1}, {lag, sign * m.mirror(Side(2*axis))}}
}

// fill adds to each row of drawdown that of a unit rate at a site.
func (m *images) fill(ctx context.Context, sites *sparse.CSR, drawdown dense.Matrix) error {
	nx, ny := m.cells[0], m.cells[1]
	return par.For(ctx, drawdown.Rows, func(site int) error {
		cells, weights := sites.Row(site)
		for line := range m.len() / nx {
			row := drawdown.Row(site)[line*nx:][:nx]
			for k, cell := range cells {
				well := m.cell(int(cell))
				alongZ := m.seen(2, line/ny, well[2])
				planes := alongZ[:]
				if m.dim == 2 {
					planes = []image{{0, 2}} // the two are one
				}
				for _, z := range planes {
					for _, y := range m.seen(1, line%ny, well[1]) {
						lags, weight := m.table.Row(z.lag*(ny+1)+y.lag), weights[k]*z.sign*y.sign
						dense.Axpy(row, weight, lags[nx-well[0]:][:nx])
						dense.Axpy(row, weight*m.mirror(XMin), lags[nx+well[0]+1:][:nx])
					}
				}
			}
		}
		return nil
	})
}

// resolves reports whether rounding has left enough of the drawdown between each pair of sites.
func (m *images) resolves(f *flow, sites *sparse.CSR, pairs [][2]int) bool {
	floor := faintestImage * m.table.At(0, m.cells[0])
	return !slices.ContainsFunc(pairs, func(pair [2]int) bool { return !(valueAt(f.drawdown.of(pair[0]), sites, pair[1], 1) > floor) })
}

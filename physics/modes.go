package physics

import (
	"context"
	"errors"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/progress"
)

// Modes are a small model of V·φ′ + Aφ = q, where V holds the cells' volumes and
// time is divided by the storage.
//
// Their span is that of the snapshots u(σ) = (A + σV)⁻¹b, for every site b and a few
// real shifts σ: a block rational Krylov space. Projecting on it matches each
// g(σ) = bᵀu(σ) and its slope, and the error in between falls geometrically with the
// number of shifts, whatever the field. The projected matrices need next to no work
// on the grid, since uᵢᵀVuⱼ = (gᵢ − gⱼ)/(σⱼ − σᵢ) (Loewner's matrix).
//
// The modes ψ have ψᵀ(A + centre·V)ψ = I and centre·ψᵀVψ = diag(shares).
type modes struct {
	snapshots dense.Matrix // a row for each shift and site, a column for each cell
	kept      []int        // the snapshots that are independent
	mix       dense.Matrix // a row for each of those, a column for each mode
	atSites   dense.Matrix // a row for each site, a column for each mode
	shares    []float64    // from 0, for a mode that settles at once, to 1, for one that never does
	centre    float64
}

// shiftsFor spreads shifts over the rates that matter between two times. Sites lend
// each other their snapshots, so that many need fewer shifts than few.
func shiftsFor(first, last float64, sites int) []float64 {
	const manySites = 64
	scarcity := max(0, 1-float64(sites)/manySites)
	count := math.Round(max(4, 3+0.6*math.Log(last/first)) * (1 + 1.5*scarcity))
	lo, hi, shifts := 1/last, (8+32*scarcity)/first, make([]float64, int(count))
	for i := range shifts {
		shifts[i] = lo * math.Pow(hi/lo, (float64(i)+0.5)/count)
	}
	return shifts
}

// findModes solves for each site at each of the ascending shifts.
func (d *darcy) findModes(ctx context.Context, a *aquifer, shifts []float64) (*modes, error) {
	sites, _ := d.weights.Dims()
	order, stride := sites*len(shifts), staggered(a.len())
	m := &modes{centre: math.Sqrt(shifts[0]) * math.Sqrt(shifts[len(shifts)-1])}
	m.snapshots = dense.Shape(order, stride, pages.Make[float64](order*stride)).ColRange(0, a.len())
	pump, noise := pumping{aquifer: a, sites: d.weights, methods: d.methods}, 2e-15
	ctx, step := progress.Start(ctx, "solving for flow", len(shifts))
	for i, shift := range shifts {
		imbalance, err := pump.solve(ctx, d.leakance+shift, m.snapshots.RowRange(i*sites, (i+1)*sites))
		if err != nil {
			return nil, err
		}
		noise = max(noise, imbalance)
		step()
	}
	readings := readSites(m.snapshots, d.weights)
	energy, mass := m.project(a, shifts, readings)
	// Differences of readings magnify their error by as much as centre/σ.
	if err := m.diagonalize(energy, mass, 2*noise*m.centre/shifts[0]); err != nil {
		return nil, err
	}
	kept := dense.New(len(m.kept), sites)
	kept.Gather(readings, m.kept)
	m.atSites = dense.Mul(dense.T, dense.N, kept, m.mix)
	return m, ctx.Err()
}

// readSites returns the value of each snapshot at each site, made symmetric.
func readSites(snapshots dense.Matrix, weights *sparse.CSR) dense.Matrix {
	sites, _ := weights.Dims()
	readings := dense.New(snapshots.Rows, sites)
	for i := range snapshots.Rows {
		for site := range sites {
			readings.Set(i, site, valueAt(snapshots.Row(i), weights, site, 0.5))
		}
	}
	for first := 0; first < readings.Rows; first += sites {
		block := readings.RowRange(first, first+sites)
		block.AddScaled(1, block.Transposed())
	}
	return readings
}

// project returns Uᵀ(A + centre·V)U and centre·UᵀVU, for the snapshots U.
func (m *modes) project(a *aquifer, shifts []float64, readings dense.Matrix) (energy, mass dense.Matrix) {
	sites, order := readings.Cols, readings.Rows
	energy, mass = dense.New(order, order), dense.New(order, order)
	roots := make([]float64, a.len())
	for cell := range roots {
		roots[cell] = math.Sqrt(m.centre * a.volume(a.cell(cell)))
	}
	of := func(all dense.Matrix, i int) dense.Matrix { return all.RowRange(i*sites, (i+1)*sites) }
	at := func(all dense.Matrix, i, j int) dense.Matrix { return of(all, i).ColRange(j*sites, (j+1)*sites) }
	for i, high := range shifts {
		addSquares(at(mass, i, i), of(m.snapshots, i), roots)
		for j, low := range shifts[:i+1] {
			if j < i {
				at(mass, i, j).AddScaled(m.centre/(high-low), of(readings, j))
				at(mass, i, j).AddScaled(-m.centre/(high-low), of(readings, i))
				at(mass, j, i).CopyFrom(at(mass, i, j))
			}
			at(energy, i, j).CopyFrom(of(readings, i))
			at(energy, i, j).AddScaled(1-low/m.centre, at(mass, i, j))
		}
	}
	return energy, mass
}

// addSquares adds u·diag(roots²)·uᵀ to sum.
func addSquares(sum, u dense.Matrix, roots []float64) {
	const cells = 1024
	var scaled dense.Matrix
	for lo := 0; lo < u.Cols; lo += cells {
		hi := min(lo+cells, u.Cols)
		scaled.Resize(u.Rows, hi-lo)
		scaled.CopyFrom(u.ColRange(lo, hi))
		scaled.ScaleCols(roots[lo:hi])
		dense.Syrk(dense.N, 1, scaled, 1, sum)
	}
}

// diagonalize finds the modes of the two matrices, among the snapshots that add more
// than a share floor of their own energy to the others.
func (m *modes) diagonalize(energy, mass dense.Matrix, floor float64) error {
	scale := make([]float64, energy.Rows)
	for i := range scale {
		scale[i] = 1 / math.Sqrt(energy.At(i, i))
	}
	for _, matrix := range []dense.Matrix{energy, mass} {
		matrix.ScaleRows(scale)
		matrix.ScaleCols(scale)
	}
	l, kept := dense.PivotedCholesky(energy, floor)
	if len(kept) == 0 || firstNotFinite(scale) >= 0 {
		return unsolvable(errors.New("rounding leaves nothing of the drawdown"))
	}
	reduced := dense.New(len(kept), len(kept))
	for i, row := range kept {
		copy(reduced.Row(i), operator.Pick(mass.Row(row), kept))
	}
	dense.SolveLeft(dense.N, l, reduced)
	dense.SolveRight(dense.T, l, reduced)
	var err error
	if m.shares, m.mix, err = dense.SymEigen(reduced); err != nil {
		return unsolvable(err)
	}
	for i, share := range m.shares {
		m.shares[i] = min(max(share, 1e-30), 1)
	}
	dense.SolveLeft(dense.T, l, m.mix)
	m.mix.ScaleRows(operator.Pick(scale, kept))
	m.kept = kept
	return nil
}

// respond adds to each mode's level its response at a time to a unit rate from time
// 0, times sign, and to its slope the derivative of that by the time's logarithm.
func (m *modes) respond(levels, slopes []float64, time, sign float64) {
	for i, share := range m.shares {
		unchecked := m.centre * time / share // the rise if no water left
		decay, left := unchecked*(1-share), 1.0
		if decay > 0 {
			left = -math.Expm1(-decay) / decay
		}
		levels[i] += sign * unchecked * left
		slopes[i] += sign * unchecked * math.Exp(-decay)
	}
}

// transforms returns the multiples of the snapshots that make (A + pV)⁻¹b. There is a
// row for each site b, each node p, and the real and then the imaginary part.
func (m *modes) transforms(nodes []complex128) dense.Matrix {
	sites := m.atSites.Rows
	onModes := dense.New(sites*len(nodes)*2, len(m.shares))
	for k, p := range nodes {
		for i, share := range m.shares {
			gain := 1 / (complex(1-share, 0) + p*complex(share/m.centre, 0))
			for site := range sites {
				row := 2 * (site*len(nodes) + k)
				onModes.Set(row, i, real(gain)*m.atSites.At(site, i))
				onModes.Set(row+1, i, imag(gain)*m.atSites.At(site, i))
			}
		}
	}
	onKept, all := dense.Mul(dense.N, dense.T, onModes, m.mix), dense.New(onModes.Rows, m.snapshots.Rows)
	for row := range all.Rows {
		for j, snapshot := range m.kept {
			all.Set(row, snapshot, onKept.At(row, j))
		}
	}
	return all
}

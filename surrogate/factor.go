package surrogate

import (
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
)

// A factor is the inverse of a base's kriging system [I + K, HX; XᵀHᵀ, 0], as ΦᵀσΦ.
//
// Φ is lower triangular but for its last p rows. It turns the base's n measurements
// and p drift terms into uncorrelated innovations. The sign σ is +1 for the first
// n of those, which lower the covariance, and −1 for the last p, which raise it.
// With LLᵀ = I + K and S⁺ = ρρᵀ,
//
//	Φ = [L⁻¹, 0; −ρᵀXᵀHᵀ(I + K)⁻¹, ρᵀ]
type factor struct {
	rows   []int
	phi    dense.Matrix
	logDet float64 // of I + K and of S
	drift  gram.DriftCovariance

	seen, turned dense.Matrix
}

// compute factors a base, in the storage of the last.
func (f *factor) compute(m *Model, read reader, rows []int) error {
	n, size := len(rows), len(rows)+m.system.P
	f.rows = append(f.rows[:0], rows...)
	f.phi.Resize(size, size)
	l := f.phi.View(0, n, 0, n)
	lower := func(l dense.Matrix) {
		for lo := 0; lo < n; lo += panelHeight {
			hi := min(lo+panelHeight, n)
			read(l.View(lo, hi, 0, hi), dense.Matrix{}, rows[lo:hi], rows[:hi])
		}
	}
	if _, err := gram.FactorShifted(l, lower); err != nil {
		return err
	}
	f.logDet = gram.LogDet(l)
	dense.InvertLower(l)

	f.seen.Resize(n, size-n)
	f.turned.Resize(n, size-n)
	f.turned.Gather(m.measuredDrift, rows)
	dense.Gemm(dense.N, dense.N, 1, l, f.turned, 0, f.seen)
	var err error
	if f.drift, err = gram.NewDriftCovariance(f.seen); err != nil {
		return err
	}
	f.logDet += f.drift.LogDet
	dense.Gemm(dense.N, dense.N, 1, f.seen, f.drift.Root, 0, f.turned)
	dense.Gemm(dense.T, dense.N, -1, f.turned, l, 0, f.phi.View(n, size, 0, n))
	f.phi.View(0, n, n, size).Zero()
	f.phi.View(n, size, n, size).TransposeFrom(f.drift.Root)
	return nil
}

// size is the order of Φ.
func (f *factor) size() int { return f.phi.Rows }

// firm reports whether the drift is known well enough for bordering, which would
// otherwise subtract from a variance far larger than the result.
func (f *factor) firm(m *Model) bool {
	const most = 1e7
	return f.drift.Missing == 0 && f.drift.Condition < most && gram.Inner(f.drift.Root, f.drift.Root)*m.driftInformation < most
}

// panelHeight is the least number of rows of a triangular matrix that are worked on together.
const panelHeight = 48

// panels calls body for ranges of rows of Φ, from the last to the first, with their
// part that is not zero. Products by panels skip most of the empty triangle.
func (f *factor) panels(body func(lo, hi int, panel dense.Matrix)) {
	height := panelHeight * max(1, f.size()/(16*panelHeight))
	lo := max(len(f.rows)-height/2, 0) / height * height
	for hi := f.size(); lo >= 0; lo, hi = lo-height, lo {
		body(lo, hi, f.phi.View(lo, hi, 0, hi))
	}
}

// innovations sets dst = (Φ·constraints)ᵀ.
func (f *factor) innovations(dst, constraints dense.Matrix) {
	f.panels(func(lo, hi int, panel dense.Matrix) {
		dense.Gemm(dense.T, dense.T, 1, constraints.RowRange(0, hi), panel, 0, dst.ColRange(lo, hi))
	})
}

// sign sets a = a·σ.
func (f *factor) sign(a dense.Matrix) {
	for i := range a.Rows {
		drift := a.Row(i)[len(f.rows):]
		for j, v := range drift {
			drift[j] = -v
		}
	}
}

// addSigned adds alpha·a·σ·aᵀ to the lower triangle of dst, and spoils the upper.
func (f *factor) addSigned(dst dense.Matrix, alpha float64, a dense.Matrix) {
	data, drift := a.ColRange(0, len(f.rows)), a.ColRange(len(f.rows), a.Cols)
	dense.GemmLower(dense.N, dense.T, alpha, data, data, 1, dst)
	dense.GemmLower(dense.N, dense.T, -alpha, drift, drift, 1, dst)
}

// signedInner returns the trace of a·σ·bᵀ.
func (f *factor) signedInner(a, b dense.Matrix) float64 {
	n := len(f.rows)
	return gram.Inner(a.ColRange(0, n), b.ColRange(0, n)) - gram.Inner(a.ColRange(n, a.Cols), b.ColRange(n, b.Cols))
}

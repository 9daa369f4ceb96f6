package surrogate

import (
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/posterior"
)

// An inverse is that of the kriging system after one move, kept beyond its scorer's state.
type inverse struct {
	factor *factor
	added  []int
	// Copies of the fields of the removal and the change that have these names.
	psi, reach, overlap, root dense.Matrix

	criteria *posterior.Criteria // where its E and G go
	lead     *lead               // of the base, if it is known and the move drops nothing
}

// inverse copies the state of the move just scored. The shared factor does not change.
func (s *Scorer) inverse(shared *factor, criteria *posterior.Criteria) inverse {
	v := inverse{factor: s.factor, psi: s.removal.psi.Clone(), criteria: criteria}
	if s.factor != shared {
		v.factor = &factor{rows: slices.Clone(s.factor.rows), phi: s.factor.phi.Clone()}
	}
	v.reach, v.overlap = dense.New(0, v.psi.Cols), dense.New(0, v.psi.Rows)
	if c := s.change; c.addition != nil {
		v.added, v.reach, v.overlap, v.root = slices.Clone(c.rows), c.reach.Clone(), c.overlap.Clone(), c.root.Clone()
	}
	return v
}

// solve multiplies by the inverse in place. The constraints are those of the base
// and the drift, and then of the added rows; dropped rows end up with 0.
func (v inverse) solve(base, added []float64) {
	f, size := v.factor, v.factor.size()
	e, signed, returned := make([]float64, size), dense.New(1, size), make([]float64, v.psi.Rows)
	dense.Gemv(dense.N, 1, f.phi, base, 0, e)
	copy(signed.Data, e)
	f.sign(signed)
	dense.Gemv(dense.N, 1, v.psi, signed.Data, 0, returned)

	dense.Gemv(dense.N, -1, v.reach, e, 1, added)
	dense.Gemv(dense.N, 1, v.overlap, returned, 1, added)
	dense.SolveCholesky(v.root, dense.Column(added))

	dense.Gemv(dense.T, -1, v.overlap, added, 1, returned)
	copy(signed.Data, e)
	dense.Gemv(dense.T, -1, v.psi, returned, 1, signed.Data)
	f.sign(signed)
	dense.Gemv(dense.T, -1, v.reach, added, 1, signed.Data)
	dense.Gemv(dense.T, 1, f.phi, signed.Data, 0, base)
}

// rowsOf returns, ascending, the rows that any of the inverses involves.
func rowsOf(batch []inverse) (rows []int) {
	for _, v := range batch {
		rows = append(append(rows, v.factor.rows...), v.added...)
	}
	slices.Sort(rows)
	return slices.Compact(rows)
}

// positions returns where the constraints of solve stand among those on the sorted
// rows and p drift terms.
func (v inverse) positions(rows []int, p int) []int {
	locate := func(subset []int) (at []int) {
		for _, r := range subset {
			i, _ := slices.BinarySearch(rows, r)
			at = append(at, i)
		}
		return at
	}
	return slices.Concat(locate(v.factor.rows), gram.Range(len(rows), len(rows)+p), locate(v.added))
}

// batchSolver solves column j by inverse j, for constraints on the sorted rows and p drift terms.
func batchSolver(batch []inverse, rows []int, p int) gram.Solver {
	positions := make([][]int, len(batch))
	for j, v := range batch {
		positions[j] = v.positions(rows, p)
	}
	return func(constraints dense.Matrix) {
		given := constraints.Transposed()
		constraints.Zero()
		for j, v := range batch {
			column, size := operator.Pick(given.Row(j), positions[j]), v.factor.size()
			v.solve(column[:size], column[size:])
			for i, at := range positions[j] {
				constraints.Set(at, j, column[i])
			}
		}
	}
}

package operator

import (
	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// Stored returns a matrix as an operator, which shares its storage.
func Stored(m dense.Matrix) prior.Operator { return &matrix{m} }

// Entries returns the matrix of an operator, if it is stored.
func Entries(op prior.Operator) (dense.Matrix, bool) {
	if m, stored := op.(*matrix); stored {
		return m.entries, true
	}
	return dense.Matrix{}, false
}

type matrix struct{ entries dense.Matrix }

func (m *matrix) Dims() (rows, cols int) { return m.entries.Rows, m.entries.Cols }

func (m *matrix) Apply(dst, x *mat.Dense) {
	data, field := Blocks(m, dst, x)
	dense.Gemm(dense.N, dense.N, 1, m.entries, field, 0, data)
}

func (m *matrix) ApplyTranspose(dst, y *mat.Dense) {
	data, field := Blocks(m, y, dst)
	dense.Gemm(dense.T, dense.N, 1, m.entries, data, 0, field)
}

// Rows views consecutive rows, and copies any others.
func (m *matrix) Rows(rows []int) prior.Operator {
	if Consecutive(rows) {
		return &matrix{m.entries.RowRange(rows[0], rows[0]+len(rows))}
	}
	picked := dense.New(len(rows), m.entries.Cols)
	picked.Gather(m.entries, rows)
	return &matrix{picked}
}

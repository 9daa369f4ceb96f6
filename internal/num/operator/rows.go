// Package operator selects and combines rows of linear operators.
package operator

import (
	"fmt"
	"slices"
	"sync"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// Rows returns the operator whose row i is row rows[i] of op. Rows may repeat,
// and the slice is not kept. An operator with the method
//
//	Rows(rows []int) prior.Operator
//
// makes the selection itself. Any other is wrapped, and each product then costs
// as much as one with all its rows. A row out of range panics.
func Rows(op prior.Operator, rows []int) prior.Operator {
	n, _ := op.Dims()
	for _, row := range rows {
		if row < 0 || row >= n {
			panic(fmt.Sprintf("oed: row %d selected from an operator with %d rows", row, n))
		}
	}
	if len(rows) == n && Consecutive(rows) {
		return op
	}
	if own, ok := op.(interface{ Rows([]int) prior.Operator }); ok {
		return own.Rows(rows)
	}
	return &selection{op, slices.Clone(rows)}
}

// Consecutive reports whether rows is not empty and counts up in steps of one.
func Consecutive(rows []int) bool {
	for i, row := range rows {
		if row != rows[0]+i {
			return false
		}
	}
	return len(rows) > 0
}

// Pick returns items[rows[0]], items[rows[1]], and so on.
func Pick[T any](items []T, rows []int) []T {
	picked := make([]T, len(rows))
	for i, row := range rows {
		picked[i] = items[row]
	}
	return picked
}

// Blocks views the two sides of a product with op: the one with a row per
// measurement, and the one with a row per unknown. It panics if they do not fit.
func Blocks(op prior.Operator, data, field *mat.Dense) (dense.Matrix, dense.Matrix) {
	y, x := dense.Of(data), dense.Of(field)
	if rows, cols := op.Dims(); y.Rows != rows || x.Rows != cols || x.Cols != y.Cols {
		panic(fmt.Sprintf("oed: a %d×%d operator cannot relate a %d×%d block of unknowns to a %d×%d block of data",
			rows, cols, x.Rows, x.Cols, y.Rows, y.Cols))
	}
	return y, x
}

// A selection is some rows of an operator that cannot select them itself.
type selection struct {
	whole prior.Operator
	rows  []int
}

var blocks = sync.Pool{New: func() any { return new(dense.Matrix) }}

// borrow returns a block with a row for each row of the whole operator.
func (s *selection) borrow(width int) *dense.Matrix {
	n, _ := s.whole.Dims()
	return borrow(n, width)
}

func (s *selection) Dims() (rows, cols int) {
	_, cols = s.whole.Dims()
	return len(s.rows), cols
}

func (s *selection) Rows(rows []int) prior.Operator {
	return &selection{s.whole, Pick(s.rows, rows)}
}

func (s *selection) Apply(dst, x *mat.Dense) {
	kept, _ := Blocks(s, dst, x)
	all := s.borrow(kept.Cols)
	defer blocks.Put(all)
	s.whole.Apply(all.Mat(), x)
	kept.Gather(*all, s.rows)
}

func (s *selection) ApplyTranspose(dst, y *mat.Dense) {
	kept, _ := Blocks(s, y, dst)
	all := s.borrow(kept.Cols)
	defer blocks.Put(all)
	all.Zero()
	for i, row := range s.rows {
		dense.Axpy(all.Row(row), 1, kept.Row(i))
	}
	s.whole.ApplyTranspose(dst, all.Mat())
}

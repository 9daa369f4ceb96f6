package operator

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/prior"
)

// Borrow returns a block of unspecified content, to hold what passes between two
// operators until [Return].
func Borrow(rows, cols int) *dense.Matrix {
	block := blocks.Get().(*dense.Matrix)
	block.Resize(rows, cols)
	return block
}

// Return takes back a borrowed block.
func Return(block *dense.Matrix) { blocks.Put(block) }

// Prepare does now what an operator would put off until its first product, so that
// the work can be shown, stopped and refused. Such an operator has the method
//
//	Prepare(ctx context.Context) error
func Prepare(ctx context.Context, op prior.Operator) error {
	if late, ok := op.(interface{ Prepare(context.Context) error }); ok {
		return late.Prepare(ctx)
	}
	return nil
}

// All returns the rows 0, 1, …, n−1.
func All(n int) []int {
	rows := make([]int, n)
	for i := range rows {
		rows[i] = i
	}
	return rows
}

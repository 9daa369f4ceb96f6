package cholesky

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
)

// Solve overwrites b with A⁻¹b. Boxes in which b is zero cost nothing on the way
// up, which halves the work for point sources. The only error is that of ctx.
func (f *Factor) Solve(ctx context.Context, b dense.Matrix) error {
	s := substitution{ctx: ctx, x: b}
	s.forward(f.root)
	s.backward(f.root)
	return ctx.Err()
}

type substitution struct {
	ctx   context.Context
	x     dense.Matrix
	local dense.Matrix // the rows of x that one front holds
}

// forward applies L⁻¹, children first.
func (s *substitution) forward(n *node) {
	for _, child := range n.children {
		s.forward(child)
	}
	own := n.columns.Cols
	if s.ctx.Err() != nil || s.zero(n.cells[:own]) {
		return
	}
	separator, border := s.load(n)
	dense.SolveLeft(dense.N, n.columns.RowRange(0, own), separator)
	dense.Gemm(dense.N, dense.N, -1, n.columns.RowRange(own, len(n.cells)), separator, 1, border)
	s.store(n.cells)
}

// backward applies L⁻ᵀ, parents first.
func (s *substitution) backward(n *node) {
	if s.ctx.Err() != nil {
		return
	}
	own := n.columns.Cols
	separator, border := s.load(n)
	dense.Gemm(dense.T, dense.N, -1, n.columns.RowRange(own, len(n.cells)), border, 1, separator)
	dense.SolveLeft(dense.T, n.columns.RowRange(0, own), separator)
	s.store(n.cells[:own])
	for _, child := range n.children {
		s.backward(child)
	}
}

func (s *substitution) zero(cells []int32) bool {
	for _, cell := range cells {
		for _, v := range s.x.Row(int(cell)) {
			if v != 0 {
				return false
			}
		}
	}
	return true
}

func (s *substitution) load(n *node) (separator, border dense.Matrix) {
	s.local.Resize(len(n.cells), s.x.Cols)
	for i, cell := range n.cells {
		copy(s.local.Row(i), s.x.Row(int(cell)))
	}
	return s.local.RowRange(0, n.columns.Cols), s.local.RowRange(n.columns.Cols, len(n.cells))
}

func (s *substitution) store(cells []int32) {
	for i, cell := range cells {
		copy(s.x.Row(int(cell)), s.local.Row(i))
	}
}

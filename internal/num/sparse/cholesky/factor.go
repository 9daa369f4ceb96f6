// Package cholesky solves the positive definite systems of a grid whose cells are
// coupled across their faces, or of finite elements on a grid, by multifrontal
// Cholesky factorization.
//
// The order is geometric nested dissection (George, 1973): a plane of cells cuts
// the grid in two, each half is eliminated in the same way, and the plane comes
// last. Each step is dense work on a front, which holds a plane and the cells that
// border its box. An n × n grid takes O(n³) flops and O(n² log n) memory; an
// n × n × n one takes O(n⁶) and O(n⁴).
package cholesky

import (
	"context"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/sparse"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
)

// parallelDepth is the number of levels whose halves may run on separate cores.
const parallelDepth = 3

// Factor is the L of A = LLᵀ. It is safe for concurrent use.
type Factor struct{ root *node }

// A node is the columns of L that belong to one separator.
type node struct {
	cells    []int32      // the separator's, then the border's
	columns  dense.Matrix // a row for each of cells, a column for each of the separator's
	children []*node
}

// New factors a, whose rows are the cells of a grid, x fastest. The error is that
// of ctx, or dense.ErrNotPositive.
func New(ctx context.Context, a *sparse.CSR, cells [3]int) (*Factor, error) {
	return Grid{Cells: cells}.Factor(ctx, a)
}

// Matrix gives the entries of a symmetric matrix by rows, as sparse.CSR does.
type Matrix interface {
	Row(i int) (index []int32, value []float64)
}

// Factor is New for any Grid.
func (g Grid) Factor(ctx context.Context, a Matrix) (*Factor, error) {
	e := &elimination{ctx: ctx, a: a, grid: g}
	e.store.unused = pages.Make[float64](int(g.Estimate().Entries))
	root := new(node)
	if _, err := e.eliminate(root, box{hi: g.Cells}, 0); err != nil {
		return nil, err
	}
	return &Factor{root}, nil
}

type elimination struct {
	ctx   context.Context
	a     Matrix
	grid  Grid
	store store
}

// eliminate fills in n for a box. It returns the front, which after the separator's
// rows and columns holds what the box adds to the matrix of its border.
func (e *elimination) eliminate(n *node, b box, depth int) (dense.Matrix, error) {
	separator, halves := e.grid.split(b)
	below, err := e.eliminateHalves(n, halves, depth)
	if err != nil {
		return dense.Matrix{}, err
	}
	l := e.grid.layout(b, separator)
	own, all := separator.len(), l.cells
	n.cells = e.grid.indices(&l)
	front := e.store.borrow(all)
	e.assemble(front, &l, n.cells[:own])
	for i, child := range n.children {
		e.extend(front, &l, child, below[i])
		e.store.release(below[i])
	}

	diagonal, border := front.View(0, own, 0, own), front.View(own, all, 0, own)
	if err := dense.Cholesky(diagonal); err != nil {
		return front, err
	}
	dense.SolveRight(dense.T, diagonal, border)
	dense.Syrk(dense.N, -1, border, 1, front.View(own, all, own, all))
	n.columns = e.store.keep(front.ColRange(0, own))
	return front, e.ctx.Err()
}

func (e *elimination) eliminateHalves(n *node, halves []box, depth int) (fronts [2]dense.Matrix, err error) {
	if len(halves) == 0 {
		return fronts, nil
	}
	n.children = []*node{{}, {}}
	workers := 1
	if depth < parallelDepth {
		workers = len(halves)
	}
	err = par.Limited(e.ctx, len(halves), workers, func(i int) (err error) {
		fronts[i], err = e.eliminate(n.children[i], halves[i], depth+1)
		return err
	})
	return fronts, err
}

// assemble puts the separator's columns of A into its front. Entries that are not
// in the front belong to cells that are eliminated already.
func (e *elimination) assemble(front dense.Matrix, l *layout, separator []int32) {
	for j, cell := range separator {
		index, value := e.a.Row(int(cell))
		for k, other := range index {
			if i := e.grid.place(l, other); i >= 0 {
				front.Set(i, j, value[k])
			}
		}
	}
}

// extend adds what a child left for its border to its parent's front.
func (e *elimination) extend(front dense.Matrix, l *layout, child *node, childFront dense.Matrix) {
	own := child.columns.Cols
	places := make([]int, 0, 128)
	for _, cell := range child.cells[own:] {
		places = append(places, e.grid.place(l, cell))
	}
	for i, place := range places {
		from, to := childFront.Row(own + i)[own:][:len(places)], front.Row(place)
		for j, at := range places {
			to[at] += from[j]
		}
	}
}

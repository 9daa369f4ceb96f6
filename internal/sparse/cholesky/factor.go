// Package cholesky solves the positive definite systems of a grid whose cells are
// coupled only across their faces, by multifrontal Cholesky factorization.
//
// The order is geometric nested dissection (George, 1973): a plane of cells cuts
// the grid in two, each half is eliminated in the same way, and the plane comes
// last. Each step is dense work on a front, which holds a plane and the cells that
// border its box. An n × n grid takes O(n³) flops and O(n² log n) memory; an
// n × n × n one takes O(n⁶) and O(n⁴).
package cholesky

import (
	"context"

	"github.com/oed/oed/internal/dense"
	"github.com/oed/oed/internal/par"
	"github.com/oed/oed/internal/sparse"
)

// parallelDepth is the number of levels whose halves may run on separate cores.
const parallelDepth = 2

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
	e := elimination{ctx, a, cells}
	root := new(node)
	if err := e.eliminate(root, box{hi: cells}, new(dense.Matrix), new(workspace), 0); err != nil {
		return nil, err
	}
	return &Factor{root}, nil
}

type elimination struct {
	ctx  context.Context
	a    *sparse.CSR
	grid grid
}

// A workspace holds the fronts of a node's two children. All the nodes of a level
// that one goroutine eliminates take turns with it.
type workspace struct {
	fronts [2]dense.Matrix
	places []int
	below  *workspace
}

// eliminate fills in n for a box. It leaves in front, after the separator's rows
// and columns, what the box adds to the matrix of its border.
func (e *elimination) eliminate(n *node, b box, front *dense.Matrix, w *workspace, depth int) error {
	separator, halves := b.split()
	if err := e.eliminateHalves(n, halves, w, depth); err != nil {
		return err
	}
	l := e.grid.layout(b, separator)
	own, all := separator.len(), l.cells
	n.cells = e.grid.indices(&l)
	front.Resize(all, all)
	clear(front.Data)
	e.assemble(*front, &l, n.cells[:own])
	for i, child := range n.children {
		e.extend(*front, &l, child, w.fronts[i], w)
	}

	diagonal, border := front.View(0, own, 0, own), front.View(own, all, 0, own)
	if err := dense.Cholesky(diagonal); err != nil {
		return err
	}
	if all > own {
		dense.SolveRight(dense.T, diagonal, border)
		dense.Syrk(dense.N, -1, border, 1, front.View(own, all, own, all))
	}
	n.columns = front.ColRange(0, own).Clone()
	return e.ctx.Err()
}

func (e *elimination) eliminateHalves(n *node, halves []box, w *workspace, depth int) error {
	if len(halves) == 0 {
		return nil
	}
	n.children = []*node{{}, {}}
	if depth < parallelDepth {
		return par.For(e.ctx, len(halves), func(i int) error {
			return e.eliminate(n.children[i], halves[i], &w.fronts[i], new(workspace), depth+1)
		})
	}
	if w.below == nil {
		w.below = new(workspace)
	}
	for i, half := range halves {
		if err := e.eliminate(n.children[i], half, &w.fronts[i], w.below, depth+1); err != nil {
			return err
		}
	}
	return nil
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
func (e *elimination) extend(front dense.Matrix, l *layout, child *node, childFront dense.Matrix, w *workspace) {
	own := child.columns.Cols
	w.places = w.places[:0]
	for _, cell := range child.cells[own:] {
		w.places = append(w.places, e.grid.place(l, cell))
	}
	places := w.places
	for i, place := range places {
		from, to := childFront.Row(own + i)[own:][:len(places)], front.Row(place)
		for j, at := range places {
			to[at] += from[j]
		}
	}
}

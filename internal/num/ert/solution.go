package ert

import (
	"context"
	"math"

	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
)

// A solution is the potential of each electrode's unit current in one field.
type solution struct {
	*Earth
	conductivity []float64
	potentials   []dense.Matrix // for each wave: a row for each node, a column for each electrode
}

// share returns the factor of a wave's potential. The cosine transform of a point
// source on the section is half of it.
func (w wave) share() float64 {
	if w.k == 0 {
		return w.weight
	}
	return w.weight / 2
}

// solve finds the potentials, if they fit in memory beside so many rows of a Jacobian.
func (e *Earth) solve(ctx context.Context, field []float64, rows int) (*solution, error) {
	const widest = 200 // ln resistivity
	if len(field) != e.setting.Grid.Len() {
		return nil, fault.New("the field has %d values, and the model has %d unknowns", len(field), e.setting.Grid.Len())
	}
	need := e.Cost(rows).Bytes
	if err := memory.Check("domain.cells", e.String(), need); err != nil {
		return nil, err
	}
	s := &solution{e, make([]float64, len(field)), make([]dense.Matrix, len(e.waves))}
	for i, v := range field {
		if !(math.Abs(v) <= widest) {
			return nil, fault.New("value %d of the field is %g, which cannot be the logarithm of a resistivity", i+1, v)
		}
		s.conductivity[i] = math.Exp(-v)
	}
	ctx, step := progress.Start(ctx, "solving for current", len(e.waves))
	system, err := e.mesh.assemble(ctx, s.conductivity)
	if err != nil {
		return nil, err
	}
	workers := 1 + int(min((memory.Limit()-need)/2/e.mesh.grid().Estimate().Bytes(), float64(len(e.waves))))
	err = par.Limited(ctx, len(e.waves), workers, func(i int) (err error) {
		defer step()
		s.potentials[i], err = e.inject(ctx, system.at(e.waves[i].k))
		return err
	})
	if err != nil && ctx.Err() == nil {
		err = fault.New("the current cannot be solved for (%w): the resistivities are too far apart; "+
			"check that the field is their logarithm", err)
	}
	return s, err
}

func (e *Earth) inject(ctx context.Context, a shifted) (dense.Matrix, error) {
	const batch = 72
	factor, err := e.mesh.grid().Factor(ctx, a)
	if err != nil {
		return dense.Matrix{}, err
	}
	count := len(e.sources)
	u := dense.Shape(e.mesh.nodes(), count, pages.Make[float64](e.mesh.nodes()*count))
	for j, s := range e.sources {
		for i, node := range s.nodes {
			u.Set(node, j, s.weights[i])
		}
	}
	return u, par.For(ctx, (count+batch-1)/batch, func(b int) error {
		return factor.Solve(ctx, u.ColRange(b*batch, min((b+1)*batch, count)))
	})
}

// poles returns the voltage of each pair of electrodes.
func (s *solution) poles() []float64 {
	values := make([]float64, quadrupole.Pairs(len(s.sources)))
	for w, u := range s.potentials {
		for i, source := range s.sources {
			for k, node := range source.nodes {
				dense.Axpy(values[quadrupole.Pairs(i):][:i], s.waves[w].share()*source.weights[k], u.Row(node)[:i])
			}
		}
	}
	return values
}

// jacobian returns the derivatives of so many values, which pick makes from those of the pairs.
func (s *solution) jacobian(ctx context.Context, rows int, pick func(dst, pairs []float64)) (dense.Matrix, error) {
	const tile = 16 // cells, whose columns are written together
	cells := len(s.conductivity)
	all := dense.Shape(rows, cells, pages.Make[float64](rows*cells))
	var shelf pages.Shelf[energy]
	return all, par.For(ctx, (cells+tile-1)/tile, func(t int) error {
		w := shelf.Get()
		defer shelf.Put(w)
		lo, hi := t*tile, min((t+1)*tile, cells)
		w.columns.Resize(hi-lo, rows)
		for cell := lo; cell < hi && ctx.Err() == nil; cell++ {
			pick(w.columns.Row(cell-lo), w.of(s, cell))
		}
		all.ColRange(lo, hi).TransposeFrom(w.columns)
		return ctx.Err()
	})
}

// An energy is the work space for the derivatives by one cell.
type energy struct {
	element                         element
	local, at, flux, table, columns dense.Matrix
	pairs                           []float64
}

// of returns the derivative of each pair's voltage by a cell's ln resistivity. That is
// Σ uᵢᵀ·σK·uⱼ over its elements and the waves, one matrix product for each element.
func (w *energy) of(s *solution, cell int) []float64 {
	const strip = 24 // rows of the table at a time, of which only the lower triangle is needed
	count, e, keep := len(s.sources), &w.element, 0.0
	w.table.Resize(count, count)
	s.mesh.eachElement(cell, e, func() {
		w.gather(s, s.conductivity[cell])
		for hi := count; hi > 0; hi = (hi - 1) / strip * strip {
			lo := (hi - 1) / strip * strip
			dense.Gemm(dense.T, dense.N, 1, w.at.ColRange(lo, hi), w.flux.ColRange(0, hi), keep, w.table.View(lo, hi, 0, hi))
		}
		keep = 1
	})
	w.pairs = w.pairs[:0]
	for i := range count {
		w.pairs = append(w.pairs, w.table.Row(i)[:i]...)
	}
	return w.pairs
}

// gather stacks, wave by wave, the potentials at the element's nodes and their product with its matrix.
func (w *energy) gather(s *solution, sigma float64) {
	e, n := &w.element, len(w.element.nodes)
	w.local.Resize(n, n)
	w.at.Resize(n*len(s.waves), len(s.sources))
	w.flux.Resize(w.at.Rows, w.at.Cols)
	for i, wave := range s.waves {
		copy(w.local.Data, e.stiffness[:n*n])
		dense.Axpy(w.local.Data[:n*n], wave.k*wave.k, e.mass[:n*n])
		at := w.at.RowRange(i*n, (i+1)*n)
		at.Gather(s.potentials[i], e.nodes)
		dense.Gemm(dense.N, dense.N, sigma*wave.share(), w.local, at, 0, w.flux.RowRange(i*n, (i+1)*n))
	}
}

// Poles returns the voltage of each quadrupole.Pair of electrodes where the logarithm of
// resistivity is field, and its derivatives: a row for each pair, a column for each cell.
func (e *Earth) Poles(ctx context.Context, field []float64) ([]float64, dense.Matrix, error) {
	rows := quadrupole.Pairs(len(e.sources))
	s, err := e.solve(ctx, field, rows)
	if err != nil {
		return nil, dense.Matrix{}, err
	}
	jacobian, err := s.jacobian(ctx, rows, func(dst, pairs []float64) { copy(dst, pairs) })
	return s.poles(), jacobian, err
}

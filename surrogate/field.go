package surrogate

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/par"
)

// A peakFinder finds G on the whole target, for a product with Γ for each row of
// the base and for each row that a move drops or adds.
type peakFinder struct {
	model  *Model
	cells  []int
	shared *factor
	base   []float64 // the variance of those cells under shared, once it is needed
}

// find sets G for each inverse.
func (p *peakFinder) find(ctx context.Context, inverses []inverse) (err error) {
	var groups [][]inverse // that fill a batch together
	width := 0
	for _, v := range inverses {
		if v.factor == p.shared && p.base == nil {
			if p.base, err = p.variances(ctx, p.shared); err != nil {
				return err
			}
		}
		if width += v.changes(); groups == nil || width > gram.Batch || len(groups[len(groups)-1]) == gram.Batch {
			groups, width = append(groups, nil), v.changes()
		}
		groups[len(groups)-1] = append(groups[len(groups)-1], v)
	}
	return par.Limited(ctx, len(groups), p.model.system.Workers(), func(i int) error { return p.follow(ctx, groups[i]) })
}

// variances returns those of the cells given a base.
func (p *peakFinder) variances(ctx context.Context, f *factor) ([]float64, error) {
	s, n := p.model.system.Rows(f.rows), len(f.rows)
	explained, err := s.SquaredRows(ctx, "", f.phi.View(0, n, 0, n).Transposed())
	if err != nil {
		return nil, err
	}
	drift := dense.New(s.M, s.P)
	if s.P > 0 {
		fields(s, drift, f.phi.RowRange(n, f.size()).Transposed())
	}
	variances := operator.Pick(s.Covariance.Diagonal(), p.cells)
	for j, cell := range p.cells {
		variances[j] += dense.Dot(drift.Row(cell), drift.Row(cell)) - explained[cell]
	}
	return variances, nil
}

// fields sets dst = [ΓHᵀ, X]·weights, for a block of the constraints.
func fields(s *gram.System, dst, weights dense.Matrix) {
	s.Spread(dst, weights.RowRange(0, s.N))
	dense.Gemm(dense.N, dense.N, 1, s.Drift, weights.RowRange(s.N, weights.Rows), 1, dst)
}

// follow sets G for some inverses whose products are taken together.
func (p *peakFinder) follow(ctx context.Context, group []inverse) (err error) {
	rows, width := rowsOf(group), 0
	for _, v := range group {
		width += v.changes()
	}
	s := p.model.system.Rows(rows)
	weights, variances := dense.New(s.N+s.P, width), make([][]float64, len(group))
	type column struct {
		variances []float64
		sign      float64
	}
	var columns []column
	for k, v := range group {
		if variances[k] = slices.Clone(p.base); v.factor != p.shared {
			if variances[k], err = p.variances(ctx, v.factor); err != nil {
				return err
			}
		}
		own, positions := v.weights(), v.positions(rows, s.P)
		for i := range own.Rows {
			for j, at := range positions {
				weights.Set(at, len(columns), own.At(i, j))
			}
			if columns = append(columns, column{variances[k], 1}); i >= v.psi.Rows {
				columns[len(columns)-1].sign = -1
			}
		}
	}
	// The batches of one group go in turn, so that their sums have one order.
	for lo := 0; lo < width && err == nil; lo += gram.Batch {
		hi := min(lo+gram.Batch, width)
		err = s.Stream(ctx, "", hi-lo, func(_, _ int, field dense.Matrix) {
			fields(s, field, weights.ColRange(lo, hi))
			for j, cell := range p.cells {
				for i, z := range field.Row(cell) {
					columns[lo+i].variances[j] += columns[lo+i].sign * z * z
				}
			}
		})
	}
	for k, v := range group {
		v.criteria.G = slices.Max(append(variances[k], 0))
	}
	return err
}

// changes counts the rows that the move drops and adds.
func (v inverse) changes() int { return v.psi.Rows + len(v.added) }

// weights has a row for each dropped and each added row, over the constraints in
// the order of solve. The squares of the fields that they make are what the removal
// gives back to each variance, and what the addition takes.
func (v inverse) weights() dense.Matrix {
	f, dropped := v.factor, v.psi.Rows
	weights := dense.New(v.changes(), f.size()+len(v.added))
	onInnovations := dense.New(v.changes(), f.size())
	signed := onInnovations.RowRange(0, dropped)
	signed.CopyFrom(v.psi)
	f.sign(signed)
	if len(v.added) > 0 {
		whiten, reach := v.root.Clone(), v.reach.Clone()
		dense.InvertLower(whiten)
		dense.Gemm(dense.N, dense.N, -1, v.overlap, signed, 1, reach)
		dense.Gemm(dense.N, dense.N, -1, whiten, reach, 0, onInnovations.RowRange(dropped, weights.Rows))
		weights.View(dropped, weights.Rows, f.size(), weights.Cols).CopyFrom(whiten)
	}
	dense.Gemm(dense.N, dense.N, 1, onInnovations, f.phi, 0, weights.ColRange(0, f.size()))
	return weights
}

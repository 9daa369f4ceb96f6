package gains

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/par"
)

// A Share is a measurement with a weight: 1 if it is made once.
type Share struct {
	Row    int
	Weight float64
}

// Once returns the shares of measurements that are each made once.
func Once(rows ...int) []Share {
	shares := make([]Share, len(rows))
	for i, row := range rows {
		shares[i] = Share{row, 1}
	}
	return shares
}

// A conditioned is a case given some measurements, before P and G are formed. It
// is computed from covariances that are not squared, and with the drift apart, so
// it is free of the rounding that builds up in a State.
type conditioned struct {
	gram, cross    dense.Matrix // cov(y, y) and cov(y, z), with the drift known
	onBasis, onAim dense.Matrix // the derivatives of what is unexplained of y and z by the drift
	information    dense.Matrix // on the drift
	// cross is the prior's plus Σ leftᵀ·right, as long as those have few rows.
	left, right      []dense.Matrix
	taken            int // measurements
	variance, logDet float64
}

// sharesAtOnce bounds the order of the factors, and the time between two looks at a context.
const sharesAtOnce = 512

// unconditioned returns the prior. It shares the case's matrices.
func (c Case) unconditioned() conditioned {
	p := c.system.P
	d := conditioned{gram: c.gram, cross: dense.New(c.gram.Rows, 0), onBasis: c.measuredDrift, onAim: dense.New(0, p), information: dense.New(p, p)}
	if c.Aim != nil {
		d.cross, d.onAim, d.variance = c.Aim.cross, c.Aim.drift, c.Aim.variance
	}
	d.information.AddDiagonal(1 / c.Vague)
	return d
}

func (c Case) condition(ctx context.Context, terms []Terms, shares []Share) (*conditioned, error) {
	d := new(c.unconditioned())
	d.gram, d.cross, d.onBasis, d.onAim = d.gram.Clone(), d.cross.Clone(), d.onBasis.Clone(), d.onAim.Clone()
	for part := range slices.Chunk(shares, sharesAtOnce) {
		if err := cmp.Or(ctx.Err(), d.absorb(c.whitened(terms, part))); err != nil {
			return nil, err
		}
	}
	return d, ctx.Err()
}

// rows are measurements C, each divided by its noise and multiplied by the root of its weight.
type rows struct {
	terms []Terms
	scale []float64
}

func (c Case) whitened(terms []Terms, shares []Share) rows {
	r := rows{make([]Terms, len(shares)), make([]float64, len(shares))}
	for i, share := range shares {
		r.terms[i], r.scale[i] = terms[share.Row], c.Scale[share.Row]*math.Sqrt(share.Weight)
	}
	return r
}

// times returns C·a.
func (r rows) times(a dense.Matrix) dense.Matrix {
	product := dense.New(len(r.terms), a.Cols)
	par.Chunks(len(r.terms), 64, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			r.terms[i].combine(product.Row(i), r.scale[i], a)
		}
	})
	return product
}

// after returns a·Cᵀ.
func (r rows) after(a dense.Matrix) dense.Matrix {
	product := dense.New(a.Rows, len(r.terms))
	par.Chunks(a.Rows, 64, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			from, to := a.Row(i), product.Row(i)
			for j, t := range r.terms {
				to[j] = r.scale[j] * t.of(from)
			}
		}
	})
	return product
}

// factor returns L, with LLᵀ = I + k.
func factor(k dense.Matrix) (dense.Matrix, error) {
	l := dense.New(k.Rows, k.Rows)
	_, err := gram.FactorShifted(l, func(l dense.Matrix) { l.CopyFrom(k) })
	return l, err
}

// absorb conditions on more measurements.
func (d *conditioned) absorb(r rows) error {
	onBasis := r.times(d.gram)
	return d.update(r.after(onBasis), onBasis, r.times(d.cross), r.times(d.onBasis))
}

// update conditions on measurements, given their covariances with each other, the
// basis and the aim, and their derivative by the drift. It overwrites the last three.
func (d *conditioned) update(own, onBasis, onAim, onDrift dense.Matrix) error {
	l, err := factor(own)
	if err != nil {
		return err
	}
	for _, block := range []dense.Matrix{onBasis, onAim, onDrift} {
		dense.SolveLeft(dense.N, l, block)
	}
	dense.Syrk(dense.T, -1, onBasis, 1, d.gram)
	dense.Gemm(dense.T, dense.N, -1, onBasis, onAim, 1, d.cross)
	dense.Gemm(dense.T, dense.N, -1, onBasis, onDrift, 1, d.onBasis)
	dense.Gemm(dense.T, dense.N, -1, onAim, onDrift, 1, d.onAim)
	dense.Syrk(dense.T, 1, onDrift, 1, d.information)
	if d.taken += own.Rows; d.taken <= fewShares {
		dense.Scale(onBasis.Data, -1)
		d.left, d.right = append(d.left, onBasis), append(d.right, onAim)
	}
	d.variance -= gram.Inner(onAim, onAim)
	d.logDet += gram.LogDet(l)
	return nil
}

// addDrift adds the uncertainty of the drift to the covariances, and returns the criterion.
func (d *conditioned) addDrift(logarithmic bool) (float64, error) {
	if err := dense.Cholesky(d.information); err != nil {
		return 0, fmt.Errorf("the information on the drift: %w", err)
	}
	dense.SolveRight(dense.T, d.information, d.onBasis)
	dense.SolveRight(dense.T, d.information, d.onAim)
	dense.Syrk(dense.N, 1, d.onBasis, 1, d.gram)
	dense.Gemm(dense.N, dense.T, 1, d.onBasis, d.onAim, 1, d.cross)
	d.left, d.right = append(d.left, d.onBasis.Transposed()), append(d.right, d.onAim.Transposed())
	if logarithmic {
		return -d.logDet - gram.LogDet(d.information), nil
	}
	return d.variance + gram.Inner(d.onAim, d.onAim), nil
}

// fewShares change G too little to be worth computing it afresh.
const fewShares = 32

// square returns G = cross·crossᵀ, once the drift is added.
func (d *conditioned) square(a *Aim) dense.Matrix {
	order := d.gram.Rows
	if d.taken > fewShares {
		g := dense.New(order, order)
		dense.Syrk(dense.N, 1, d.cross, 0, g)
		return g
	}
	a.once.Do(func() {
		a.square = dense.New(order, order)
		dense.Syrk(dense.N, 1, a.cross, 0, a.square)
	})
	g := a.square.Clone()
	for k, left := range d.left {
		dense.GemmLower(dense.T, dense.T, 1, left, dense.Mul(dense.N, dense.T, a.cross, d.right[k]), 1, g)
		dense.GemmLower(dense.N, dense.N, 1, dense.Mul(dense.N, dense.T, d.cross, d.right[k]), left, 1, g)
	}
	g.MirrorLower()
	return g
}

// Value returns the criterion after some measurements, for n²·(n/3 + t) operations.
func (p Pool) Value(ctx context.Context, made []int) (float64, error) {
	return p.value(ctx, Once(made...))
}

func (p Pool) value(ctx context.Context, made []Share) (value float64, err error) {
	if len(made) > 2*max(p.Cases[0].gram.Rows, sharesAtOnce) { // a state is then the smaller
		state, err := p.Given(ctx, made)
		if err != nil {
			return 0, err
		}
		return state.Value(), nil
	}
	for _, c := range p.Cases {
		// Only the aim and the drift are conditioned, as if the basis had no rows.
		whole, r := c.unconditioned(), c.whitened(p.Terms, made)
		d := whole
		d.gram, d.cross, d.onBasis, d.onAim = dense.New(0, 0), whole.cross.RowRange(0, 0), whole.onBasis.RowRange(0, 0), whole.onAim.Clone()
		err := d.update(r.after(r.times(whole.gram)), dense.New(len(made), 0), r.times(whole.cross), r.times(whole.onBasis))
		if err != nil {
			return 0, err
		}
		own, err := d.addDrift(c.Aim == nil)
		if err != nil {
			return 0, err
		}
		value += c.Weight * own
	}
	return value, ctx.Err()
}

// Identifies reports whether some measurements identify the drift under every case.
func (p Pool) Identifies(made []int) bool {
	return !slices.ContainsFunc(p.Cases, func(c Case) bool {
		drift, err := gram.NewDriftCovariance(c.whitened(p.Terms, Once(made...)).times(c.measuredDrift))
		return err != nil || drift.Missing > 0
	})
}

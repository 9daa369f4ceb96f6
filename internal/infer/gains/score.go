package gains

import (
	"cmp"
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/posterior"
)

// Score returns the criteria and the variances after some measurements under one case,
// with a flat prior on the drift, as the engine would with every mode. It needs no
// product with the basis, and so takes a third of the engine's work, or less.
// Unless it is to look everywhere, it takes only the cells that the goal counts, and gives no variances.
func (p Pool) Score(ctx context.Context, c Case, goal posterior.Goal, made []int, everywhere bool) (score posterior.Score, err error) {
	target, err := gram.TargetOf(c.system, goal.Weights, goal.Predictions)
	if err != nil {
		return score, err
	}
	s := c.system
	cells := slices.DeleteFunc(gram.Range(0, s.M), func(i int) bool {
		return !everywhere && target.Weights[i] == 0 && !slices.ContainsFunc(target.Forms, func(form []float64) bool { return form[i] != 0 })
	})
	u, err := c.explain(ctx, c.whitened(p.Terms, Once(made...)), cells)
	if err != nil {
		return score, err
	}
	drift, err := gram.NewDriftCovariance(u.seenDrift)
	if score.Measurements, score.MissingDrift = len(made), drift.Missing; err != nil || drift.Missing > 0 {
		inf := math.Inf(1)
		score.Criteria = posterior.Criteria{A: inf, C: inf, D: inf, E: inf, G: inf}
		return score, err
	}
	post := explicit{System: s, cells: cells, lowered: u.lowered, raised: dense.New(s.M+s.P, s.P)}
	unexplained, explained := s.Drift.Clone(), dense.Mul(dense.N, dense.N, u.lowered, u.seenDrift)
	for k, i := range cells {
		dense.Axpy(unexplained.Row(i), -1, explained.Row(k))
	}
	dense.Gemm(dense.N, dense.N, 1, unexplained, drift.Root, 0, post.raised.RowRange(0, s.M))
	post.raised.RowRange(s.M, s.M+s.P).CopyFrom(drift.Root)

	variances := post.diagonal()
	if everywhere {
		score.Variance = variances[:s.M]
	}
	score.Criteria.A, score.Criteria.D = floats.Dot(variances, target.Weights)/target.Total, -u.logDet-drift.LogDet
	for i, v := range variances[:s.M] {
		if target.Weights[i] > 0 {
			score.Criteria.G = max(score.Criteria.G, v)
		}
	}
	for _, form := range target.Forms {
		score.Criteria.C += dense.Dot(post.apply(form)[:len(form)], form) / target.Total
	}
	score.Criteria.E, err = post.largest(ctx, target)
	return score, err
}

// An explanation is what measurements do to the covariance, were the drift known.
type explanation struct {
	lowered   dense.Matrix // some rows of U, with Γ − UUᵀ the posterior
	seenDrift dense.Matrix // whose square is the information on the drift
	logDet    float64      // of I + K
}

func (c Case) explain(ctx context.Context, r rows, cells []int) (e explanation, err error) {
	var l dense.Matrix
	after := r.after
	if len(r.terms) <= c.gram.Rows {
		l, err = factor(r.after(r.times(c.gram)))
	} else {
		same := r.condense(c.gram.Rows)
		after, l, e.logDet = same.after, same.after(same.after(c.gram).Transposed()), gram.LogDet(same.root)
		dense.InvertCholesky(same.root)
		l.AddScaled(1, same.root)
		err = dense.Cholesky(l)
	}
	if err = cmp.Or(ctx.Err(), err); err != nil {
		return e, err
	}
	spread := dense.New(len(cells), c.spread.Cols)
	spread.Gather(c.spread, cells)
	e.lowered, e.seenDrift, e.logDet = after(spread), after(c.measuredDrift.Transposed()).Transposed(), e.logDet+gram.LogDet(l)
	dense.SolveRight(dense.T, l, e.lowered)
	dense.SolveLeft(dense.N, l, e.seenDrift)
	return e, ctx.Err()
}

// A condensed is as good as many measurements C, with no more rows than their basis.
// It measures each of the pivots plus some of the rest, with the inverse of root·rootᵀ
// as the covariance of its noise. All are scaled by the roots of the diagonal of CᵀC.
type condensed struct {
	pivots, rest []int
	sizes        []float64
	root, shares dense.Matrix
}

func (r rows) condense(order int) condensed {
	information := dense.New(order, order)
	for i, terms := range r.terms {
		for a, row := range terms {
			for b, col := range terms {
				if col >= 0 && row >= col {
					information.Data[int(row)*order+int(col)] += signs[a] * signs[b] * r.scale[i] * r.scale[i]
				}
			}
		}
	}
	information.MirrorLower()
	c, inverse := condensed{sizes: make([]float64, order)}, make([]float64, order)
	for i := range order {
		if c.sizes[i] = math.Sqrt(information.At(i, i)); c.sizes[i] > 0 {
			inverse[i] = 1 / c.sizes[i]
		}
	}
	information.ScaleRows(inverse)
	information.ScaleCols(inverse)
	const dependent = 1e-12 // the share of a row's information that rounding leaves
	c.root, c.pivots = dense.PivotedCholesky(information.Clone(), dependent)
	kept := slices.Sorted(slices.Values(c.pivots))
	c.rest = slices.DeleteFunc(gram.Range(0, order), func(i int) bool { _, found := slices.BinarySearch(kept, i); return found })
	rest := dense.New(len(c.rest), order)
	rest.Gather(information, c.rest)
	c.shares = gram.Columns(rest, c.pivots)
	dense.SolveRight(dense.T, c.root, c.shares)
	dense.SolveRight(dense.N, c.root, c.shares)
	return c
}

// after is that of rows.
func (c condensed) after(a dense.Matrix) dense.Matrix {
	product, rest := gram.Columns(a, c.pivots), gram.Columns(a, c.rest)
	product.ScaleCols(operator.Pick(c.sizes, c.pivots))
	rest.ScaleCols(operator.Pick(c.sizes, c.rest))
	dense.Gemm(dense.N, dense.N, 1, rest, c.shares, 1, product)
	return product
}

// An explicit is the posterior covariance Γ − lowered·loweredᵀ + raised·raisedᵀ of the unknowns.
// It holds on some of the cells, and on the drift.
type explicit struct {
	*gram.System
	cells           []int
	lowered, raised dense.Matrix // over those cells, and over all unknowns
}

func (e explicit) diagonal() []float64 {
	variances := append(e.Covariance.Diagonal(), make([]float64, e.P)...)
	for k, i := range e.cells {
		variances[i] = max(variances[i]-dense.Dot(e.lowered.Row(k), e.lowered.Row(k)), 0)
	}
	for i := range variances {
		variances[i] += dense.Dot(e.raised.Row(i), e.raised.Row(i))
	}
	return variances
}

// apply returns the product with a vector over the cells and, optionally, the drift.
func (e explicit) apply(z []float64) []float64 {
	image, onData, onDrift := make([]float64, e.M+e.P), make([]float64, e.lowered.Cols), make([]float64, e.P)
	copy(image, z[:e.M])
	e.Smooth(dense.Column(image[:e.M]))
	onCells := operator.Pick(z, e.cells)
	dense.Gemv(dense.T, 1, e.lowered, onCells, 0, onData)
	dense.Gemv(dense.N, 1, e.lowered, onData, 0, onCells)
	for k, i := range e.cells {
		image[i] -= onCells[k]
	}
	dense.Gemv(dense.T, 1, e.raised.RowRange(0, len(z)), z, 0, onDrift)
	dense.Gemv(dense.N, 1, e.raised, onDrift, 1, image)
	return image
}

// largest returns E. Its error is about the square of the residual that it stops at.
func (e explicit) largest(ctx context.Context, t *gram.Target) (float64, error) {
	var it lanczos.Iteration
	z := make([]float64, len(t.Roots))
	for it.Start(t.RandomStart()); !it.Converged(2e-3) && ctx.Err() == nil; {
		image := e.apply(floats.MulTo(z, it.Next(), t.Roots))
		floats.Mul(image, t.Roots)
		it.Step(image)
	}
	return it.Value, ctx.Err()
}

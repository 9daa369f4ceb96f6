package sampling

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

// An Addition has the criteria of a base with one more sample. Those of the
// directions of the drift that stay unidentified count as known.
type Addition struct {
	A, C, D      float64
	MissingDrift int
	Predictions  []float64 // their variances, whatever their importance
}

// A ledger holds what a base leaves of each unknown, with the drift taken as known.
// Below, C is that covariance, and G = X − ΓHᵀ(I + K)⁻¹HX is what is left of the drift.
type ledger struct {
	*Pool
	base   *gram.System
	root   dense.Matrix // R, with RRᵀ = (I + K)⁻¹ and RᵀBR diagonal
	logDet float64      // of I + K

	variances, squares []float64    // C(i, i), and Σ_t w_t·C(t, i)²
	left               dense.Matrix // G
	covariances        dense.Matrix // C·[WG, predictions]

	seen                   dense.Matrix // a root of the information on the drift
	ofCells, ofPredictions dense.Matrix // GᵀWG + W_β; and Gᵀc + c_β, a column each
	trace                  float64      // trace(WC)
	predicted              []float64    // cᵀCc
}

// Additions returns A, C and D of a base with each of some other rows, after those
// of the base alone. They are exact. It takes four products with Γ for each row of the
// base, and O(p³) for each addition.
func (p *Pool) Additions(ctx context.Context, base, added []int) ([]Addition, error) {
	s := p.system
	width := max(gram.Batch, min(4*gram.Batch, (1<<23)/s.M/gram.Batch*gram.Batch))
	if err := memory.Check("receivers", "ranking the candidates", 8*float64(s.M)*float64(4*width+3*(s.P+len(p.target.Forms)))); err != nil {
		return nil, err
	}
	l := &ledger{Pool: p, base: s.Rows(base)}
	values, err := l.factor(ctx, base)
	if err != nil {
		return nil, err
	}
	if err := l.sweep(ctx, values, width); err != nil {
		return nil, err
	}
	if err := l.observe(ctx); err != nil {
		return nil, err
	}
	const chunk = 1024
	all := make([]Addition, len(added)+1)
	err = par.For(ctx, (len(added)+chunk-1)/chunk, func(k int) (err error) {
		for i := k * chunk; i < min((k+1)*chunk, len(added)) && err == nil; i++ {
			all[i+1], err = l.with(p.unknown[added[i]], p.noise(added[i]))
		}
		return err
	})
	if err == nil {
		all[0], err = l.with(0, math.Inf(1))
	}
	return all, err
}

// factor finds R, and returns the diagonal of RᵀBR, with B = HΓWΓHᵀ.
func (l *ledger) factor(ctx context.Context, base []int) ([]float64, error) {
	if len(base) == 0 {
		return nil, nil
	}
	part, goal := Narrow(l.part(base), posterior.Goal{Weights: l.target.Weights})
	system, err := gram.New(part.Prior, part.Jacobian, part.NoiseStd)
	if err != nil {
		return nil, err
	}
	k, b, err := system.Matrices(ctx, goal.Weights[:system.M])
	if err != nil {
		return nil, err
	}
	lower := dense.New(k.Rows, k.Rows)
	if _, err = gram.FactorShifted(lower, func(l dense.Matrix) { l.CopyFrom(k) }); err != nil {
		return nil, err
	}
	dense.SolveLeft(dense.N, lower, b)
	dense.SolveRight(dense.T, lower, b)
	values, vectors, err := dense.SymEigen(b)
	if err != nil {
		return nil, err
	}
	dense.SolveLeft(dense.T, lower, vectors)
	l.root, l.logDet = vectors, gram.LogDet(lower)
	return values, nil
}

// sweep takes each mode z = ΓHᵀR·e_j from the variances, and z·(2ΓWz − z·zᵀWz) from the squares.
func (l *ledger) sweep(ctx context.Context, values []float64, width int) (err error) {
	weights := l.target.Weights[:l.system.M]
	ctx, step := progress.Start(ctx, "ranking", (len(values)+width-1)/width)
	if l.squares, err = l.field.Squares(ctx, weights); err != nil {
		return err
	}
	l.variances = l.field.Diagonal()
	var modes, images dense.Matrix
	for lo := 0; lo < len(values) && ctx.Err() == nil; lo += width {
		hi := min(lo+width, len(values))
		modes.Resize(len(weights), hi-lo)
		images.Resize(len(weights), hi-lo)
		l.base.Spread(modes, l.root.ColRange(lo, hi))
		images.CopyFrom(modes)
		images.ScaleRows(weights)
		l.base.Smooth(images)
		for i := range weights {
			for j, z := range modes.Row(i) {
				l.variances[i] -= z * z
				l.squares[i] -= z * (2*images.At(i, j) - z*values[lo+j])
			}
		}
		step()
	}
	l.trace = dense.Dot(l.variances, weights)
	return ctx.Err()
}

// explained returns ΓHᵀ(I + K)⁻¹H·fields.
func (l *ledger) explained(fields dense.Matrix) dense.Matrix {
	data, spread := dense.New(l.base.N, fields.Cols), dense.New(fields.Rows, fields.Cols)
	if l.base.N > 0 && fields.Cols > 0 {
		l.base.Measure(data, fields)
		l.base.Spread(spread, dense.Mul(dense.N, dense.N, l.root, dense.Mul(dense.T, dense.N, l.root, data)))
	}
	return spread
}

// observe follows the drift and the predictions.
func (l *ledger) observe(ctx context.Context) error {
	m, p, forms := l.system.M, l.system.P, l.target.Forms
	if l.target.Unweighted != nil {
		forms = l.target.Unweighted
	}
	l.left = l.system.Drift.Clone()
	l.left.AddScaled(-1, l.explained(l.system.Drift))
	l.seen = dense.Mul(dense.T, dense.N, l.root, l.base.MeasuredDrift())
	if l.seen.Rows > p { // its p leading directions hold all of it
		basis := l.seen.Clone()
		dense.Orthonormalize(basis, 0)
		l.seen = dense.Mul(dense.T, dense.N, basis, l.seen)
	}
	vectors := dense.New(m, p+len(forms))
	vectors.ColRange(0, p).CopyFrom(l.left)
	vectors.ColRange(0, p).ScaleRows(l.target.Weights[:m])
	for j, form := range forms {
		vectors.ColRange(p+j, p+j+1).CopyFrom(dense.Column(form[:m]))
	}
	onDrift := dense.Mul(dense.T, dense.N, l.left, vectors)
	l.ofCells, l.ofPredictions = onDrift.ColRange(0, p), onDrift.ColRange(p, onDrift.Cols)
	for i := range p {
		l.ofCells.Set(i, i, l.ofCells.At(i, i)+l.target.Weights[m+i])
		for j, form := range forms {
			if len(form) > m {
				l.ofPredictions.Set(i, j, l.ofPredictions.At(i, j)+form[m+i])
			}
		}
	}
	l.covariances = vectors.Clone()
	err := l.base.Batches(ctx, "", vectors.Cols, func(lo, hi int) error {
		part := l.covariances.ColRange(lo, hi)
		l.base.Smooth(part)
		part.AddScaled(-1, l.explained(part))
		return nil
	})
	l.predicted = dense.ColumnDots(vectors.ColRange(p, vectors.Cols), l.covariances.ColRange(p, vectors.Cols))
	return err
}

// with adds a sample of an unknown. With u = C(·, i), r = G(i) and d = C(i, i) + noise,
// C falls by uuᵀ/d and G by urᵀ/d, and the information on the drift grows by rrᵀ/d.
func (l *ledger) with(i int, noise float64) (Addition, error) {
	p, variance := l.system.P, max(l.variances[i], 0)
	gain, r, square := 1/(variance+noise), l.left.Row(i), max(l.squares[i], 0)
	seen := dense.New(l.seen.Rows+1, p)
	seen.RowRange(0, l.seen.Rows).CopyFrom(l.seen)
	dense.Axpy(seen.Row(l.seen.Rows), math.Sqrt(gain), r)
	drift, err := gram.NewDriftCovariance(seen)
	if err != nil {
		return Addition{}, err
	}
	pull, predictions := l.covariances.Row(i)[:p], l.covariances.Row(i)[p:]
	a, variances := l.trace-gain*square, make([]float64, len(predictions))
	for k, v := range predictions {
		variances[k] = max(l.predicted[k]-gain*v*v, 0)
	}
	for j := range p {
		e := drift.Root.Col(j)
		along := gain * dense.Dot(e, r)
		a += along * (along*square - 2*dense.Dot(e, pull))
		onPredictions := slices.Clone(predictions)
		dense.Scale(onPredictions, -along)
		for k, v := range e {
			a += v * dense.Dot(l.ofCells.Row(k), e)
			dense.Axpy(onPredictions, v, l.ofPredictions.Row(k))
		}
		for k, v := range onPredictions {
			variances[k] += v * v
		}
	}
	d := 0 - l.logDet - math.Log1p(variance/noise) - drift.LogDet
	return Addition{a / l.target.Total, l.criterionC(variances), d, drift.Missing, variances[:len(l.goal.Predictions)]}, nil
}

func (l *ledger) criterionC(variances []float64) (sum float64) {
	for k, v := range variances {
		if k < len(l.goal.Predictions) && l.goal.Predictions[k].Importance != nil {
			v *= *l.goal.Predictions[k].Importance
		}
		sum += v
	}
	return sum / l.target.Total
}

package gains

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/posterior"
)

// An Aim is some linear forms z of the unknowns. Their summed variance is what a State lowers.
type Aim struct {
	cross    dense.Matrix // the prior's cov(y, z), with the drift known
	drift    dense.Matrix // the derivative of z by the drift
	variance float64      // the prior's sum, likewise

	once   sync.Once
	square dense.Matrix // cross·crossᵀ, once it is needed
}

// weighted returns the aim Σ w·variance, for a weight on each cell and then on each
// coefficient of the drift.
func (b *Basis) weighted(weights []float64) *Aim {
	s := b.system
	kept := slices.DeleteFunc(gram.Range(0, len(weights)), func(i int) bool { return weights[i] == 0 })
	spread := dense.New(len(kept), s.N)
	a := &Aim{drift: dense.New(len(kept), s.P), variance: dense.Dot(s.Covariance.Diagonal(), weights[:s.M])}
	for k, i := range kept {
		root := math.Sqrt(weights[i])
		if i >= s.M {
			a.drift.Set(k, i-s.M, root)
			continue
		}
		dense.Axpy(spread.Row(k), root, b.spread.Row(i))
		dense.Axpy(a.drift.Row(k), root, s.Drift.Row(i))
	}
	a.cross = spread.Transposed()
	return a
}

// forms returns the aim Σ share·variance(cᵀ·unknowns), for vectors c over the cells
// and, optionally, the drift.
func (b *Basis) forms(ctx context.Context, forms [][]float64, shares []float64) (*Aim, error) {
	s := b.system
	constraints, variances, err := s.Observe(ctx, forms)
	if err != nil {
		return nil, err
	}
	roots := make([]float64, len(shares))
	for i, share := range shares {
		roots[i] = math.Sqrt(share)
	}
	constraints.ScaleCols(roots)
	return &Aim{cross: constraints.RowRange(0, s.N), drift: constraints.RowRange(s.N, s.N+s.P).Transposed(), variance: floats.Dot(variances, shares)}, nil
}

// An Aimer gives the aim of a criterion.
//
// A greatest variance, of a cell or of a pattern, is no sum. But it is at least any
// weighted mean of those variances, and equals the greatest such mean. Its aim is
// such a mean, which Lean moves towards what a design leaves worst known.
type Aimer struct {
	basis     *Basis
	target    *gram.Target
	criterion posterior.Criterion

	weights  []float64 // of the unknowns, unless there are forms
	forms    [][]float64
	shares   []float64    // of those
	patterns dense.Matrix // the worst at the last Lean
	leans    int
}

// NewAimer checks a goal against the basis's unknowns.
func (b *Basis) NewAimer(goal posterior.Goal, c posterior.Criterion) (*Aimer, error) {
	t, err := gram.TargetOf(b.system, goal.Weights, goal.Predictions)
	if err != nil {
		return nil, err
	}
	a, traits := &Aimer{basis: b, target: t, criterion: c, weights: slices.Clone(t.Weights)}, criteria.Of(c)
	switch {
	case traits.FollowsPredictions:
		a.forms, a.shares = t.Forms, slices.Repeat([]float64{1 / t.Total}, len(t.Forms))
	case traits.Peaked:
		for i, w := range a.weights {
			if a.weights[i] = 0; w > 0 && i < b.system.M {
				a.weights[i] = 1
			}
		}
		floats.Scale(1/max(floats.Sum(a.weights), 1), a.weights)
	case traits.Costly:
		floats.Scale(1/float64(floats.Count(func(w float64) bool { return w > 0 }, a.weights)), a.weights)
	default:
		floats.Scale(1/t.Total, a.weights)
	}
	return a, nil
}

// Aim returns the aim as it stands. It is nil for a log determinant.
func (a *Aimer) Aim(ctx context.Context) (*Aim, error) {
	switch {
	case criteria.Of(a.criterion).Logarithmic:
		return nil, nil
	case a.forms != nil:
		return a.basis.forms(ctx, a.forms, a.shares)
	}
	return a.basis.weighted(a.weights), nil
}

// Lean moves the aim of a greatest variance towards the worst of a posterior that
// identifies the drift, by less each time, and returns that variance.
func (a *Aimer) Lean(ctx context.Context, post *posterior.Posterior) (float64, error) {
	a.leans++
	if !criteria.Of(a.criterion).Peaked {
		return a.leanOnPatterns(ctx, post)
	}
	score, err := post.Score(ctx)
	if err != nil || score.MaxVariance <= 0 {
		return 0, err
	}
	const negligible = 1e-6 // of an even share, which a cell keeps so that it can return
	power := 6 / math.Sqrt(float64(a.leans))
	for i, v := range score.Variance {
		if a.weights[i] > 0 {
			a.weights[i] = max(a.weights[i]*math.Pow(v/score.MaxVariance, power), negligible/float64(len(a.weights)))
		}
	}
	floats.Scale(1/floats.Sum(a.weights), a.weights)
	return score.MaxVariance, nil
}

// leanOnPatterns finds the leading eigenvectors of W^½·Γ_post·W^½ by subspace iteration.
func (a *Aimer) leanOnPatterns(ctx context.Context, post *posterior.Posterior) (float64, error) {
	const block, sharpness = 2 * gram.Batch, 6
	roots, steps := a.target.Roots, 4
	if a.patterns.Rows == 0 {
		a.patterns, steps = dense.New(len(roots), min(block, len(roots))), 10
		gram.Signs(a.patterns, seed.Stream(0, "patterns", 0))
	}
	var basis dense.Matrix
	for range steps {
		dense.Orthonormalize(a.patterns, 0)
		basis = a.patterns.Clone()
		a.patterns.ScaleRows(roots)
		if err := cmp.Or(ctx.Err(), post.Apply(a.patterns.Mat(), a.patterns.Mat())); err != nil {
			return 0, err
		}
		a.patterns.ScaleRows(roots)
	}
	values, rotation, err := dense.SymEigen(dense.Mul(dense.T, dense.N, basis, a.patterns))
	if err != nil || values[0] <= 0 {
		return 0, err
	}
	vectors := dense.Mul(dense.N, dense.N, basis, rotation)
	vectors.ScaleRows(roots)
	var shares []float64
	for k, v := range values {
		if share := math.Pow(max(v, 0)/values[0], sharpness); share > 1e-4 {
			a.forms, shares = append(a.forms, vectors.Col(k)), append(shares, share)
		}
	}
	step := 2 / float64(a.leans+1)
	floats.Scale(1-step, a.shares)
	floats.Scale(step/floats.Sum(shares), shares)
	a.shares = append(a.shares, shares...)
	return values[0], nil
}

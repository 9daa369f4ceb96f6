package posterior

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/num/lanczos"
	"github.com/oed/oed/internal/sys/pages"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// hugeEigenvalue is where rounding begins to swallow the modes near 1.
	hugeEigenvalue = 1e12
	// wholeSpectrum is the most measurements for which an exact posterior reports
	// every eigenvalue, and leadingSpectrum how many it reports beyond that.
	wholeSpectrum   = 600
	leadingSpectrum = 200
)

// Score computes the criteria with their errors, and the variance of each cell.
// That takes a product with Γ for each mode, and some dozens more. The result is
// kept, and later calls share its slices.
func (p *Posterior) Score(ctx context.Context) (Score, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.score == nil {
		s, err := p.evaluate(ctx)
		if err != nil {
			return Score{}, err
		}
		p.score = &s
	}
	return *p.score, nil
}

// Value computes one criterion, without its error.
func (p *Posterior) Value(ctx context.Context, c Criterion) (Value, error) {
	p.mu.Lock()
	known := p.score
	p.mu.Unlock()
	v := Value{MissingDrift: p.drift.Missing}
	switch {
	case !criteria.Known(c):
		return v, criteria.Check(c)
	case known != nil && v.MissingDrift == 0:
		v.Criterion = known.Criteria.Of(c)
	case c == A || c == G:
		variances, err := p.variances(ctx)
		if err != nil {
			return v, err
		}
		if v.Criterion = p.meanVariance(variances); c == G {
			_, v.Criterion = p.peak(variances)
		}
	case c == C:
		forms, err := p.observe(ctx, p.target.Forms)
		if err != nil {
			return v, err
		}
		v.Criterion = floats.Sum(forms.after) / p.target.Total
	case c == D:
		v.Criterion = p.entropy()
	default:
		worst, err := p.worstDirection(ctx, false)
		if err != nil {
			return v, err
		}
		v.Criterion = worst.Value
	}
	return v, nil
}

func (p *Posterior) evaluate(ctx context.Context) (Score, error) {
	s := Score{
		Measurements: p.measurements, Rank: min(p.root.Cols, p.system.M),
		MissingDrift: p.drift.Missing, Warnings: slices.Clone(p.warnings),
	}
	forms, err := p.observe(ctx, p.target.Forms)
	if err != nil {
		return s, err
	}
	if s.Predictions, err = p.scorePredictions(ctx, forms); err != nil {
		return s, err
	}
	if s.MissingDrift > 0 {
		inf := math.Inf(1)
		s.Criteria, s.DriftVariance, s.MeanVariance, s.MaxVariance = Criteria{inf, inf, inf, inf, inf}, inf, inf, inf
		err = p.scoreSpectrum(&s)
		return s, err
	}
	s.Criteria.C, s.Criteria.D = floats.Sum(forms.after)/p.target.Total, p.entropy()
	// The first task's products are narrow and in series, so the others fill the cores.
	var (
		worst *lanczos.Iteration
		near  preconditioner
	)
	withVector := p.truncated != nil || p.compressed
	tasks := []func() error{
		func() (err error) { worst, err = p.worstDirection(ctx, withVector); return err },
		func() error { return p.scoreSpectrum(&s) },
		func() error { return p.scoreField(ctx, &s) },
		func() (err error) { near, err = p.preconditioner(ctx); return err },
	}
	if err = par.Limited(ctx, len(tasks), p.system.Workers(), func(i int) error { return tasks[i]() }); err != nil {
		return s, err
	}
	if s.Criteria.E = worst.Value; withVector {
		p.worst = worst.Eigenvector()
	}
	if p.truncated != nil {
		s.Error, err = p.truncationError(ctx, &s, forms.constraints, near)
	}
	e, c := s.Error, s.Criteria
	s.Error = Criteria{A: p.widened(e.A, c.A), C: p.widened(e.C, c.C), D: e.D, E: p.widened(e.E+worst.Residual, c.E), G: p.widened(e.G, c.G)}
	return s, err
}

// scorePredictions is given the target's forms.
func (p *Posterior) scorePredictions(ctx context.Context, forms observed) (scores []PredictionScore, err error) {
	if p.target.Unweighted != nil {
		if forms, err = p.observe(ctx, p.target.Unweighted); err != nil {
			return nil, err
		}
	}
	for i, prediction := range p.goal.Predictions {
		if scores = append(scores, PredictionScore{prediction.Name, forms.before[i], forms.after[i]}); p.drift.Missing > 0 {
			scores[i].Variance = math.Inf(1)
		}
	}
	return scores, nil
}

func (p *Posterior) entropy() float64 { return 0 - p.logDet - p.drift.LogDet }

// variances returns the diagonal of Γ_post.
func (p *Posterior) variances(ctx context.Context) ([]float64, error) {
	s := p.system
	// G·S^-½, with G = X − ΓHᵀ·RRᵀ·HX.
	spread := dense.New(s.M, s.P)
	if s.P > 0 {
		s.Spread(spread, dense.Mul(dense.N, dense.N, p.root, dense.Mul(dense.N, dense.N, p.seenDrift, p.drift.Root)))
		dense.Gemm(dense.N, dense.N, 1, s.Drift, p.drift.Root, -1, spread)
	}
	explained := p.explained
	if explained == nil {
		var err error
		if explained, err = s.SquaredRows(ctx, "variance", p.root); err != nil {
			return nil, err
		}
	}
	variances := append(pages.Make[float64](p.Len())[:0], s.Covariance.Diagonal()...)
	for i, before := range variances {
		drift := 0.0
		for _, v := range spread.Row(i) {
			drift += v * v
		}
		variances[i] = max(before-explained[i], 0) + drift
	}
	for i := range s.P {
		variances = append(variances, dense.Dot(p.drift.Root.Row(i), p.drift.Root.Row(i)))
	}
	return variances, nil
}

func (p *Posterior) meanVariance(variances []float64) float64 {
	return dense.Dot(variances, p.target.Weights) / p.target.Total
}

// peak returns the cell of positive weight that has the largest variance, and G.
func (p *Posterior) peak(variances []float64) (cell int, largest float64) {
	for i, v := range variances[:p.system.M] {
		if p.target.Weights[i] > 0 && v > largest {
			cell, largest = i, v
		}
	}
	return cell, largest
}

// scoreField fills in A, G and what else follows from the variances.
func (p *Posterior) scoreField(ctx context.Context, s *Score) error {
	variances, err := p.variances(ctx)
	if err != nil {
		return err
	}
	m, cells := p.system.M, 0
	s.Criteria.A, s.Variance, s.DriftVariance = p.meanVariance(variances), variances[:m:m], floats.Sum(variances[m:])
	for i, v := range s.Variance {
		if p.target.Weights[i] > 0 {
			s.MeanVariance += v
			cells++
		}
	}
	s.MeanVariance /= float64(max(cells, 1))
	_, s.MaxVariance = p.peak(variances)
	s.Criteria.G = s.MaxVariance
	return nil
}

// worstDirection converges on E, somewhat further than the modes deserve.
func (p *Posterior) worstDirection(ctx context.Context, withVector bool) (*lanczos.Iteration, error) {
	tolerance := 1e-6
	switch {
	case p.truncated == nil || p.options.Exact:
	case p.truncated.guide != nil: // its own iteration has told the leading directions apart
		tolerance = rankTolerance
	case p.truncated.coarse:
		tolerance = 1e-3
	default:
		tolerance = 1e-4
	}
	if p.options.Tolerance > 0 {
		tolerance = min(tolerance, p.options.Tolerance/10)
	}
	start, err := p.worstGuess(ctx)
	if err != nil {
		return nil, err
	}
	runs := []lanczos.Iteration{{KeepBasis: withVector}}
	runs[0].Start(start)
	return &runs[0], p.system.Largest(ctx, p.target, p.solve, runs, func(int) bool { return runs[0].Converged(tolerance) })
}

// scoreSpectrum fills in the eigenvalues.
func (p *Posterior) scoreSpectrum(s *Score) (err error) {
	if s.Eigenvalues = p.values; p.truncated == nil && p.gram.Rows > 0 {
		s.Eigenvalues, err = dense.SymValues(p.gram.Clone())
	}
	s.Eigenvalues = s.Eigenvalues[:min(above(s.Eigenvalues, 0), s.Rank)]
	if len(s.Eigenvalues) > 0 && s.Eigenvalues[0] > hugeEigenvalue {
		s.Warnings = append(s.Warnings, fmt.Sprintf(
			"the noise is very small beside the signal, whose variance is up to %.2g times as large, so rounding may cost more digits than the errors say", s.Eigenvalues[0]))
	}
	return err
}

// leadingValues approximates the largest eigenvalues of k by a sketch of it.
func leadingValues(k dense.Matrix, randomSeed uint64) ([]float64, error) {
	random := dense.New(k.Rows, 3*leadingSpectrum/2)
	gram.Signs(random, seed.Stream(randomSeed, "spectrum", 0))
	basis := dense.Mul(dense.N, dense.N, k, random)
	dense.Orthonormalize(basis, 0)
	approximation, err := gram.NewNystrom(basis, dense.Mul(dense.N, dense.N, k, basis))
	if err != nil {
		return nil, err
	}
	values, err := approximation.Values()
	return values[:min(len(values), leadingSpectrum)], err
}

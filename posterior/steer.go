package posterior

import (
	"context"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
)

const (
	// faithful is the most signal that the modes of a guide may miss on the user's
	// grid, as a multiple of what they miss on its own.
	faithful = 1.5
	// wellSeen is the eigenvalue from which weighing a mode by λ/(1 + λ) gains next
	// to nothing over conditioning on it as one datum.
	wellSeen = 30
	// guidedRatio is the most measurements for each mode at which a guide's whole K is cheap.
	guidedRatio = 16
)

// A guide is the same posterior on a coarse grid. It says where to look, and no
// number of it is reported.
type guide struct {
	*Posterior
	coarse *gram.Coarse
}

// newGuide returns nil where no grid that resolves so many modes is much cheaper.
func (p *Posterior) newGuide(ctx context.Context, modes int) (*guide, error) {
	c, err := p.system.Coarse(ctx, modes)
	if c == nil || err != nil {
		return nil, err
	}
	return &guide{&Posterior{system: c.System, target: c.Target(p.target), options: p.options, measuredDrift: c.MeasuredDrift()}, c}, nil
}

// keepRank takes the modes from a guide's sketch if those serve, and else from its own.
func (p *Posterior) keepRank(ctx context.Context, size int) error {
	if size < p.system.N && !p.options.SinglePass {
		if kept, err := p.keepGuided(ctx, size); kept || err != nil {
			return err
		}
	}
	p.swept = gram.Double
	return p.keepSketched(ctx, size)
}

// keepGuided sweeps over the combinations of the data that a guide keeps.
func (p *Posterior) keepGuided(ctx context.Context, size int) (bool, error) {
	g, err := p.newGuide(ctx, size)
	if g == nil || err != nil {
		return false, err
	}
	if err = g.keepSketched(ctx, size); err != nil || g.root.Cols < p.options.Rank {
		return false, err
	}
	if g.values[g.root.Cols-1] > wellSeen {
		p.swept = p.allowed
	}
	sweep, images, err := p.sweep(func() (*gram.Sweep, dense.Matrix, error) { return p.system.SweepBasis(ctx, g.root, p.swept) })
	if sweep == nil || err != nil {
		return false, err
	}
	a, err := gram.NewNystrom(sweep.Root, images)
	if err != nil || a.Rank() < p.options.Rank {
		return false, err
	}
	probes := new(tailProbes)
	if ok, err := g.serves(ctx, p, a, probes); !ok || err != nil {
		return false, err
	}
	if err = p.truncate(a, dense.Matrix{}, nil); err != nil {
		return false, err
	}
	u := p.update
	u.truncated.probes = *probes
	if len(u.values) == a.Rank() && u.values[a.Rank()-1] > wellSeen {
		u.root, u.explained, u.truncated.rotation = sweep.Root, sweep.Explained, dense.Mul(dense.T, dense.N, a.Factor, sweep.Root)
		u.truncated.guide = g
	}
	return true, p.adopt(u)
}

// serves reports whether the approximation a from the guide's modes misses as little
// of p's signal as the guide foretold. Where it does not, the data see detail that
// the coarse grid lacks.
func (g *guide) serves(ctx context.Context, p *Posterior, a *gram.Nystrom, probes *tailProbes) (bool, error) {
	var own tailProbes
	if err := own.draw(ctx, g.Posterior, g.truncated.approximation, roughProbes); err != nil {
		return false, err
	}
	if err := probes.draw(ctx, p, a, roughProbes); err != nil {
		return false, err
	}
	t := g.truncated
	kept, err := gram.NewNystrom(g.root, dense.Mul(dense.N, dense.N, t.approximation.Factor, t.rotation))
	if err != nil {
		return false, err
	}
	return probes.missed(a) <= faithful*own.missed(kept), nil
}

// worstGuess returns a guide's worst direction on the cells, or else a random one.
func (p *Posterior) worstGuess(ctx context.Context) ([]float64, error) {
	if p.truncated == nil || p.truncated.guide == nil || p.truncated.guide.drift.Missing > 0 {
		return p.target.RandomStart(), nil
	}
	g := p.truncated.guide
	worst, err := g.worstDirection(ctx, true)
	if err != nil {
		return nil, err
	}
	return g.coarse.Refine(worst.Eigenvector(), g.target, p.target), nil
}

// A preconditioner approximates (I + K)⁻¹.
type preconditioner struct {
	apply  func(dense.Matrix)
	guided bool
}

// shortfall returns the factor by which it may fall short of that.
func (c preconditioner) shortfall() float64 {
	if c.guided {
		return 2
	}
	return 1
}

// preconditioner returns that of the sketch, if there is one, which never falls short. A
// guide's own knows the modes left out as well, so that one step goes further than many.
func (p *Posterior) preconditioner(ctx context.Context) (preconditioner, error) {
	t, n := p.truncated, p.system.N
	if t == nil {
		return preconditioner{}, nil
	}
	own := preconditioner{t.approximation.Precondition, false}
	if t.guide == nil || n > guidedRatio*p.root.Cols || n > manyMeasurements || 16*float64(n*n) > memory.Limit()/4 {
		return own, nil
	}
	l, err := t.guide.system.Matrix(ctx)
	if err != nil || !gram.TryShifted(l, 0) {
		return own, err
	}
	return preconditioner{func(x dense.Matrix) { dense.SolveCholesky(l, x) }, true}, nil
}

// needsEveryMode reports whether a guide shows that no sketch would meet the tolerance
// sooner than keeping every mode. A finer grid only has more modes.
func (p *Posterior) needsEveryMode(ctx context.Context) (bool, error) {
	if p.options.Tolerance == 0 || p.system.N > manyMeasurements || !p.exactIsCheaper(float64(p.system.N)) {
		return false, nil
	}
	g, err := p.newGuide(ctx, firstSketch)
	if g == nil || err != nil {
		return false, err
	}
	a, _, err := g.approximate(ctx, g.system.Sketch(p.options.Seed), firstSketch)
	if err != nil {
		return false, err
	}
	values, err := a.Values()
	return err == nil && above(values, 10*entropySlack*p.options.Tolerance) == firstSketch &&
		p.exactIsCheaper(neededGrowth(values, firstSketch, p.options)*firstSketch/2), err
}

// keepSwept is keepAll in one product with Γ for each measurement, variances included.
// It reports false where rounding forbids that.
func (p *Posterior) keepSwept(ctx context.Context) (bool, error) {
	p.swept = p.allowed
	sweep, k, err := p.sweep(func() (*gram.Sweep, dense.Matrix, error) { return p.system.SweepAll(ctx, p.swept) })
	if sweep == nil || err != nil {
		return false, err
	}
	u := update{root: sweep.Root, explained: sweep.Explained, logDet: -gram.LogDet(sweep.Root), gram: k}
	if k.Rows > wholeSpectrum {
		u.gram = dense.Matrix{}
		if u.values, err = leadingValues(k, p.options.Seed); err != nil {
			return false, err
		}
	}
	return true, p.adopt(u)
}

// sweep runs a sweep again in double precision if it gives up in single.
func (p *Posterior) sweep(run func() (*gram.Sweep, dense.Matrix, error)) (*gram.Sweep, dense.Matrix, error) {
	sweep, images, err := run()
	if sweep == nil && err == nil && p.swept == gram.Single {
		p.swept = gram.Double
		return run()
	}
	return sweep, images, err
}

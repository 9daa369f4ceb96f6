package posterior

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/memory"
)

const (
	// firstSketch is the size from which a sketch grows.
	firstSketch = 128
	// fewMeasurements are cheaper to treat exactly than to sketch and check.
	fewMeasurements = 512
	// manyMeasurements make K too large to form unless nothing else will do.
	manyMeasurements = 4096
	// exactRatio is the most measurements for each mode at which keeping every
	// mode is still the cheaper way.
	exactRatio = 2.5
)

// build chooses the modes as the options ask.
func (p *Posterior) build(ctx context.Context) error {
	o, n := p.options, p.system.N
	switch {
	case n == 0:
		return p.keepAll(ctx)
	case o.Rank > 0:
		return p.keepRank(ctx, min(o.Rank, n)+min(o.Oversampling, n))
	case o.Exact && n > manyMeasurements && n > 2*p.system.FullSketch():
		return p.keepSketched(ctx, p.system.FullSketch())
	case o.Exact, o.Tolerance > 0 && n <= fewMeasurements:
		return p.keepAll(ctx)
	}
	switch every, err := p.needsEveryMode(ctx); {
	case err != nil:
		return err
	case every:
		return p.keepAll(ctx)
	}
	return p.grow(ctx)
}

// keepAll makes the exact update R = L⁻ᵀ, from LLᵀ = I + K.
func (p *Posterior) keepAll(ctx context.Context) error {
	if p.system.SweepPays() {
		if kept, err := p.keepSwept(ctx); kept || err != nil {
			return err
		}
	}
	l, err := p.system.Matrix(ctx)
	if err != nil {
		return err
	}
	// A large K is factored in place, so its spectrum cannot wait.
	var u update
	if l.Rows <= wholeSpectrum {
		u.gram = l.Clone()
	} else if u.values, err = leadingValues(l, p.options.Seed); err != nil {
		return err
	}
	var jitter float64
	for !gram.TryShifted(l, jitter) {
		if jitter, err = gram.MoreJitter(jitter); err != nil {
			return err
		}
		if l, err = p.system.Matrix(ctx); err != nil {
			return err
		}
	}
	if jitter > 0 {
		u.warnings = []string{fmt.Sprintf(
			"the noise is lost in rounding beside the signal, and was raised to %.1g of it: the criteria are not reliable", math.Sqrt(jitter))}
	}
	if err = ctx.Err(); err != nil {
		return err
	}
	u.root, u.logDet = l, gram.LogDet(l)
	dense.InvertLower(l)
	gram.TransposeLower(l)
	return p.adopt(u)
}

// keepSketched truncates one sketch of the given size.
func (p *Posterior) keepSketched(ctx context.Context, size int) error {
	approximation, k, err := p.approximate(ctx, p.system.Sketch(p.options.Seed), size)
	if err != nil {
		return err
	}
	return p.truncate(approximation, k, nil)
}

// approximate grows a sketch to size. One that would reach n columns gives way to
// the identity, and then K is returned too.
func (p *Posterior) approximate(ctx context.Context, sketch *gram.Sketch, size int) (a *gram.Nystrom, k dense.Matrix, err error) {
	if size = min(size, p.system.FullSketch()); size < p.system.N {
		if err = sketch.Grow(ctx, size); err == nil {
			a, err = sketch.Nystrom()
		}
		return a, k, err
	}
	if err = memory.Check("engine", fmt.Sprintf("finding all modes of %d measurements", size), p.system.SketchBytes(size)); err != nil {
		return nil, k, err
	}
	if k, err = p.system.Matrix(ctx); err == nil {
		a, err = gram.NewNystrom(dense.Identity(size), k)
	}
	return a, k, err
}

// grow enlarges a sketch until the tolerance or the cutoff is met.
func (p *Posterior) grow(ctx context.Context) error {
	o, limit := p.options, p.system.AffordableSketch(cmp.Or(p.options.MaxRank, p.system.N), 0)
	sketch, probes := p.system.Sketch(o.Seed), new(tailProbes)
	for size := min(firstSketch, limit); ; {
		approximation, k, err := p.approximate(ctx, sketch, size)
		if err != nil {
			return err
		}
		values, err := approximation.Values()
		if err != nil {
			return err
		}
		var met bool
		if o.Cutoff > 0 {
			kept := above(values, o.Cutoff) // the later half of a sketch's values are too low
			if met = size == p.system.FullSketch() || kept+max(o.Oversampling, kept) <= size; met || size == limit {
				err = p.truncate(approximation, k, nil)
			}
		} else if size == limit || above(values, 10*entropySlack*o.Tolerance) < size { // or else D is surely off
			met, err = p.tryTolerance(ctx, approximation, probes, size == limit)
		}
		if err != nil || met {
			return err
		}
		// A guess from few modes may be far out, which is safe to risk only on a small K.
		growth := neededGrowth(values, size, o)
		next := (int(min(max(growth, 1.4), 4)*float64(size)) + gram.Batch) / gram.Batch * gram.Batch
		if o.Tolerance > 0 && (p.exactIsCheaper(float64(next)) || p.system.N <= manyMeasurements && p.exactIsCheaper(growth*float64(size)/2)) {
			return p.keepAll(ctx)
		}
		if size == limit {
			p.warn(fmt.Sprintf("the computation stopped at its limit of %d patterns of the field, short of the accuracy asked for: see the errors", p.root.Cols))
			return nil
		}
		size = min(next, limit)
	}
}

// exactIsCheaper compares keeping every mode with a sketch of the given size.
func (p *Posterior) exactIsCheaper(size float64) bool {
	n, most := float64(p.system.N), p.options.MaxRank
	return exactRatio*min(size, float64(p.system.FullSketch())) >= n && (most == 0 || most >= p.system.N) && 8*n*n < 0.7*memory.Limit()
}

// neededGrowth extrapolates the spectrum as a power law, to the multiple of size at
// which it would be small enough. The last values of a sketch are too low to go by.
func neededGrowth(values []float64, size int, o Options) float64 {
	enough, from, to := cmp.Or(o.Cutoff, 10*o.Tolerance), size/4, size*2/3
	if to >= len(values) || values[to] <= 0 || values[from] <= values[to] {
		return 2
	}
	decay := math.Log(values[from]/values[to]) / math.Log(float64(to+1)/float64(from+1))
	return math.Pow(values[to]/enough, 1/decay)
}

// above counts the descending values that exceed a level.
func above(values []float64, level float64) int {
	if i := slices.IndexFunc(values, func(v float64) bool { return v <= level }); i >= 0 {
		return i
	}
	return len(values)
}

// tryTolerance adopts a sketch if it may be good enough or is the last, and
// reports whether it meets the tolerance. D is the cheapest to check, so it is first.
func (p *Posterior) tryTolerance(ctx context.Context, a *gram.Nystrom, probes *tailProbes, last bool) (bool, error) {
	tolerance := p.options.Tolerance
	rest, err := probes.measure(ctx, p, a, tolerantProbes)
	if err != nil || (rest.uncertainty() > entropySlack*tolerance && !last) {
		return false, err
	}
	if err = p.truncate(a, dense.Matrix{}, &rest); err != nil {
		return false, err
	}
	s, err := p.Score(ctx)
	if err != nil {
		return false, err
	}
	if s.MissingDrift > 0 {
		// The modes may be too few, or the measurements.
		all, err := gram.NewDriftCovariance(p.measuredDrift)
		return all.Missing > 0, err
	}
	return s.Error.A <= tolerance*s.Criteria.A && s.Error.C <= tolerance*s.Criteria.C &&
		s.Error.D <= entropySlack*tolerance && s.Error.E <= tolerance*s.Criteria.E, nil
}

// A truncation is what an update by some of the modes keeps for its error estimate.
type truncation struct {
	approximation *gram.Nystrom
	rotation      dense.Matrix // R = C·rotation, and KR = F·rotation
	tail          *tail        // what the sketch misses, if logDet accounts for it
	coarse        bool         // modes above 1 are left out
	probes        tailProbes   // if they are drawn already
	guide         *guide       // if it chose the modes, and they leave much out
}

// truncate adopts the update R = C·D^½ by the modes that the options keep.
func (p *Posterior) truncate(a *gram.Nystrom, k dense.Matrix, rest *tail) error {
	o := p.options
	values, rotation, err := a.Modes(o.SinglePass)
	if err != nil {
		return err
	}
	kept := above(values, o.Cutoff)
	if o.Rank > 0 {
		kept = min(kept, o.Rank)
	}
	t := &truncation{approximation: a, rotation: rotation.ColRange(0, kept), tail: rest}
	u, scale := update{values: values[:kept], gram: k, truncated: t}, make([]float64, kept)
	for i, v := range u.values {
		scale[i] = math.Sqrt(v / (1 + v))
		u.logDet += math.Log1p(v)
	}
	t.rotation.ScaleCols(scale)
	u.root = dense.Mul(dense.N, dense.N, a.Coefficients, t.rotation)
	if rest != nil {
		u.logDet = a.LogDet() + rest.estimate()
	}
	if kept == o.Rank && kept < min(p.system.N, p.system.M) && values[kept-1] > 1 {
		t.coarse = true
		u.warnings = []string{fmt.Sprintf(
			"a rank of %d leaves out patterns of the field that the data see well, with a signal of up to %.3g times the noise in variance: raise engine.rank, or use engine.tolerance",
			kept, values[kept-1])}
	}
	return p.adopt(u)
}

func (p *Posterior) warn(warning string) {
	p.warnings = append(p.warnings, warning)
	if p.score != nil {
		p.score.Warnings = append(p.score.Warnings, warning)
	}
}

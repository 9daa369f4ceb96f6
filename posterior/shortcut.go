package posterior

import (
	"context"
	"math"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// leastShortcut is the tightest tolerance that shortcuts stand a chance of meeting.
	leastShortcut = 1e-4
	// rankTolerance stands for the tolerance where the rank is fixed.
	rankTolerance = 3e-3
	// shortcutShare is the part of the tolerance that they may use up if modes are left out too.
	shortcutShare = 0.25
	// compression is the accuracy of a compressed Jacobian for each unit of tolerance, up to
	// a signal of strongSignal times the noise. It is finer in proportion from there.
	compression, strongSignal = 0.1, 20
	// roundedModes are enough for single precision to repay its audit.
	roundedModes = 128
)

// A slack is the error that shortcuts add: relative in any variance, and absolute in D.
type slack struct{ variance, entropy float64 }

// widen adds the slack to the errors of some criteria.
func (s slack) widen(e, c Criteria) Criteria {
	return Criteria{A: e.A + s.variance*c.A, C: e.C + s.variance*c.C, D: e.D + s.entropy, E: e.E + s.variance*c.E, G: e.G + s.variance*c.G}
}

// byShortcuts returns the posterior by a compressed Jacobian or in single precision. It is
// nil if neither applies, or if an audit with the exact operators finds them too far off.
func (p *Posterior) byShortcuts(ctx context.Context) (*Posterior, error) {
	o, n := p.options, p.system.N
	tolerance, modes := min(o.Tolerance, defaultTolerance), n
	if o.Rank > 0 && o.Rank < n {
		tolerance, modes = rankTolerance, o.Rank
	}
	if tolerance < leastShortcut || p.system.M < gram.SweepCells || o.Tolerance > 0 && n <= fewMeasurements {
		return nil, nil
	}
	quick := &Posterior{measurements: p.measurements, goal: p.goal, target: p.target, options: o, measuredDrift: p.measuredDrift}
	compressed, err := p.compress(ctx, tolerance)
	if err != nil {
		return nil, err
	}
	if quick.system = p.system; compressed != nil {
		quick.system, quick.compressed, quick.options.Tolerance = compressed, true, (1-shortcutShare)*o.Tolerance
	}
	if compressed != nil || modes >= roundedModes {
		quick.allowed = p.system.Quickest()
	}
	if compressed == nil && quick.allowed == gram.Double {
		return nil, nil
	}
	switch err = quick.build(ctx); {
	case compressed == nil && quick.swept == gram.Double: // none was taken after all
		return quick, err
	case err != nil || quick.drift.Missing > 0: // the exact operators have the last word
		return nil, ctx.Err()
	}
	if _, err = quick.Score(ctx); err != nil {
		return nil, ctx.Err()
	}
	found, err := quick.audit(ctx, p.system)
	if quick.truncated != nil {
		tolerance *= shortcutShare
	}
	if err != nil || !(found.variance <= tolerance && found.entropy <= entropySlack*tolerance) {
		return nil, err
	}
	quick.score.Error = found.widen(quick.score.Error, quick.score.Criteria)
	return quick, nil
}

// compress returns the system with a compressed Jacobian, or nil. A tolerance holds the
// faintest modes too, which lie the further below the others the less noise there is.
func (p *Posterior) compress(ctx context.Context, tolerance float64) (*gram.System, error) {
	const probes = 3
	accuracy := compression * tolerance
	if p.options.Tolerance > 0 {
		random := dense.New(p.system.N, probes)
		gram.Signs(random, seed.Stream(p.options.Seed, "signal", 0))
		traces, err := p.system.Residuals(ctx, nil, random)
		if err != nil {
			return nil, err
		}
		if signal := math.Sqrt(stat.Mean(traces, nil) / float64(p.system.N)); signal > strongSignal {
			accuracy *= strongSignal / signal
		}
	}
	return p.system.Compressed(ctx, accuracy)
}

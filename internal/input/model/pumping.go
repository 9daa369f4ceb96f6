package model

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/input/catalog"
)

// warnOfTests looks at the readings of pumping tests for slips of sign and of unit.
func warnOfTests(s Setting, warn func(format string, args ...any)) {
	p := s.Physics
	if p.Storage >= 1 && s.InPlan() {
		warn("physics.storage is %g, and no storativity reaches 1; a confined aquifer's is near 1e-4, an unconfined one's near 0.1", p.Storage)
	}
	var all []catalog.Measurement
	for _, pool := range s.Pools {
		all = append(all, pool.Measurements...)
		if sum := signedSum(pool, p.Rate); sum < 0 {
			warn("the measured values mostly have the opposite sign to the rate; drawdown is positive where water is pumped out, so a change of head needs its sign turned")
		}
	}
	if !p.Transient() || all == nil {
		return
	}
	listed := func(m catalog.Measurement) bool { return slices.Contains(p.Times, m.Time) }
	if len(p.Times) > 0 && !slices.ContainsFunc(all, listed) {
		warn("physics.times has no effect: every measurement has its own time")
	}
	last := slices.MaxFunc(all, func(a, b catalog.Measurement) int { return cmp.Compare(a.Time, b.Time) }).Time
	// Drawdown is a hundredth of Q/4πT at u = r²S/4Tt = 3.
	reach := math.Sqrt(12 * math.Exp(stat.Mean(s.Mean(), nil)) * last / p.Storage)
	if spacing := s.grid().Spacing(); reach < slices.Min(spacing[:s.Domain.Dim()]) {
		warn("by the last reading, at time %g, drawdown has spread about %.2g, less than a cell; are the times, the storage and prior.mean in the same units?", last, reach)
	}
}

// signedSum adds up a pool's measured values for a positive rate.
func signedSum(pool *catalog.Pool, rate float64) (sum float64) {
	for _, m := range pool.Measurements {
		if !math.IsNaN(m.Value) {
			sum += m.Value / cmp.Or(m.Rate, rate)
		}
	}
	return sum
}

// InPlan reports whether the domain is a map, seen from above.
func (s Setting) InPlan() bool {
	d := s.Scenario.Domain
	return s.Domain.Dim() == 2 && d.Vertical == "" && d.Section == nil && d.Surface == ""
}

package scenarios

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
)

// electrodes returns the most that the candidates or a layout have, or nil.
func (s *Scenario) electrodes() (most *catalog.Electrodes) {
	if s.candidates == nil {
		return nil
	}
	for _, c := range s.catalogs() {
		if e := c.Electrodes; e != nil && (most == nil || len(e.At) > len(most.At)) {
			most = e
		}
	}
	return most
}

// candidatesToCheck is the candidates' pool or, where that is every reading of some
// electrodes, one that stands for them: only a search or a ranking needs them all.
func (s *Scenario) candidatesToCheck() (*catalog.Pool, error) {
	switch {
	case s.candidates.Every == nil:
		return s.candidatePool(nil)
	case len(s.layouts) > 0 && s.spec.Design.Experiments == nil && s.spec.Noise == spec.Noise{}:
		return &catalog.Pool{}, nil // the electrodes serve layouts that have their own noise
	}
	return s.candidates.Sample(), nil
}

// completeMeter adds to the meter of a pool, if it has one, what the scenario knows of it.
func (s *Scenario) completeMeter(ctx context.Context, m *design.Meter, pool *catalog.Pool) error {
	if m == nil {
		return nil
	}
	spread, err := pool.Electrodes.Earth.Spread(ctx)
	if err != nil {
		return err
	}
	s.describeMeter(m)
	m.K = make([]float64, len(m.Readings))
	for i := range m.K {
		m.K[i] = spread.K(pool.Measurements[i].Reading)
	}
	if pool.Offered {
		m.Arrays = s.arrays(spread, m.Readings)
	}
	return nil
}

// describeMeter is the part of completeMeter that takes no work.
func (s *Scenario) describeMeter(m *design.Meter) {
	m.Channels, m.SpreadFile, m.AsListed = s.spec.Quadrupoles.Channels, s.spec.Quadrupoles.SpreadFile, s.candidates.Every == nil
}

// arrays returns what a design is measured against: each standard array at its usual
// extent and at wider ones, and the user's own list, if the candidates are that.
func (s *Scenario) arrays(spread *quadrupole.Spread, candidates []design.Reading) (arrays []design.Array) {
	all, q := len(spread.At), s.spec.Quadrupoles
	extents := []quadrupole.Extent{{}, {MaxA: all}, {MaxA: all, MaxN: all}}
	if q.Channels > 1 {
		extents = append(extents, quadrupole.Extent{MaxA: all, MaxN: q.Channels})
	}
	for _, array := range quadrupole.Arrays {
		a := design.Array{Name: string(array)}
		for _, extent := range extents {
			extent.MaxK = q.MaxK
			var readings []design.Reading
			for _, r := range spread.Array(array, extent) {
				readings = append(readings, design.Reading(r))
			}
			if !slices.ContainsFunc(a.Variants, func(v []design.Reading) bool { return slices.Equal(v, readings) }) {
				a.Variants = append(a.Variants, readings)
			}
		}
		arrays = append(arrays, a)
	}
	if s.candidates.Every == nil {
		arrays = append(arrays, design.Array{Variants: [][]design.Reading{candidates}})
	}
	return arrays
}

// ownNoise returns the standard deviation that a measurement brings along, given its value at the mean.
func ownNoise(m catalog.Measurement, value float64) (float64, error) {
	if m.Std > 0 {
		return m.Std, nil
	}
	if value == 0 {
		return 0, fault.Key("prior.mean", "the reading %s is 0 at the mean, so its relative error is too; give it a column std", m.Reading)
	}
	return m.Relative * math.Abs(value), nil
}

// candidatesToReview is the candidates' pool, or an empty one where electrodes only serve layouts.
func (s *Scenario) candidatesToReview(searches bool) (*catalog.Pool, error) {
	if s.candidates.Every != nil && !searches && len(s.layouts) > 0 {
		return &catalog.Pool{}, nil
	}
	return s.candidatePool(nil)
}

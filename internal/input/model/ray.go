package model

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/physics"
)

var ray = Model{
	Traits: spec.Traits{Name: "ray", Measures: spec.SitePairs, OnGrid: true},
	Words:  Words{Field: "slowness"},
	Linear: true, StraightRays: true, TravelTimes: true,
	Build: func(s Setting, pool *catalog.Pool) (physics.Model, error) {
		return physics.Rays(s.grid(), pool.Survey())
	},
	Describe: func(Setting) string { return "integrals of the field along straight rays" },
	Cost:     rayCost,
	Warn:     reviewRays,
}

func rayCost(s Setting, pool effort.Size) effort.Jacobian {
	entries := pool.Measurements * 1.5 * math.Pow(float64(s.Domain.Len()), 1/float64(s.Domain.Dim()))
	return effort.Jacobian{Build: 100 * entries * effort.PerEntry, Products: 4 * entries * effort.PerEntry, Bytes: 13 * entries}
}

func reviewRays(s Setting, warn func(format string, args ...any)) {
	p := s.Prior
	if std := math.Sqrt(p.Variance + p.Nugget); p.Mean.Value > 0 && std > p.Mean.Value/2 {
		warn("the prior's standard deviation, %.3g, is large beside its mean, %g, so slowness would often be negative; prior.variance is the square of the standard deviation", std, p.Mean.Value)
	}
	// Beyond these, slowness commonly differs by half between two places, and rays bend by tens of degrees.
	const mostSpread, mostRatio = 0.205, 1.5
	mean := s.Mean()
	least, most, spread := slices.Min(mean), slices.Max(mean), math.Sqrt(p.Variance+p.Nugget)/stat.Mean(mean, nil)
	const advice = "so straight rays are doubtful; for travel times, the model eikonal bends them"
	switch {
	case least <= 0:
	case most > mostRatio*least:
		warn("the prior's mean slowness differs by a factor of %.2g from place to place, "+advice, most/least)
	case spread > mostSpread:
		warn("under the prior, slowness varies by %.0f%% of its mean (one standard deviation), "+advice, 100*spread)
	}
}

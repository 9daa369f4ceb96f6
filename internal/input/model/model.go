// Package model is the table of the physics that a scenario can name.
//
// Each model is a file of this package and an entry of the table. All other code
// asks a model for its traits, or calls its functions, and never compares its name.
package model

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// table lists the models, in the order of the manual.
var table = []Model{
	ray,
	darcy,
	firstArrivals,
	resistivity,
	point,
	matrix,
}

// A Model is all that the program knows of one kind of physics.
type Model struct {
	spec.Traits
	Words

	// Linear says that measurements are proportional to the field.
	Linear bool
	// StraightRays says that each measurement is drawn as a line between its sites.
	StraightRays bool
	// BentRays, if not nil, returns the rays of some of the pairs through a field, to draw.
	BentRays func(ctx context.Context, g *prior.Grid, s *ground.Surface, pairs [][2]prior.Point, field []float64) ([][]prior.Point, error)
	// Sounds says that the last axis is the vertical, and that reports tell how deep a survey informs.
	Sounds bool
	// TravelTimes says that layouts and data are also written as a pyGIMLi survey.
	TravelTimes bool

	// Build returns the forward model of a pool that has measurements. It checks
	// the settings, and leaves heavy work to Linearize.
	Build func(Setting, *catalog.Pool) (physics.Model, error)
	// Describe says what is measured, for the assumptions of a report.
	Describe func(Setting) string
	// Cost estimates one linearization of a pool.
	Cost func(Setting, effort.Size) effort.Jacobian
	// Warn tells of settings and sites that are allowed and seldom meant, as a
	// scenario is loaded. It may be nil.
	Warn func(s Setting, warn func(format string, args ...any))
	// ReviewPool is Warn for what takes some work, on the candidates and on each
	// layout. Every command runs it, so it must be cheap beside a run. It may be nil.
	ReviewPool func(ctx context.Context, s Setting, pool *catalog.Pool, warn func(format string, args ...any)) error
}

// A Setting is what a model may know of its scenario.
type Setting struct {
	*spec.Scenario
	Has        func(key string) bool // whether the user gave a key
	Pools      []*catalog.Pool       // for Warn: those of the candidates and the layouts that have measurements
	Domain     prior.Domain
	Surface    *ground.Surface     // what the grid hangs from, or nil
	Mean       func() []float64    // makes the prior mean
	Jacobian   *unknowns.Jacobian  // where the measurements are its rows
	Electrodes *catalog.Electrodes // the most that a pool has, or nil
}

// grid returns the domain of a model whose traits say OnGrid.
func (s Setting) grid() *prior.Grid {
	grid, _ := s.Domain.(*prior.Grid) // the physics refuses nil
	return grid
}

// Find returns the model of a name. If there is none it returns false, and a
// model that has only the plainest words.
func Find(name string) (Model, bool) {
	i := slices.IndexFunc(table, func(m Model) bool { return m.Name == name })
	if i < 0 {
		return Model{}, false
	}
	return table[i], true
}

// Traits returns what the scenario format must know of each model.
func Traits() spec.Models {
	traits := make(spec.Models, len(table))
	for i, m := range table {
		traits[i] = m.Traits
	}
	return traits
}

// Effort returns what the estimates of a scenario's time and memory share.
func (m Model) Effort(s Setting) effort.Setup {
	return effort.Setup{
		Domain: s.Domain, Scenario: s.Scenario, Jacobians: float64(max(1, s.Physics.Linearize.At.Samples)),
		Jacobian: func(pool effort.Size) effort.Jacobian { return m.Cost(s, pool) },
	}
}

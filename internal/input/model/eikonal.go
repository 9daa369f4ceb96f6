package model

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/eikonal"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

var firstArrivals = Model{
	Traits: spec.Traits{
		Name: "eikonal", Measures: spec.SitePairs, OnGrid: true, Topography: true,
		Keys: []string{"physics.linearize"},
		Check: func(c spec.Checker) error {
			return c.Require(true, "eikonal needs ln velocity, such as {profile: [[0, 500], [40, 2500]], transform: log}", "prior", "mean")
		},
	},
	Words:       Words{Field: "velocity", Logarithm: true},
	TravelTimes: true, Sounds: true,
	BentRays:   bentRays,
	ReviewPool: reviewArrivals,
	Build:      func(s Setting, pool *catalog.Pool) (physics.Model, error) { return eikonalOf(s, pool) },
	Describe: func(s Setting) string {
		return text.Clauses{"first arrivals along bent rays, in a field of ln velocity", describeLinearization(s.Physics.Linearize)}.String()
	},
	Cost: eikonalCost,
}

func eikonalOf(s Setting, pool *catalog.Pool) (*eikonal.Model, error) {
	const mostLog = 25 // light in metres a second is 19.5
	mean := s.Mean()
	if i := slices.IndexFunc(mean, func(v float64) bool { return math.Abs(v) > mostLog }); i >= 0 {
		return nil, fault.Key("prior.mean", "is %.4g, and the field of eikonal is the natural logarithm of velocity; give velocities as in {profile: [[0, 500], [40, 2500]], transform: log}", mean[i])
	}
	pairs := make([][2]prior.Point, len(pool.Measurements))
	for i, m := range pool.Measurements {
		pairs[i] = [2]prior.Point{pool.Items[m.Needs[0]].At, pool.Items[m.Needs[1]].At}
	}
	return eikonal.New(s.grid(), s.Surface, pairs)
}

func bentRays(ctx context.Context, g *prior.Grid, s *ground.Surface, pairs [][2]prior.Point, field []float64) ([][]prior.Point, error) {
	const most = 400 // more look no different
	model, err := eikonal.New(g, s, pairs)
	if err != nil {
		return nil, err
	}
	return model.Sample(most).Paths(ctx, field)
}

func eikonalCost(s Setting, pool effort.Size) effort.Jacobian {
	const ( // seconds on one core
		perNode  = 2e-7 // and shot, in marching
		perEntry = 4e-7 // in tracing and bending
	)
	size := eikonal.Guess(s.grid(), s.Surface, pool.Items, pool.Measurements)
	return effort.Jacobian{
		Build:    float64(size.Shots)*size.Nodes*perNode + size.Entries*perEntry,
		Products: 4 * size.Entries * effort.PerEntry, Bytes: size.Bytes(2),
	}
}

package model

import (
	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

var point = Model{
	Traits:   spec.Traits{Name: "point", Measures: spec.Samples, Keys: []string{"physics.support"}},
	Words:    Words{Receiver: "sample site"},
	Linear:   true,
	Build:    buildSamples,
	Describe: describeSamples,
	Cost: func(_ Setting, pool effort.Size) effort.Jacobian {
		return effort.Jacobian{Products: pool.Measurements * effort.PerEntry}
	},
}

func buildSamples(s Setting, pool *catalog.Pool) (physics.Model, error) {
	at := make([]prior.Point, len(pool.Measurements))
	for i, m := range pool.Measurements {
		at[i] = pool.Items[m.Needs[0]].At
	}
	return physics.Samples(s.Domain, at)
}

func describeSamples(s Setting) string {
	if _, onGrid := s.Domain.(*prior.Grid); onGrid && !s.AtPoints() {
		return "samples of the field, interpolated from the cell centres"
	}
	return "samples of the field at points"
}

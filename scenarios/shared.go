package scenarios

import (
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/offsets"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/physics"
)

// withOffsets adds to a pool's model the errors that its measurements share.
func (s *Scenario) withOffsets(forward physics.Model, pool *catalog.Pool) physics.Model {
	shared, n := s.spec.Noise.Shared, len(pool.Measurements)
	sources, receivers := make([]int, n), make([]int, n)
	for i, m := range pool.Measurements {
		sources[i], receivers[i] = m.Needs[0], m.Needs[1]
	}
	m := &offsets.Model{Forward: forward}
	m.Add(shared.Source, sources)
	m.Add(shared.Receiver, receivers)
	m.Add(shared.Survey, make([]int, n))
	m.Scale(s.spec.Physics.StorageStd)
	if offsets.Count(m) == 0 {
		return forward
	}
	return m
}

func (s *Scenario) describeShared() string {
	var c text.Clauses
	shared := s.spec.Noise.Shared
	c.AddIf(shared.Source > 0, "%g for each %s", shared.Source, s.model.Noun(design.Source))
	c.AddIf(shared.Receiver > 0, "%g for each %s", shared.Receiver, s.model.Noun(design.Receiver))
	c.AddIf(shared.Survey > 0, "%g for the whole layout", shared.Survey)
	if c == nil {
		return ""
	}
	return "an unknown offset, of standard deviation " + strings.Join(c, ", ")
}

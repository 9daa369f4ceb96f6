package scenarios

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

func (s *Scenario) readSearch() (err error) {
	for i, name := range s.spec.Design.Base {
		if _, err := s.layout(strictyaml.Index("design.base", i), name); err != nil {
			return err
		}
	}
	if err := s.checkWithin(); err != nil {
		return err
	}
	s.excluded, err = s.readArea("design.exclude", s.spec.Design.Exclude)
	return err
}

// Search returns the scenario's design section. Ranking takes its criterion,
// exclusions and spacing from it too.
func (s *Scenario) Search() (design.Constraints, design.Options) {
	d := s.spec.Design
	c := design.Constraints{Count: map[design.Kind]int{}, Budget: d.Budget, MinSpacing: d.MinSpacing, ReceiversPerSource: d.ReceiversPerSource}
	for kind, count := range [...]*int{design.Source: d.Sources, design.Receiver: d.Receivers, design.Experiment: d.Experiments} {
		if count != nil {
			c.Count[design.Kind(kind)] = *count
		}
	}
	if len(s.excluded)+len(s.within) > 0 {
		c.Exclude = func(at prior.Point) bool { return !s.allows(at) }
	}
	return c, design.Options{
		Criterion:     d.Criterion.Value(),
		Greedy:        d.Optimizer == "greedy",
		Starts:        d.Starts,
		Rebuild:       d.Scoring == "rebuild",
		NoEnumeration: !d.Enumerate,
		Seed:          s.spec.Seed,
	}
}

// CheckSearch reports, at once, why no design can be searched for: there are no
// candidates, or a constraint cannot be met.
func (s *Scenario) CheckSearch(base ...string) error {
	pool, err := s.searchPool(base, s.baseRole())
	if err == nil {
		constraints, _ := s.Search()
		err = s.checkBrief(constraints, pool, base)
	}
	return s.Locate(err)
}

// searchPool is candidatePool where there must be something to measure.
func (s *Scenario) searchPool(base []string, role catalog.Role) (*catalog.Pool, error) {
	pool, err := s.offeredPool(base, role)
	switch {
	case err != nil:
		return nil, err
	case len(pool.Items) == 0 && s.candidates.NoItems != nil:
		return nil, s.candidates.NoItems
	case len(pool.Items) == 0:
		return nil, fault.At(s.files.scenario, 0, "the scenario has no candidates to choose from: no sources, receivers or survey at its top level; oed compare scores its layouts")
	case len(pool.Measurements) > 0:
		return pool, nil
	case count(pool.Items, design.Source) == 0:
		return nil, fault.Key("sources", "missing; the model %s measures from sources to receivers", s.spec.Physics.Model)
	case count(pool.Items, design.Receiver) == 0:
		return nil, fault.Key("receivers", "missing; the model %s measures from sources to receivers", s.spec.Physics.Model)
	}
	return nil, fault.Key("receivers", "the candidates make no measurement: a source and a receiver at one position are no pair")
}

package scenarios

import (
	"errors"
	"fmt"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A poolKey names a pool that is joined once and then kept.
type poolKey struct {
	candidates bool
	role       catalog.Role // of the candidates' base
	layouts    string       // the name of the one layout, or those of the candidates' base
}

// join returns the pool of some parts, the base layouts and the added ones.
func (s *Scenario) join(parts []catalog.Part, role catalog.Role, base, added []string) (*catalog.Pool, error) {
	for i, name := range slices.Concat(base, added) {
		layout, err := s.layout("", name)
		if err != nil {
			return nil, err
		}
		part := catalog.Part{Layout: layout, Role: catalog.Added}
		if i < len(base) {
			part.Role = role
		}
		parts = append(parts, part)
	}
	return s.rules.Join(parts...)
}

func (s *Scenario) layoutPool(name string) (*catalog.Pool, error) {
	pool, err := s.pools.get(poolKey{layouts: name}, func() (*catalog.Pool, error) { return s.join(nil, catalog.Base, nil, []string{name}) })
	return pool, blame("layouts."+name, err)
}

func (s *Scenario) unionPool(base, added []string) (*catalog.Pool, error) {
	fixed := catalog.Part{Layout: s.candidates.Fixed(fixedCandidates), Role: catalog.Base}
	pool, err := s.join([]catalog.Part{fixed}, catalog.Base, slices.Concat(s.spec.Design.Base, base), added)
	return pool, blame("layouts", err)
}

func (s *Scenario) candidatePool(base []string) (*catalog.Pool, error) {
	return s.offeredPool(base, s.baseRole())
}

func (s *Scenario) offeredPool(base []string, role catalog.Role) (*catalog.Pool, error) {
	pool, err := s.pools.get(poolKey{true, role, fmt.Sprintf("%q", base)}, func() (*catalog.Pool, error) {
		offered := catalog.Part{Layout: s.candidates.All(allCandidates), Role: catalog.Offered}
		return s.join([]catalog.Part{offered}, role, slices.Concat(s.spec.Design.Base, base), nil)
	})
	return pool, blame("receivers", err)
}

// blame gives a key to a mistake that names neither a key nor a file.
func blame(key string, err error) error {
	if mistake, ok := errors.AsType[*Error](err); ok && mistake.Key == "" && mistake.File == "" {
		return &Error{Key: key, Cause: mistake.Cause}
	}
	return err
}

// checkPools refuses what would stop the candidates or a layout from being built.
func (s *Scenario) checkPools() error {
	candidates, err := s.candidatesToCheck()
	if err != nil {
		return err
	}
	pools := []*catalog.Pool{candidates}
	if err := s.checkPool("the candidates", candidates); err != nil {
		return err
	}
	for _, layout := range s.layouts {
		pool, err := s.layoutPool(layout.Name)
		if err != nil {
			return err
		}
		if err := s.checkPool("the layout "+text.Quote(layout.Name), pool); err != nil {
			return err
		}
		pools = append(pools, pool)
	}
	if name := s.spec.Physics.Linearize.At.Map; name != "" {
		if _, err := s.layout("physics.linearize.map", name); err != nil {
			return err
		}
		if err := s.checkMeasured(name); err != nil {
			return err
		}
	}
	s.warnOfUnusedNoise(pools)
	return s.checkModel(pools)
}

func (s *Scenario) checkPool(what string, pool *catalog.Pool) error {
	if len(pool.Measurements) == 0 && s.doc.Has("pairs") && count(pool.Items, design.Source) > 0 && count(pool.Items, design.Receiver) > 0 {
		return fault.Key("pairs", "no source and receiver of %s make a pair that it allows", what)
	}
	if !slices.ContainsFunc(pool.Measurements, lacksNoise) {
		return nil
	}
	noise, mean := s.spec.Noise, s.spec.Prior.Mean
	switch {
	case noise.Std > 0:
	case noise.Relative == 0:
		return fault.Key("noise", "the noise of %s would be zero, and no measurement is exact; give noise.std or noise.relative above 0", what)
	case mean.Zero() && s.model.Linear:
		return fault.Key("noise.relative", "relative noise is zero where prior.mean is 0; give the mean, or noise.std above 0")
	}
	return nil
}

func lacksNoise(m catalog.Measurement) bool { return !hasNoise(m) }
func hasNoise(m catalog.Measurement) bool   { return m.Std > 0 || m.Relative > 0 }

func count(items []design.Item, kind design.Kind) int {
	n := 0
	for _, item := range items {
		if item.Kind == kind {
			n++
		}
	}
	return n
}

// checkModel has the physics check its settings, on one measurement.
func (s *Scenario) checkModel(pools []*catalog.Pool) error {
	for _, pool := range pools {
		if len(pool.Measurements) > 0 {
			_, err := s.forward(pool.Some(0))
			return err
		}
	}
	return nil
}

package spec

import "github.com/oed/oed/internal/input/strictyaml"

// An idleRule names keys that have no use, given the choice made by another key.
type idleRule struct {
	holds  bool
	choice string // the key that decides
	reason string
	keys   []string
}

// idleRules lists the keys that can be ignored without changing what the user
// asked for. Sites and constraints are never among them.
func (s *Scenario) idleRules(models Models) []idleRule {
	p, d := s.Prior, s.Design
	model := func(holds bool, keys ...string) idleRule {
		return idleRule{holds, "physics.model", "with the model " + s.Physics.Model, keys}
	}
	kernel := func(holds bool, keys ...string) idleRule {
		return idleRule{holds && !p.Spatial(), "prior.kernel", "without a spatial kernel", keys}
	}
	return []idleRule{
		model(true, models.keysNotOf(s.Physics)...),
		model(!s.Physics.Paired(), "pairs", "design.sources"),
		model(s.Physics.Listed() || s.Physics.Wired(), "design.receivers"),
		model(!s.Physics.Paired() && s.Sources != nil && len(s.Sources) == 0, "sources"),
		model(s.Physics.Listed() && d.MinSpacing == 0, "design.min_spacing"),
		model(s.Physics.Listed() && len(d.Exclude) == 0, "design.exclude"),
		model(s.Physics.Listed() && len(d.Within) == 0, "design.within"),
		kernel(true, "prior.nu", "prior.variance", "prior.length", "prior.angle", "prior.dip"),
		kernel(p.Nugget == 0, "prior.nugget"),
		{s.Domain.File != "", "domain.file", "on a domain from a file, where every sample is a point", []string{"physics.support"}},
		{p.Spatial() && p.Terms == nil && p.Kernel != "matern", "prior.kernel", "with the kernel " + p.Kernel, []string{"prior.nu"}},
		{d.Optimizer == "greedy", "design.optimizer", "with the optimizer greedy", []string{"design.starts"}},
	}
}

// dropIdle removes the keys that have no use from the document, and returns a
// warning for each. There is none for a key of the file that an override has left
// without use, as when a study varies the kernel.
func (s *Scenario) dropIdle(doc *strictyaml.Document, models Models) (warnings []string) {
	for _, rule := range s.idleRules(models) {
		for _, key := range rule.keys {
			if !rule.holds || !doc.Has(key) {
				continue
			}
			if doc.Overridden(key) || !doc.Overridden(rule.choice) {
				warnings = append(warnings, key+" has no effect "+rule.reason)
			}
			doc.Delete(key)
		}
	}
	return warnings
}

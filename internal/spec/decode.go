package spec

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/strictyaml"
)

// rankRules are the keys that each decide the engine's rank.
var rankRules = []string{"engine.tolerance", "engine.cutoff", "engine.rank"}

// Override applies one key.path=value. Setting one of the engine's rules for its
// rank replaces whichever was chosen before.
func Override(doc *strictyaml.Document, assignment, origin string) error {
	if err := doc.Set(assignment, origin); err != nil {
		return err
	}
	key, _, _ := strings.Cut(assignment, "=")
	if key = strings.TrimSpace(key); slices.Contains(rankRules, key) && doc.Has(key) {
		for _, other := range rankRules {
			if other != key {
				doc.Delete(other)
			}
		}
	}
	return nil
}

// Decode returns the scenario in a document, with its defaults filled in and its
// keys checked against each other. The name is the default name.
func Decode(doc *strictyaml.Document, name string) (*Scenario, error) {
	// The version comes first: a newer file's unknown keys are not the trouble.
	var version int
	if err := doc.DecodeKey("version", &version); err == nil && version > Version {
		return nil, doc.Errorf("version", "the file is of version %d, and this oed reads up to version %d; install a newer oed", version, Version)
	}
	if doc.Has("scenario") && doc.Has("command") {
		return nil, doc.Errorf("scenario", "this file is a study, not a scenario; run it with oed study")
	}
	dropOutdated(doc)
	s := &Scenario{
		Version: Version, Seed: 1,
		Design: Design{Criterion: "A", Optimizer: "exchange", Scoring: "surrogate", Enumerate: true},
		Engine: Engine{Oversampling: 20, Passes: 2},
	}
	if err := doc.Decode(s); err != nil {
		return nil, err
	}
	if err := (checker{doc, s}).check(); err != nil {
		return nil, err
	}
	s.Name = cmp.Or(strings.TrimSpace(s.Name), name)
	s.fillDefaults()
	return s, nil
}

// dropOutdated removes the file's keys that an override has left without use,
// so that one flag or one line of a study can change the kernel or the optimizer.
func dropOutdated(doc *strictyaml.Document) {
	for _, rule := range []struct{ key, needs, value string }{
		{"prior.nu", "prior.kernel", "matern"},
		{"design.starts", "design.optimizer", "exchange"},
	} {
		var value string
		if doc.Overridden(rule.needs) && !doc.Overridden(rule.key) &&
			doc.DecodeKey(rule.needs, &value) == nil && !strings.EqualFold(value, rule.value) {
			doc.Delete(rule.key)
		}
	}
}

// fillDefaults sets the defaults that depend on other keys.
func (s *Scenario) fillDefaults() {
	if s.Domain.Size != nil && s.Domain.Origin == nil {
		s.Domain.Origin = make([]float64, len(s.Domain.Size))
	}
	if s.Prior.Kernel == "matern" && s.Prior.Nu == 0 {
		s.Prior.Nu = 1.5
	}
	if s.Prior.Drift == "" {
		if s.Prior.Drift = "none"; s.Prior.Spatial() {
			s.Prior.Drift = "constant"
		}
	}
	if s.Physics.Model == Darcy && s.Physics.Linearize == (Linearize{}) {
		s.Physics.Linearize.Word = "mean"
	}
	for i := range s.Predictions {
		if p := &s.Predictions[i]; p.Name == "" {
			if p.Name = p.Row; p.Row == "" {
				p.Name = fmt.Sprintf("P%d", i+1)
			}
		}
	}
	if s.Design.Optimizer == "exchange" && s.Design.Starts == 0 {
		s.Design.Starts = 16
	}
	if e := &s.Engine; e.Tolerance == 0 && e.Cutoff == nil && e.Rank == 0 {
		e.Tolerance = 1e-3
	}
}

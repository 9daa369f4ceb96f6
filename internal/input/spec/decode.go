package spec

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/sys/fault"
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
// keys checked against each other, and a warning for each key that it ignores.
// The name is the default name.
func Decode(doc *strictyaml.Document, name string, models Models) (s *Scenario, warnings []string, err error) {
	if err := checkFormat(doc); err != nil {
		return nil, nil, err
	}
	if s, err = decodeKeys(doc, models); err != nil {
		return nil, nil, err
	}
	warnings = s.dropIdle(doc, models)
	if s, err = decodeKeys(doc, models); err != nil {
		return nil, nil, err
	}
	if err := (Checker{doc, models, s}).check(); err != nil {
		return nil, nil, err
	}
	s.Name = cmp.Or(strings.TrimSpace(s.Name), name)
	s.fillDefaults()
	return s, warnings, nil
}

// checkFormat refuses a study or a newer file, whose unknown keys are not the trouble.
func checkFormat(doc *strictyaml.Document) error {
	var version int
	if err := doc.DecodeKey("version", &version); err == nil && version > Version {
		return doc.Errorf("version", "the file is of version %d, and this oed reads up to version %d; install a newer oed", version, Version)
	}
	if doc.Has("scenario") && !doc.Has("prior") {
		return doc.Errorf("scenario", "this file is a study, not a scenario; run it with oed study")
	}
	return nil
}

// decodeKeys reads the keys over the defaults that depend on no other key.
func decodeKeys(doc *strictyaml.Document, models Models) (*Scenario, error) {
	s := &Scenario{
		Version: Version, Seed: 1,
		Design: Design{Criterion: "A", Optimizer: "exchange", Scoring: "surrogate", Enumerate: true},
		Engine: Engine{Oversampling: 20, Passes: 2},
	}
	err := doc.Decode(s)
	if mistake, ok := errors.AsType[*fault.Error](err); ok && mistake.Key != "physics.model" {
		return nil, err
	}
	traits, unknown := models.find(doc) // its message lists the models
	s.Physics.Model, s.Physics.Traits = traits.Name, traits
	return s, cmp.Or(unknown, err)
}

// fillDefaults sets the defaults that depend on other keys.
func (s *Scenario) fillDefaults() {
	if d := &s.Domain; d.Size != nil && (d.Origin == nil || len(d.Origin) == 1 && d.Origin[0] == 0) {
		d.Origin = make([]float64, len(d.Size))
	}
	if s.Prior.Kernel == "matern" && s.Prior.Nu == 0 {
		s.Prior.Nu = 1.5
	}
	s.Prior.fillTerms()
	if s.Physics.Support == "point" { // the default leaves no trace in the ID of a run
		s.Physics.Support = ""
	}
	if s.Prior.Drift == "" {
		if s.Prior.Drift = "none"; s.Prior.Spatial() {
			s.Prior.Drift = "constant"
		}
	}
	if s.Physics.Takes("physics.linearize") && s.Physics.Linearize == (Linearize{}) {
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

// ByName returns the value whose String is name. The format has checked that
// there is one.
func ByName[T interface{ String() string }](name string, values ...T) T {
	return values[slices.IndexFunc(values, func(v T) bool { return v.String() == name })]
}

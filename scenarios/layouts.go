package scenarios

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
)

// The layouts that every scenario has.
const (
	allCandidates   = "all"
	fixedCandidates = "fixed"
)

// readSites reads the candidates, the layouts, and those of wanted that are files.
func (s *Scenario) readSites(wanted []string) (err error) {
	r := &catalog.Reader{Rules: s.rules, Physics: s.spec.Physics, Quadrupoles: s.spec.Quadrupoles, Pest: s.spec.Pest, Ledger: &s.ledger, Jacobian: s.jacobian, Find: s.files.find, Warn: s.warn}
	r.Covariates = s.siteColumns()
	r.Frame, r.Keeps = s.frame, clipTo(s.site, s.within)
	switch {
	case s.spec.Physics.Listed():
		s.candidates, err = s.readExperiments(r)
	case s.spec.Physics.Wired():
		s.candidates, err = r.Readings(s.spec.Sites)
	default:
		s.candidates, err = r.Sites("", s.spec.Sites)
	}
	if err != nil {
		return err
	}
	r.Candidates, r.Keeps = s.candidates, clipTo(s.site)
	for _, entry := range s.spec.Layouts {
		layout, err := r.Layout("layouts."+entry.Key, entry.Key, entry.Value)
		if err != nil {
			return err
		}
		s.layouts = append(s.layouts, layout)
	}
	for _, name := range wanted {
		layout, err := s.layout("", name)
		if err == nil {
			continue
		}
		if isFile(name) {
			layout, err = r.LayoutFile(name)
		}
		if err != nil {
			return err
		}
		s.layouts = append(s.layouts, layout)
	}
	return nil
}

func pairRule(given spec.Pairs) physics.PairRule {
	rule := physics.PairRule{MinDistance: given.MinDistance, MaxDistance: given.MaxDistance}
	if given.MaxAngle != nil {
		// To the rule 0 is no limit, and to the user it is level pairs only.
		rule.MaxAngle = max(*given.MaxAngle, 1e-9)
	}
	return rule
}

// Layouts returns the names of the scenario's layouts, in the file's order.
func (s *Scenario) Layouts() []string {
	names := make([]string, len(s.spec.Layouts))
	for i, entry := range s.spec.Layouts {
		names[i] = entry.Key
	}
	return names
}

// layout finds the layout that a key names; "" is the caller. Letter case counts
// only where it tells two layouts apart.
func (s *Scenario) layout(key, name string) (catalog.Layout, error) {
	if i := slices.IndexFunc(s.layouts, func(l catalog.Layout) bool { return l.Name == name }); i >= 0 {
		return s.layouts[i], nil
	}
	known := s.Layouts()
	if s.candidates.NoItems != nil && (name == allCandidates || name == fixedCandidates) {
		return catalog.Layout{}, s.candidates.NoItems
	}
	if len(s.candidates.Items) > 0 || s.candidates.Every != nil {
		switch name {
		case allCandidates:
			return s.candidates.All(name), nil
		case fixedCandidates:
			return s.candidates.Fixed(name), nil
		}
		known = append(known, allCandidates, fixedCandidates)
	}
	if alike := slices.DeleteFunc(slices.Clone(known), func(k string) bool { return !strings.EqualFold(k, name) }); len(alike) == 1 {
		return s.layout(key, alike[0])
	}
	mistake := fault.Key(key, "there is no layout %s; the scenario has %s", text.Quote(name), text.List(known))
	switch {
	case len(known) == 0 && key == "":
		mistake = fault.At(s.files.scenario, 0, "%s is neither a layout nor a file; the scenario has no layouts and no candidates", text.Quote(name))
	case len(known) == 0:
		mistake = fault.Key(key, "there is no layout %s; the scenario has none", text.Quote(name))
	case key == "":
		mistake = fault.At(s.files.scenario, 0, "%s is neither a layout nor a file; the layouts are %s", text.Quote(name), text.List(known))
	}
	return catalog.Layout{}, mistake
}

// catalogs returns the candidates' catalog and the layouts' own.
func (s *Scenario) catalogs() []*catalog.Catalog {
	catalogs := []*catalog.Catalog{s.candidates}
	for _, layout := range s.layouts {
		if layout.Catalog != s.candidates {
			catalogs = append(catalogs, layout.Catalog)
		}
	}
	return catalogs
}

// checkMeasured refuses a layout that lacks measured values.
func (s *Scenario) checkMeasured(name string) error {
	pool, err := s.layoutPool(name)
	if err != nil || valuesOf(pool.WithoutBlanks()) != nil {
		return err
	}
	if layout, _ := s.layout("", name); layout.Catalog.NoValues != nil { // layoutPool has found it
		return layout.Catalog.NoValues
	}
	return fault.Key("layouts."+name, "the layout has no measured values; they come from a survey file, such as the one that oed simulate writes")
}

// valuesOf returns the measured values of a pool, or nil unless it has them all.
func valuesOf(pool *catalog.Pool) []float64 {
	var values []float64
	for _, m := range pool.Measurements {
		if math.IsNaN(m.Value) {
			return nil
		}
		values = append(values, m.Value)
	}
	return values
}

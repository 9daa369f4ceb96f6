package scenarios

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/unknowns"
)

// domainOptions says how domain.file is read.
func (s *Scenario) domainOptions() unknowns.Options {
	p := s.spec.Prior
	o := unknowns.Options{
		Table: s.spec.Domain.Options(), Convention: pest.Convention(s.spec.Pest.Convention),
		OwnStd: p.Kernel == spec.Independent, Spatial: p.Spatial(), Warn: s.warn,
	}
	o.Table.Ledger, o.Table.Ignore = &s.ledger, slices.Concat(o.Table.Ignore, s.valuesIn(s.spec.Domain.File))
	if paths := s.files.pathsOf("prior.covariance", p.Covariance); slices.ContainsFunc(paths, isFile) {
		o.Covariance = paths[slices.IndexFunc(paths, isFile)]
	}
	o.Table.Frame = s.frame
	return o
}

// valuesIn returns the headings under which sites take their values from a file.
// In a file of x, y and z that is the domain too, z is then no axis.
func (s *Scenario) valuesIn(file string) []string {
	var headings []string
	add := func(from string, t spec.Table, v spec.Values) {
		if filepath.Clean(from) != filepath.Clean(file) || t.Sheet != s.spec.Domain.Sheet {
			return
		}
		for _, pick := range append(t.Options().Picks, table.Pick{Meaning: "value", Heading: v.Value}) {
			if strings.EqualFold(pick.Meaning, "value") && table.Z.Names(pick.Heading) {
				headings = append(headings, pick.Heading)
			}
		}
	}
	all := []spec.Sites{s.spec.Sites}
	for _, layout := range s.spec.Layouts {
		all = append(all, layout.Value.Sites)
	}
	for _, sites := range all {
		for _, set := range sites.Receivers {
			add(set.File, set.Table, set.Values)
		}
		if survey := sites.Survey; survey != nil {
			add(survey.File, survey.Table, survey.Values)
		}
	}
	return headings
}

// warnOfInputs reports what the files hold that was not used, or not as it stands.
func (s *Scenario) warnOfInputs() {
	for _, warning := range s.ledger.Warnings() {
		s.warn("%s", warning)
	}
	s.warnOfCodes("prior.mean", s.meanField)
	for _, p := range s.predictions {
		s.warnOfCodes("the prediction "+p.name, p.weights)
	}
	listed := pest.IsControl(s.spec.Physics.Measurements)
	if s.doc.Has("physics.sheet") && listed {
		s.warn("physics.sheet has no effect on a control file")
	}
	if file := s.spec.Domain.File; s.doc.Has("domain.sheet") && (pest.IsControl(file) || pest.IsUncertainty(file)) {
		s.warn("domain.sheet has no effect on a PEST file")
	}
	if s.doc.Has("pest.experiments") && !listed {
		s.warn("pest.experiments has no effect: physics.measurements is no control file")
	}
	if s.doc.Has("pest.convention") && !listed && s.unknowns.Control == nil {
		s.warn("pest.convention has no effect: the scenario names no control file")
	}
}

// warnOfCodes reports no-data codes in a field, which needs a value for every unknown.
func (s *Scenario) warnOfCodes(what string, field []float64) {
	if i := slices.IndexFunc(field, table.IsNoData); i >= 0 {
		s.warn("%s holds %g, a usual no-data code, and it is taken as a value; fill the gaps in its file", what, field[i])
	}
}

// describeTables says which rows and columns were read, where that is not plain.
func (s *Scenario) describeTables() string { return strings.Join(s.ledger.Readings(), ". ") }

package scenarios

import (
	"errors"
	"path/filepath"
	"strings"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// Error is a mistake in the input. Every package of this module reports one as an
// *Error, which [errors.As] finds. Each field but Cause may be unknown:
//
//	File  string // the file at fault
//	Line  int    // its line, from 1
//	Key   string // the scenario key at fault, such as "design.budget"
//	Cause error  // what is wrong and, where known, how to mend it
//
// Its Error method gives "file:line: key: cause", and Unwrap the cause.
type Error = fault.Error

// Options change a scenario as it is loaded.
type Options struct {
	// Set holds overrides of the form key.path=value, with a YAML value. They are
	// applied in order. A path in one is looked for beside the scenario, and then
	// in the current folder.
	Set []string
	// SetBy is the file that gave Set, such as a study. Errors then name it in
	// place of the flag --set, and paths in Set are looked for beside it first.
	SetBy string
	// Layouts are the layouts that the caller will ask for. Each must be in the
	// scenario, or be the path of a written layout or of a survey file, which can
	// then be asked for by that path.
	Layouts []string
}

// A Scenario is a checked scenario file with the files that it names. It is safe
// for concurrent use.
type Scenario struct {
	doc     *strictyaml.Document
	spec    *spec.Scenario
	model   model.Model
	files   *files
	ledger  table.Ledger
	summary Summary

	unknowns   *unknowns.Set
	domain     prior.Domain        // that of unknowns, and the sites that joined it
	jacobian   *unknowns.Jacobian  // of the model matrix
	covariance unknowns.Covariance // unless a kernel gives it
	covariates []*covariate
	meanField  []float64 // if a file gives it

	frame  *crs.Frame
	site   area // domain.region
	gaps   []gap
	labels Labels

	rules      catalog.Rules
	candidates *catalog.Catalog
	layouts    []catalog.Layout // the file's, then those of Options.Layouts

	target      []weighted
	predictions []prediction
	forecasts   []prediction // from the files that a control file names, until they are among those
	excluded    area
	within      area      // where new sites must lie
	variants    []variant // the settings of design.across

	pools       lazyMap[poolKey, *catalog.Pool]
	probed      lazy[[]string]
	ratios      lazy[[]float64] // of signal to noise, for the probe
	built       lazy[*common]
	linearizeAt lazy[[][]float64]
}

// Load reads and checks a scenario. It builds nothing heavy.
func Load(path string, o Options) (*Scenario, error) {
	doc, err := readDocument(path, o)
	if err != nil {
		return nil, err
	}
	return fromDocument(doc, path, o)
}

func fromDocument(doc *strictyaml.Document, path string, o Options) (_ *Scenario, err error) {
	s := &Scenario{doc: doc, files: &files{doc: doc, scenario: path, setBy: o.SetBy}}
	name := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
	if s.spec, s.summary.Warnings, err = spec.Decode(doc, name, model.Traits()); err != nil {
		return nil, err
	}
	s.model, _ = model.Find(s.spec.Physics.Model) // Decode has refused any other
	for _, step := range []func() error{
		s.readSystem,
		s.readDomain,
		s.placeDomain,
		s.readPrior,
		s.checkProfile,
		s.readCovariates,
		func() error { return s.readGround(o.Layouts) },
		func() error { return s.readSites(o.Layouts) },
		s.readGoal,
		s.checkImportance,
		s.checkUntil,
		s.checkGaps,
		s.readSearch,
		s.readLabels,
		s.extendDomain,
		s.extendCovariates,
		s.checkPools,
		func() error { return s.readAcross(path, o) },
		s.summarize,
	} {
		if err := step(); err != nil {
			return nil, s.Locate(err)
		}
	}
	return s, nil
}

func readDocument(path string, o Options) (*strictyaml.Document, error) {
	content, err := text.Read(path, strictyaml.MaxBytes)
	if err != nil {
		return nil, err
	}
	doc, err := strictyaml.Parse(path, content)
	if err != nil {
		return nil, err
	}
	for _, assignment := range o.Set {
		origin := o.SetBy
		if origin == "" {
			origin = "--set " + text.Quote(assignment)
		}
		if err := spec.Override(doc, assignment, origin); err != nil {
			return nil, err
		}
	}
	return doc, nil
}

// Locate adds the file and line to an [Error] that names only a key. Other
// errors, and nil, pass unchanged.
func (s *Scenario) Locate(err error) error {
	// To a search, design.within is one more exclusion.
	if mistake, ok := errors.AsType[*Error](err); ok && mistake.Key == "design.exclude" && len(s.within) > 0 && mistake.File == "" {
		if len(s.excluded) == 0 {
			err = fault.Key("design.within", "%w", mistake.Cause)
		} else {
			err = fault.Key("design.within", "with design.exclude, %w", mistake.Cause)
		}
	}
	return s.doc.Locate(err)
}

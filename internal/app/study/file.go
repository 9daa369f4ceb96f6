package study

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

const maxRuns = 100_000

// file is a study as users write it.
type file struct {
	Version  int    `json:"version" min:"1" max:"1"`
	Name     string `json:"name"`
	Scenario string `json:"scenario" required:"true"`
	Command  string `json:"command" oneof:"design compare rank"`

	Set  strictyaml.Map[strictyaml.Value]   `json:"set"`
	Vary strictyaml.Map[[]strictyaml.Value] `json:"vary"`
	Runs []strictyaml.Map[strictyaml.Value] `json:"runs"`

	Layouts    strictyaml.OneOrMore[string] `json:"layouts"`
	Base       strictyaml.OneOrMore[string] `json:"base"`
	Rank       string                       `json:"rank" oneof:"add remove layouts"`
	Robustness *bool                        `json:"robustness"`
}

// A Study is a list of runs that have not been validated yet.
type Study struct {
	Name string

	doc        *strictyaml.Document
	recipe     recipe
	varied     []string // the keys that runs set, as they first appear
	variants   []variant
	robustness bool
}

// A variant is what one run changes in the scenario.
type variant []setting

type setting struct {
	Key   string          `json:"key"`
	Value json.RawMessage `json:"value"`
}

func (v variant) assignments() []string {
	assignments := make([]string, len(v))
	for i, s := range v {
		assignments[i] = s.Key + "=" + string(s.Value)
	}
	return assignments
}

func (v variant) values() map[string]json.RawMessage {
	values := make(map[string]json.RawMessage, len(v))
	for _, s := range v {
		values[s.Key] = s.Value
	}
	return values
}

func (v variant) String() string {
	return cmp.Or(strings.Join(v.assignments(), ", "), "the scenario as it is")
}

// Read reads a study file. The overrides, of the form key.path=value, hold for
// every run.
func Read(path string, overrides []string) (*Study, error) {
	content, err := text.Read(path, strictyaml.MaxBytes)
	if err != nil {
		return nil, err
	}
	doc, err := strictyaml.Parse(path, content)
	if err != nil {
		return nil, err
	}
	if doc.Has("domain") && !doc.Has("scenario") {
		return nil, fault.At(path, 0, "this is a scenario; a study names one under `scenario`, and says under `vary` what to change in it")
	}
	var f file
	if err := doc.Decode(&f); err != nil {
		return nil, err
	}
	s, err := f.study(path, overrides)
	if err != nil {
		return nil, doc.Locate(err)
	}
	s.doc = doc
	return s, nil
}

// blame says which run an error belongs to, and adds the line where the error
// names the study as the origin of a value.
func (s *Study) blame(i int, err error) error {
	if mistake, ok := errors.AsType[*fault.Error](err); ok && mistake.File == s.recipe.Study && mistake.Line == 0 {
		for _, key := range []string{"set." + mistake.Key, "vary." + mistake.Key, strictyaml.Index("runs", i), "vary"} {
			if place, ok := errors.AsType[*fault.Error](s.doc.Errorf(key, "")); ok && s.doc.Has(key) {
				mistake.Line = place.Line
				break
			}
		}
	}
	return fmt.Errorf("run %d of %d (%s): %w", i+1, len(s.variants), s.variants[i], err)
}

func (f *file) study(path string, overrides []string) (*Study, error) {
	f.Command = cmp.Or(f.Command, commandDesign)
	if err := f.checkCommand(); err != nil {
		return nil, err
	}
	variants, err := f.variants()
	if err != nil {
		return nil, err
	}
	scenario, found := beside(path, f.Scenario)
	if !found {
		return nil, fault.Key("scenario", "there is no file %s", scenario)
	}
	s := &Study{
		Name:       cmp.Or(f.Name, strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))),
		variants:   variants,
		varied:     keysOf(variants),
		robustness: f.Command == commandDesign && (f.Robustness == nil || *f.Robustness),
		recipe: recipe{
			Study: path, Scenario: scenario, Set: append(variantOf(f.Set).assignments(), overrides...),
			Work: work{Command: f.Command, Layouts: layoutsBeside(path, f.Layouts), Base: layoutsBeside(path, f.Base), Rank: f.Rank},
		},
	}
	for _, override := range overrides {
		if key, _, _ := strings.Cut(override, "="); slices.Contains(s.varied, strings.TrimSpace(key)) {
			return nil, fault.At(path, 0, "the study varies %s, so the command line cannot set it", key)
		}
	}
	return s, nil
}

// checkCommand refuses the keys that the command would ignore.
func (f *file) checkCommand() error {
	switch {
	case len(f.Layouts) > 0 && f.Command != commandCompare:
		return fault.Key("layouts", "belongs to the command compare, not %s", f.Command)
	case len(f.Base) > 0 && f.Command == commandCompare:
		return fault.Key("base", "belongs to the commands design and rank, not compare")
	case f.Rank != "" && f.Command != commandRank:
		return fault.Key("rank", "belongs to the command rank, not %s", f.Command)
	case f.Robustness != nil && f.Command != commandDesign:
		return fault.Key("robustness", "belongs to the command design, not %s", f.Command)
	}
	return nil
}

func (f *file) variants() ([]variant, error) {
	switch {
	case len(f.Vary) > 0 && len(f.Runs) > 0:
		return nil, fault.Key("runs", "give `vary` for every combination or `runs` for a list, not both")
	case len(f.Vary) > 0:
		return f.combinations()
	case len(f.Runs) == 0:
		return nil, fault.Key("vary", "missing; give the values of each key to vary, such as {prior.length: [10, 20]}, or list `runs`")
	case len(f.Runs) > maxRuns:
		return nil, tooMany("runs", float64(len(f.Runs)))
	}
	variants := make([]variant, len(f.Runs))
	for i, settings := range f.Runs {
		variants[i] = variantOf(settings)
	}
	return variants, nil
}

// combinations lists them with the last key changing fastest.
func (f *file) combinations() ([]variant, error) {
	count := 1.0
	for _, axis := range f.Vary {
		if len(axis.Value) == 0 {
			return nil, fault.Key("vary", "%s has no values", axis.Key)
		}
		count *= float64(len(axis.Value))
	}
	if count > maxRuns {
		return nil, tooMany("vary", count)
	}
	var variants []variant
	for _, chosen := range spec.Combinations(f.Vary) {
		variants = append(variants, variantOf(chosen))
	}
	return variants, nil
}

func tooMany(key string, count float64) error {
	return fault.Key(key, "the study has %.0f runs, and the limit is %d", count, maxRuns)
}

func variantOf(settings strictyaml.Map[strictyaml.Value]) variant {
	var v variant
	for _, entry := range settings {
		v = append(v, setting{entry.Key, entry.Value.JSON()})
	}
	return v
}

func keysOf(variants []variant) []string {
	var keys []string
	seen := map[string]bool{}
	for _, v := range variants {
		for _, s := range v {
			if !seen[s.Key] {
				keys, seen[s.Key] = append(keys, s.Key), true
			}
		}
	}
	return keys
}

// beside returns the path of a file that the study names, and whether it exists.
func beside(study, name string) (string, bool) {
	var path string
	for _, spelling := range []string{strings.ReplaceAll(name, `\`, "/"), name} { // as written on Windows, too
		if path = spelling; !filepath.IsAbs(path) {
			path = filepath.Join(filepath.Dir(study), path)
		}
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path, true
		}
	}
	return path, false
}

// layoutsBeside turns those names that are files into their paths.
func layoutsBeside(study string, names []string) []string {
	layouts := slices.Clone(names)
	for i, name := range names {
		if path, found := beside(study, name); found && filepath.Ext(name) != "" {
			layouts[i] = path
		}
	}
	return layouts
}

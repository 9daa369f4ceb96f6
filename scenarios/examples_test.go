package scenarios_test

import (
	"encoding/json"
	"flag"
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"github.com/google/jsonschema-go/jsonschema"
	"gopkg.in/yaml.v3"

	"github.com/oed/oed/design"
	"github.com/oed/oed/scenarios"
)

var update = flag.Bool("update", false, "write the schema to docs/")

// scenarioOf unpacks an example, and returns the path of its scenario.
func scenarioOf(t *testing.T, e scenarios.Example) string {
	t.Helper()
	folder := t.TempDir()
	must(t, os.CopyFS(folder, e.Files))
	text, err := fs.ReadFile(e.Files, e.File)
	must(t, err)
	study := struct{ Scenario string }{e.File}
	must(t, yaml.Unmarshal(text, &study))
	return filepath.Join(folder, study.Scenario)
}

func TestExamplesAreSoundAndShowAGain(t *testing.T) {
	for _, e := range scenarios.Examples() {
		t.Run(e.Name, func(t *testing.T) {
			s, err := scenarios.Load(scenarioOf(t, e), scenarios.Options{Set: []string{"design.optimizer=greedy"}})
			must(t, err)
			equal(t, "warnings", warningsOf(t, s), "")
			if e.Command != "design" {
				return
			}
			planner, err := design.NewPlanner(candidatesOf(t, s))
			must(t, err)
			constraints, options := s.Search()
			result, err := planner.Search(t.Context(), constraints, options)
			must(t, err)
			best, random := result.Best.Score.Criteria.Of(options.Criterion), result.Random.Criteria.Of(options.Criterion)
			if !(best < 0.8*random) {
				t.Errorf("greedy reaches %g, and the median random design %g", best, random)
			}
		})
	}
}

func validator(t *testing.T) func(scenario string) error {
	t.Helper()
	text, err := scenarios.Schema()
	must(t, err)
	var schema jsonschema.Schema
	must(t, json.Unmarshal(text, &schema))
	resolved, err := schema.Resolve(nil)
	must(t, err)
	return func(scenario string) error {
		var value map[string]any
		must(t, yaml.Unmarshal([]byte(scenario), &value))
		return resolved.Validate(value)
	}
}

func TestSchemaAcceptsTheExamples(t *testing.T) {
	validate := validator(t)
	for _, e := range scenarios.Examples() {
		path := scenarioOf(t, e)
		written, err := os.ReadFile(path)
		must(t, err)
		s, err := scenarios.Load(path, scenarios.Options{})
		must(t, err)
		for _, form := range [][]byte{written, s.Summary().Resolved} {
			if err := validate(string(form)); err != nil {
				t.Errorf("%s: %v", e.Name, err)
			}
		}
	}
}

func TestSchemaRejectsMistakes(t *testing.T) {
	validate := validator(t)
	for _, name := range []string{"misspelt key", "key of another section", "newer version", "negative length", "unknown kernel", "no physics"} {
		if m, known := mistakes[name]; !known || validate(m.scenario) == nil {
			t.Errorf("%s: accepted", name)
		}
	}
	for _, rest := range []string{"design: {sources: 2.5}", "layouts: {a: {uses: [S1]}}", "target: [{box: 3}]", "engine: {passes: 3}"} {
		if validate(rays+rest) == nil {
			t.Errorf("%s: accepted", rest)
		}
	}
}

func TestSchemaInTheDocsIsCurrent(t *testing.T) {
	const path = "../docs/scenario.schema.json"
	want, err := scenarios.Schema()
	must(t, err)
	if *update {
		must(t, os.WriteFile(path, want, 0o644))
	}
	got, err := os.ReadFile(path)
	must(t, err)
	if string(got) != string(want) {
		t.Errorf("%s is out of date; run go test ./scenarios -run Docs -update", path)
	}
}

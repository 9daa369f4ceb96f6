package scenarios

import (
	"encoding/json"

	"github.com/oed/oed/internal/input/model"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
)

// Schema returns the JSON Schema of scenario files, for editors. It covers each
// key's type and range; only [Load] checks the keys against each other.
func Schema() ([]byte, error) {
	schema := strictyaml.Schema[spec.Scenario]()
	schema.Title = "oed scenario"
	schema.Description = "A site, what is known of it, and the measurements that could be made there."
	names := schema.Properties["physics"].Properties["model"]
	names.Type, names.Types = "", nil
	for _, name := range model.Traits().Names() {
		names.Enum = append(names.Enum, name)
	}
	text, err := json.MarshalIndent(schema, "", "  ")
	return append(text, '\n'), err
}

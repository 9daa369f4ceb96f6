package main

import (
	"encoding/json"
	"fmt"
	"io"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/scenarios"
)

// An offer is a set of things that users can type, each as a line.
type offer map[string]bool

func (o offer) add(format string, args ...any) { o[fmt.Sprintf(format, args...)] = true }

func (o offer) addCommand(cmd *cobra.Command) {
	o.add("%s", cmd.CommandPath())
	for _, flags := range []*pflag.FlagSet{cmd.LocalFlags(), cmd.InheritedFlags()} {
		flags.VisitAll(func(flag *pflag.Flag) {
			value := " VALUE"
			if flag.NoOptDefVal != "" {
				value = ""
			}
			o.add("%s --%s%s", cmd.CommandPath(), flag.Name, value)
			if flag.Shorthand != "" {
				o.add("%s -%s is --%s", cmd.CommandPath(), flag.Shorthand, flag.Name)
			}
		})
	}
	for _, sub := range cmd.Commands() {
		o.addCommand(sub)
	}
}

// addKeys adds the keys of a JSON Schema with their types and words.
func (o offer) addKeys(schema any, path string) {
	node, ok := schema.(map[string]any)
	if !ok {
		return
	}
	for _, kind := range append(list(node, "type"), node["type"]) {
		if kind, ok := kind.(string); ok && node["enum"] == nil {
			o.add("%s: %s", path, kind)
		}
	}
	for _, word := range list(node, "enum") {
		o.add("%s = %v", path, word)
	}
	for _, form := range append(list(node, "anyOf"), list(node, "oneOf")...) {
		o.addKeys(form, path)
	}
	properties, _ := node["properties"].(map[string]any)
	for key, property := range properties {
		o.addKeys(property, path+"."+key)
	}
	o.addKeys(node["items"], path+"[]")
	o.addKeys(node["additionalProperties"], path+".*")
}

func TestReleasedCommandsFlagsAndKeysStay(t *testing.T) {
	now := offer{}
	now.addCommand((&app{stdout: io.Discard, stderr: io.Discard}).rootCommand())
	for _, e := range scenarios.Examples() {
		now.add("oed init %s", e.Name)
	}
	var schema any
	printed, err := exec.CommandContext(t.Context(), "oed", "schema").Output()
	if err == nil {
		err = json.Unmarshal(printed, &schema)
	}
	if err != nil {
		t.Fatal(err)
	}
	now.addKeys(schema, "scenario")
	for line := range strings.Lines(testfile.Read(t, filepath.Join(release, "interface.txt"))) {
		if line = strings.TrimSpace(line); !now[line] {
			t.Errorf("the release had %q", line)
		}
	}
}

package run

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/posterior"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

// An outcome is what a command gave.
type outcome struct {
	document map[string]any // its JSON
	result   results.Result
	warnings []string
	err      error
}

// command runs a line such as "invert s.yaml LAYOUT | key=value | key=value" on the
// files in a folder. It writes no files, and so draws nothing.
func command(t *testing.T, folder, line string) outcome {
	t.Helper()
	parts := strings.Split(line, " | ")
	words := strings.Fields(parts[0])
	layouts := words[2:]
	for i, name := range layouts {
		if filepath.Ext(name) != "" {
			layouts[i] = filepath.Join(folder, name)
		}
	}
	s, err := scenarios.Load(filepath.Join(folder, words[1]), scenarios.Options{Set: parts[1:], Layouts: layouts})
	if err != nil {
		return outcome{err: err}
	}
	ctx := t.Context()
	result, err := Reviewed(ctx, s, func() (results.Result, error) {
		switch words[0] {
		case "check":
			return Check(ctx, s)
		case "design":
			return Design(ctx, s)
		case "compare":
			return Compare(ctx, s, layouts...)
		case "rank":
			return Rank(ctx, s, RankOptions{})
		case "invert":
			return Invert(ctx, s, layouts[0], InvertOptions{})
		case "fit":
			return Fit(ctx, s, layouts[0], posterior.FitOptions{})
		}
		return nil, fmt.Errorf("there is no command %q", words[0])
	})
	if err != nil {
		return outcome{err: err}
	}
	o := outcome{result: result, warnings: slices.Clone(result.About().Warnings)}
	encoded, err := json.Marshal(result)
	if err == nil {
		err = json.Unmarshal(encoded, &o.document)
	}
	if err != nil {
		t.Fatal(err)
	}
	return o
}

// A block is a command and the indented lines under it.
type block struct {
	command string
	lines   []string
}

// blocks reads a list of commands, among which # starts a comment line.
func blocks(text string) []block {
	var all []block
	for line := range strings.Lines(text) {
		switch trimmed := strings.TrimSpace(line); {
		case trimmed == "" || trimmed[0] == '#':
		case line[0] == trimmed[0]:
			all = append(all, block{command: trimmed})
		default:
			all[len(all)-1].lines = append(all[len(all)-1].lines, trimmed)
		}
	}
	return all
}

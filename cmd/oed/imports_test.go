package main

import (
	"os/exec"
	"slices"
	"strings"
	"testing"
)

// TestImportsRunOneWay lists the public packages that each may depend on, also by
// way of an internal one.
func TestImportsRunOneWay(t *testing.T) {
	const module = "github.com/oed/oed/"
	allowed := map[string][]string{
		"prior":     nil,
		"physics":   {"prior"},
		"posterior": {"prior"},
		"surrogate": {"prior", "posterior"},
		"design":    {"prior", "physics", "posterior", "surrogate"},
		"scenarios": {"prior", "physics", "posterior", "surrogate", "design"},
		"results":   {"prior", "physics", "posterior", "surrogate", "design"},
	}
	output, err := exec.CommandContext(t.Context(), "go", "list", "-f", `{{.ImportPath}} {{join .Deps " "}}`, module+"...").Output()
	if err != nil {
		t.Fatal(err)
	}
	public := func(path string) (string, bool) {
		name, ours := strings.CutPrefix(path, module)
		return name, ours && name != "cmd/oed" && !strings.HasPrefix(name, "internal/") && !strings.HasPrefix(name, "bench")
	}
	seen := 0
	for line := range strings.Lines(string(output)) {
		paths := strings.Fields(line)
		name, ok := public(paths[0])
		if !ok {
			continue
		}
		seen++
		for _, path := range paths[1:] {
			if other, ok := public(path); ok && !slices.Contains(allowed[name], other) {
				t.Errorf("%s depends on %s", name, other)
			}
		}
	}
	if seen != len(allowed) {
		t.Errorf("there are %d public packages, want %d", seen, len(allowed))
	}
}

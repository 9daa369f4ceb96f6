package main

import (
	"path/filepath"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

// TestReferenceCasesOfRefraction inverts the field lines of docs/validation.md.
func TestReferenceCasesOfRefraction(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct {
		picks       string
		noise, most float64 // seconds
	}{
		"koenigsee":  {"pygimli/koenigsee.sgt", 5e-4, 1e-3},
		"refrapy":    {"refraction/refrapy-1.sgt", 5e-4, 1e-3},
		"schilthorn": {"refraction/schilthorn.data", 5e-3, 2e-3},
	} {
		t.Run(name, func(t *testing.T) {
			got := result(t, "invert", filepath.Join("..", "..", "bench", "validation", "refraction", name+".yaml"), testfile.Shared(t, "data/"+c.picks))
			if misfit := c.noise * number(got, "misfit_rms"); lookup(got, "converged") != true || !(misfit < c.most) {
				t.Errorf("converged is %v, with a misfit of %g s", lookup(got, "converged"), misfit)
			}
		})
	}
}

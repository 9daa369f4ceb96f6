package model

import (
	"testing"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/sys/testfile"
)

func TestEveryModelIsWholeAndHasANameOfItsOwn(t *testing.T) {
	seen := map[string]bool{"": true}
	for _, m := range table {
		if seen[m.Name] || m.Measures == 0 || m.Build == nil || m.Describe == nil || m.Cost == nil {
			t.Errorf("the model %q repeats a name, or lacks Measures, Build, Describe or Cost", m.Name)
		}
		seen[m.Name] = true
	}
}

func TestAModelOutsideTheTableIsRefused(t *testing.T) {
	for physics, want := range map[string]string{
		"{model: gravity}": `s.yaml:3: physics.model: expected one of ray, darcy, `,
		"{rate: 1}":        `s.yaml:3: physics.model: missing; give one of ray, darcy, `,
	} {
		doc, err := strictyaml.Parse("s.yaml", "domain: {size: [1, 1], cells: [2, 2]}\nprior: {kernel: gaussian, variance: 1, length: 1}\nphysics: "+physics)
		if err != nil {
			t.Fatal(err)
		}
		_, _, err = spec.Decode(doc, "s", Traits())
		testfile.WantFault(t, err, want)
	}
}

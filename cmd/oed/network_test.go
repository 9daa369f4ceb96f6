package main

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
)

// A NumPy search of a network of 14 samples lowered the largest variance by a third.
func TestReferenceCasesDesignForGLeavesNoCornerUnknown(t *testing.T) {
	t.Parallel()
	largest := func(criterion string) float64 {
		return number(result(t, "design", "../../bench/cases/design-network.yaml", "--set=design.criterion="+criterion), "best.field_variance.max")
	}
	if a, g := largest("A"), largest("G"); g > a*2/3 {
		t.Errorf("the design for G leaves a largest variance of %g, and that for A %g", g, a)
	}
}

func TestReferenceCasesAcrossLosesNoMoreThanAStudy(t *testing.T) {
	t.Parallel()
	const lengths, small = "{prior.length: [100, 300, 900]}", "--set=receivers.0.grid.count=[7, 7]"
	scenario, err := filepath.Abs("../../bench/cases/design-network.yaml")
	if err != nil {
		t.Fatal(err)
	}
	study := filepath.Join(t.TempDir(), "study.yaml")
	if err := os.WriteFile(study, fmt.Appendf(nil, "scenario: %q\nvary: %s\n", scenario, lengths), 0o600); err != nil {
		t.Fatal(err)
	}
	for _, criterion := range []string{"--set=design.criterion=A", "--set=design.criterion=D"} {
		studied := number(result(t, "study", study, small, "--set=design.starts=2", criterion), "robustness.0.designs.0.worst_loss")
		losses := list(result(t, "design", scenario, small, "--set=design.starts=2", criterion, "--set=design.across="+lengths), "best.losses")
		if len(losses) != 3 {
			t.Fatalf("%s: the losses are %v", criterion, losses)
		}
		for _, under := range losses {
			if loss := number(under, "loss"); !(loss <= studied+1e-9) {
				t.Errorf("%s: the design loses %v, and the study's best at most %g", criterion, under, studied)
			}
		}
	}
}

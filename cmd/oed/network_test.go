package main

import "testing"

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

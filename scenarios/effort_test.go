package scenarios

import (
	"testing"

	"github.com/oed/oed/design"
)

func TestDrillingIsPaidOnceAndOnlyForNewHoles(t *testing.T) {
	planned, drilled := &design.Borehole{SetupCost: 7}, &design.Borehole{SetupCost: 100}
	items := []design.Item{{Borehole: planned}, {Borehole: drilled}, {Cost: 3}, {Borehole: planned}, {Borehole: drilled, Fixed: true}}
	if got := drillingCost(items); got != 7 {
		t.Errorf("drilling costs %g, want 7", got)
	}
}

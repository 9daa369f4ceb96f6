package design

import (
	"slices"
	"testing"

	"github.com/oed/oed/prior"
)

func TestSpacingHoldsWithinAKindAndFromFixedSites(t *testing.T) {
	pool := Pool{Items: []Item{
		{Kind: Source, At: prior.Point{0, 0}, Fixed: true},
		{Kind: Source, At: prior.Point{1, 0}},
		{Kind: Source, At: prior.Point{9, 0}},
		{Kind: Receiver, At: prior.Point{0, 1}},
		{Kind: Receiver, At: prior.Point{9, 1}},
		{Kind: Receiver, At: prior.Point{9, 2}},
	}, Needs: [][2]int{{0, 3}, {1, 3}, {2, 4}, {2, 5}}}
	r := must(newRules(pool, Constraints{MinSpacing: 2}))
	if !slices.Equal(r.candidates, []int{2, 3, 4, 5}) {
		t.Errorf("beside a fixed source the candidates are %v", r.candidates)
	}
	if l := r.layoutOf([]int{4}); !l.allows(2) || l.allows(5) {
		t.Errorf("1 from a receiver, a source is allowed: %t, and a receiver: %t", l.allows(2), l.allows(5))
	}
}

func TestRefundOfABoreholeComesWithItsLastSite(t *testing.T) {
	hole := &Borehole{SetupCost: 100}
	pool := Pool{Items: []Item{{Kind: Receiver, Cost: 1, Borehole: hole}, {Kind: Receiver, Cost: 2, Borehole: hole}}, Needs: [][2]int{{0, 0}, {1, 1}}}
	l := must(newRules(pool, Constraints{})).layoutOf([]int{0, 1})
	if one, both := l.refund(1), l.refund(0, 1); one != 2 || both != 103 {
		t.Errorf("one site refunds %v, and both %v", one, both)
	}
}

package pages

import (
	"slices"
	"testing"
)

func TestMakeGivesZerosAtAnySize(t *testing.T) {
	for _, n := range []int{0, 1, least/8 - 1, least/8 + 1} {
		if s := Make[float64](n); len(s) != n || slices.ContainsFunc(s, func(v float64) bool { return v != 0 }) {
			t.Errorf("Make(%d) gave %d values, or one that is not 0", n, len(s))
		}
	}
}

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

func TestGetFittingWastesLeast(t *testing.T) {
	var shelf Shelf[int]
	for _, size := range []int{16, 1, 8, 4} {
		shelf.Put(&size)
	}
	for _, c := range []struct{ enough, want int }{{5, 8}, {99, 16}, {1, 1}, {2, 4}, {1, 0}} {
		if got := *shelf.GetFitting(c.enough, func(size *int) int { return *size }); got != c.want {
			t.Errorf("for %d it gave %d, want %d", c.enough, got, c.want)
		}
	}
}

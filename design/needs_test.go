package design

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/oed/oed/posterior"
)

// crews returns a problem of nine items, whose measurements each need from least to
// four of them, and those needs.
func crews(seed uint64, least int) (Problem, [][]int) {
	rng, p := rand.New(rand.NewPCG(seed, 1)), samples(lattice(1, 9, 6)).problem()
	p.Pool.Items, p.Pool.AlsoNeeds = p.Pool.Items[:9], make([][]int, len(p.Pool.Needs))
	holes := []*Borehole{{SetupCost: 1}, {SetupCost: 2}}
	for i := range p.Pool.Items {
		p.Pool.Items[i].Cost, p.Pool.Items[i].Borehole = 1, holes[i%2]
	}
	needs := make([][]int, len(p.Pool.Needs))
	for row := range needs {
		items := rng.Perm(9)[:least+rng.IntN(5-least)]
		needs[row], p.Pool.Needs[row], p.Pool.AlsoNeeds[row] = items, [2]int{items[0], items[len(items)-1]}, items
	}
	return p, needs
}

func metBy(needs [][]int, items []int) (rows []int) {
	for row, need := range needs {
		if !slices.ContainsFunc(need, func(i int) bool { return !slices.Contains(items, i) }) {
			rows = append(rows, row)
		}
	}
	return rows
}

func TestChangesFollowMeasurementsOfUpToFourItems(t *testing.T) {
	p, needs := crews(0, 1)
	r, rng := must(newRules(p.Pool, Constraints{})), rand.New(rand.NewPCG(2, 2))
	for range 200 {
		order, size := rng.Perm(9), rng.IntN(9)
		c := change{drop: order[:rng.IntN(size+1)], add: order[size : size+rng.IntN(10-size)]}
		l := r.layoutOf(order[:size])
		before, move, cost := l.appendRows(nil), l.moves([]change{c})[0], l.cost+l.price(c.add...)
		after := metBy(needs, slices.Concat(order[len(c.drop):size], c.add))
		if !slices.Equal(before, metBy(needs, order[:size])) || !slices.Equal(before, p.Pool.rows(order[:size])) ||
			!slices.Equal(moved(before, move), after) || len(before)-len(move.Drop)+len(move.Add) != len(after) {
			t.Fatalf("%v with %v: rows %v and move %v, want %v in the end", order[:size], c, before, move, after)
		}
		if want := p.Pool.cost(order[:size+len(c.add)]); cost != want {
			t.Fatalf("%v and %v cost %g, want %g", order[:size], c.add, cost, want)
		}
	}
}

func TestSearchWithMeasurementsOfThreeAndFourItems(t *testing.T) {
	for seed := range uint64(2) {
		p, needs := crews(seed, 3)
		best := math.Inf(1)
		for set := range 1 << 9 {
			items := slices.DeleteFunc([]int{0, 1, 2, 3, 4, 5, 6, 7, 8}, func(i int) bool { return set>>i&1 == 0 })
			if len(items) == 5 {
				best = min(best, reported(must(p.value(t.Context(), metBy(needs, items), posterior.A))))
			}
		}
		for _, o := range []Options{{}, {NoEnumeration: true}} {
			if got := mustSearch(t, p, counts(0, 5), o).Best.Score.Criteria.A; !near(got, best, 1e-9) {
				t.Errorf("seed %d, %+v: A = %g, want %g", seed, o, got, best)
			}
		}
		res := mustSearch(t, p, Constraints{Budget: 8}, Options{Greedy: true})
		if first := res.Curve[1].Added; len(metBy(needs, first)) == 0 || res.Best.Cost > 8 {
			t.Errorf("seed %d: the first step %v measures nothing, or the cost %g is over 8", seed, first, res.Best.Cost)
		}
		if err := counts(0, 2).Check(p.Pool); err == nil {
			t.Errorf("seed %d: two items pass as enough for a measurement", seed)
		}
		for i := range 4 {
			p.Pool.Items[i].Fixed = true
		}
		for _, c := range must(Rank(t.Context(), p, RankOptions{})).Candidates {
			if want := len(metBy(needs, []int{0, 1, 2, 3, c.Index})) - len(metBy(needs, []int{0, 1, 2, 3})); c.Measurements != want {
				t.Errorf("seed %d: item %d brings %d measurements, want %d", seed, c.Index, c.Measurements, want)
			}
		}
	}
}

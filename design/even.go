package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/cover"
	"github.com/oed/oed/prior"
)

const (
	// fewHoles is the most holes of which an even layout tries every choice.
	fewHoles = 4
	// maxEvenHoles is the most that it decides on one by one.
	maxEvenHoles = 16
)

// even returns the evenly spaced layout: the best that any aim gives, with its
// value. Under a budget each spreads as many sites as it can afford, over each
// choice of boreholes. A search that has stopped gets the first, unscored.
func (j *judge) even() (best *layout) {
	r, target := j.space, j.target()
	seen := map[uint64]bool{}
	for _, avoid := range r.holesToAvoid(target) {
		open, afforded := r.offered(avoid), 0
		for _, a := range j.aims(target) {
			var l *layout
			if r.exact {
				l = a.on(open).spread(r.empty(), r.limit)
			} else {
				l, afforded = r.spreadBudget(a.on(open), afforded)
			}
			if !seen[l.hash] {
				seen[l.hash] = true
				if j.rate(l); best == nil || l.value.Less(j.below(best.value)) || len(best.appendRows(nil)) == 0 {
					best = l
				}
			}
			if j.stopped() && (r.exact || len(best.appendRows(nil)) > 0) {
				return best
			}
		}
	}
	return best
}

// completeEvenly brings a layout to the exact counts by the likeliest aim.
func (s *search) completeEvenly(l *layout) *layout {
	return s.aims(s.target())[0].on(s.space.offered(nil)).spread(l, s.space.limit)
}

// holesToAvoid lists the choices of boreholes under a budget, each by those that
// it leaves out: all choices among few, and else the cheapest, or those that cover
// the target.
func (r *rules) holesToAvoid(target *cover.Area) (choices [][]int) {
	if r.exact {
		return [][]int{nil}
	}
	holes := gram.Range(0, len(r.holes))
	if len(holes) <= fewHoles {
		for drilled := range 1 << len(holes) {
			choices = append(choices, slices.DeleteFunc(slices.Clone(holes), func(h int) bool { return drilled>>h&1 == 1 }))
		}
		return choices
	}
	slices.SortStableFunc(holes, func(a, b int) int { return cmp.Compare(r.holes[a].setupCost, r.holes[b].setupCost) })
	stride := 1 + len(holes)/maxEvenHoles
	for n := len(holes); n >= 0; n -= stride {
		choices = append(choices, holes[n:])
	}
	if target == nil {
		return choices
	}
	middles := make([]prior.Point, len(r.holes))
	for h, hole := range r.holes {
		for _, i := range hole.candidates {
			for axis, x := range r.place(i) {
				middles[h][axis] += x / float64(len(hole.candidates))
			}
		}
	}
	index := cover.NewIndex(middles)
	allBut := func(drilled func(h int) bool) []int { return slices.DeleteFunc(slices.Clone(holes), drilled) }
	// A single hole may stand on any side of the target.
	middle, tried := target.Centres(1, nil, nil)[0], make([]bool, len(holes))
	for range fewHoles {
		only := index.Nearest(middle, func(h int) bool { return !tried[h] })
		tried[only], choices = true, append(choices, allBut(func(h int) bool { return h == only }))
	}
	for n, cost := 2, 0.0; n < len(holes) && r.affords(cost); n += 1 + n/4 {
		drilled := make([]bool, len(holes))
		cost = 0
		for _, centre := range target.Centres(n, nil, nil) {
			h := index.Nearest(centre, func(h int) bool { return !drilled[h] })
			drilled[h], cost = true, cost+r.holes[h].setupCost
		}
		choices = append(choices, allBut(func(h int) bool { return drilled[h] }))
	}
	return choices
}

// spreadBudget returns the largest even layout within the budget, and its size,
// which it looks for around a guess. Each kind gets a like part of the money,
// which makes the most pairs.
func (r *rules) spreadBudget(s *spreader, guess int) (*layout, int) {
	turns, free := r.turns(s.open), r.unlimited()
	var picks []int
	low, high := 0, len(turns)+1 // the first is afforded, and the second is not
	try := func(n int) bool {
		var count [kinds]int
		for _, kind := range turns[:n] {
			count[kind]++
		}
		l := s.spread(free.empty(), count)
		if r.affords(l.cost) {
			low, picks = n, l.picks
		} else {
			high = n
		}
		return low == n
	}
	// Doubling first keeps the layouts tried near the size of the answer.
	for n, step := max(guess, 1), 1; n < high && try(n); step *= 2 {
		n += step
	}
	for high-low > 1 {
		try((low + high) / 2)
	}
	return r.layoutOf(picks), low
}

// turns returns the kinds in the order in which they get one more item: first
// one each, and then whichever has had the least money.
func (r *rules) turns(open [kinds]*offered) []Kind {
	type turn struct {
		kind  Kind
		spent float64
	}
	var fixed [kinds]int
	for _, i := range r.installed {
		fixed[r.Items[i].Kind]++
	}
	var turns []turn
	for kind, o := range open {
		items := o.items
		price := math.SmallestNonzeroFloat64 // free kinds still alternate
		for _, i := range items {
			price += r.Items[i].Cost / float64(len(items))
		}
		for n := range min(len(items), r.limit[kind]) {
			turns = append(turns, turn{Kind(kind), float64(fixed[kind]+n) * price})
		}
	}
	slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.spent, b.spent) })
	order := make([]Kind, len(turns))
	for n, t := range turns {
		order[n] = t.kind
	}
	return order
}

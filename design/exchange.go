package design

import (
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/packing"
)

// A walker improves one layout. The layout always meets the rules and is scored,
// so it can be handed in whenever the search stops.
type walker struct {
	*judge
	*layout
	// settled holds the hashes of layouts that no swap improves, as far as this
	// walker has seen. Sharing them between walkers would make results depend on
	// timing.
	settled map[uint64]bool
	offers  []offer // work space
}

const (
	// none stands for no item.
	none = -1
	// fewestSampled is the least number of candidates that a thinned sweep looks at.
	fewestSampled = 10
	// nudgeReach is the most of the sites nearest to a pick that a nudge tries.
	nudgeReach = 8
	// nudgeFrom is the number of swaps in a full sweep from which nudges pay.
	nudgeFrom = 300
)

// roughOut makes the first swaps from a random layout. Most candidates would help
// there, so it sweeps only a sample of them, a larger one each time.
func (w *walker) roughOut(rng *rand.Rand) {
	for n, part := range [...]int{6, 4, 3} {
		if w.sweepSample(part, rng); n == 1 {
			w.tradeAll()
		}
	}
}

// sweepSample sweeps each kind over one part in so many of its candidates.
func (w *walker) sweepSample(part int, rng *rand.Rand) {
	for kind, items := range w.ofKind {
		sample := make([]int, min(len(items), max(len(items)/part, fewestSampled)))
		for k, at := range rng.Perm(len(items))[:len(sample)] {
			sample[k] = items[at]
		}
		w.sweep(w.layout, Kind(kind), none, func(int) []int { return sample })
	}
}

// descend improves the layout until no swap, and under a budget no trade, helps.
func (w *walker) descend() {
	for again := true; again; again = w.tradeAll() {
		w.settle(w.layout, none)
	}
}

// settle sweeps kind after kind until none improves. The pinned item stays.
func (w *walker) settle(l *layout, pinned int) {
	first := Source
	if pinned != none {
		first = l.Items[pinned].Kind + 1 // its partners adapt first
	}
	for turn, idle := int(first), 0; idle < kinds && !w.settled[l.hash] && !w.stopped(); turn++ {
		kind := Kind(turn % kinds)
		if w.nudge(l, kind, pinned) {
			idle = 0
		}
		idle++
		if w.sweep(l, kind, pinned, func(int) []int { return l.ofKind[kind] }) || idle == kinds && !l.exact && w.topUp(l) {
			idle = 0
		}
	}
	if pinned == none {
		w.settled[l.hash] = true
	}
}

// nudge moves picks to sites close by for as long as that helps. Where candidates
// are dense, most swaps are of that sort, and this spares most full sweeps.
func (w *walker) nudge(l *layout, kind Kind, pinned int) (moved bool) {
	picks, sites := l.count[kind], l.ofKind[kind]
	if !l.sparse(kind) || picks*len(sites) < nudgeFrom {
		return false
	}
	reach := min(nudgeReach, len(sites)/picks) // about as far as the next pick
	closest := make([]int, 0, reach+2)
	for w.sweep(l, kind, pinned, func(pick int) []int { return l.closest(closest, pick, sites, reach+1) }) {
		moved = true
	}
	return moved
}

// sparse reports whether the picks of a kind are sites with free ones between them.
func (l *layout) sparse(kind Kind) bool {
	return kind != Experiment && 3*l.count[kind] <= len(l.ofKind[kind])
}

// topUp spends what is left of the budget, and reports whether that helped.
func (w *walker) topUp(l *layout) bool {
	next := l.clone()
	w.prune(next)
	w.fill(build(next), byGainPerCost, func() {})
	if w.stopped() {
		return false
	}
	better := next.value.Less(w.below(l.value))
	if better || next.cost < l.cost && next.value.Less(w.above(l.value)) {
		*l = *next
	}
	return better
}

// adopt moves on to a layout if it is better. It may be nil.
func (w *walker) adopt(l *layout) bool {
	if l == nil || w.stopped() || !l.value.Less(w.below(w.value)) {
		return false
	}
	w.layout = l
	return true
}

// closest returns the n items nearest to a site, the nearest first, in the
// storage of list.
func (r *rules) closest(list []int, site int, items []int, n int) []int {
	distance := func(i int) float64 { return packing.Distance2(r.Items[site].At, r.Items[i].At) }
	list = list[:0]
	for _, i := range items {
		at, d := len(list), distance(i)
		for at > 0 && d < distance(list[at-1]) {
			at--
		}
		if at < n {
			list = slices.Insert(list[:min(len(list), n-1)], at, i)
		}
	}
	return list
}

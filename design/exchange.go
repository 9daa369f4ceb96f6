package design

import (
	"slices"

	"github.com/oed/oed/posterior"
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
	offers  []offer
}

// An offer is a swap with its value.
type offer struct {
	drop, add int
	value     posterior.Value
}

// none stands for no item.
const none = -1

// descend improves the layout until no swap, and under a budget no trade, helps.
func (w *walker) descend() {
	for w.settle(w.layout, none); !w.exact && w.trade(); {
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
		idle++
		if w.sweep(l, Kind(turn%kinds), pinned) || idle == kinds && !l.exact && w.topUp(l) {
			idle = 0
		}
	}
	if pinned == none {
		w.settled[l.hash] = true
	}
}

// sweep scores every swap within a kind, makes the best, and with it those of the
// next best that still help. A new base costs far more than a move from the old
// one, so it pays to make several swaps at once.
func (w *walker) sweep(l *layout, kind Kind, pinned int) bool {
	w.findOffers(l, kind, pinned)
	if len(w.offers) == 0 {
		return false
	}
	slices.SortStableFunc(w.offers, func(a, b offer) int { return compareValues(a.value, b.value) })
	next, tries := l.clone(), 0
	var made change
	for _, o := range w.offers {
		if !next.has[o.drop] || !next.allowsSwap(o.drop, o.add) {
			continue
		}
		longer := change{append(made.drop, o.drop), append(made.add, o.add)}
		if len(made.add) > 0 {
			if tries++; tries > tune.tries {
				break
			}
			var better int
			if better, o.value = w.best(l, []change{longer}, w.below(next.value)); better < 0 {
				continue
			}
		}
		next.drop(o.drop)
		next.add(o.add)
		made, next.value = longer, o.value
	}
	*l = *next
	return len(made.add) > 0
}

// findOffers lists swaps that improve the layout: all of them, or for E, where
// that is dear, the best for each pick.
func (w *walker) findOffers(l *layout, kind Kind, pinned int) {
	w.offers = w.offers[:0]
	bar, probe := w.below(l.value), l.clone()
	for _, drop := range l.picks {
		if l.Items[drop].Kind != kind || drop == pinned {
			continue
		}
		swaps := probe.appendSwaps(w.changes[:0], drop)
		w.changes = swaps
		if w.Criterion == posterior.E {
			if i, v := w.best(l, swaps, bar); i >= 0 {
				w.offers = append(w.offers, offer{drop, swaps[i].add[0], v})
			}
			continue
		}
		for i, v := range w.score(l, swaps) {
			if v.Less(bar) {
				w.offers = append(w.offers, offer{drop, swaps[i].add[0], v})
			}
		}
	}
}

// appendSwaps appends the allowed swaps of a pick for another item of its kind.
// Like allowsSwap, it moves the pick to the end of the picks.
func (l *layout) appendSwaps(changes []change, drop int) []change {
	l.drop(drop)
	for _, add := range l.ofKind[l.Items[drop].Kind] {
		if add != drop && l.allows(add) {
			changes = append(changes, change{l.one(drop), l.one(add)})
		}
	}
	l.add(drop)
	return changes
}

func (l *layout) allowsSwap(drop, add int) bool {
	l.drop(drop)
	defer l.add(drop)
	return l.allows(add)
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

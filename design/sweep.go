package design

import (
	"slices"

	"github.com/oed/oed/posterior"
)

// extraSwaps is how many swaps a sweep tries on top of its best, at least.
const extraSwaps = 12

// An offer is a swap with its value.
type offer struct {
	drop, add int
	value     posterior.Value
}

// sweep scores the swap of each pick of a kind for each of its rivals. It makes
// the best, and with it those of the next best that still help: a new base costs
// far more than a move from the old one, so it pays to make several at once.
func (w *walker) sweep(l *layout, kind Kind, pinned int, rivals func(pick int) []int) bool {
	if l.count[kind] == 0 {
		return false
	}
	w.offers = w.offers[:0]
	next := l.clone()
	for _, pick := range l.picks {
		if l.Items[pick].Kind == kind && pick != pinned {
			w.changes = next.appendSwaps(w.changes[:0], pick, rivals(pick))
			w.addOffers(l, w.changes)
		}
	}
	slices.SortStableFunc(w.offers, func(a, b offer) int { return compareValues(a.value, b.value) })
	return w.takeOffers(l, next)
}

// takeOffers makes the first offer, and those after it that still help, in next, a copy
// of l that then replaces it. They are scored as one growing change from l until that
// costs about as much as taking a new base.
func (w *walker) takeOffers(l, next *layout) (moved bool) {
	var made change
	base, rows, tries := l, 0, max(extraSwaps, len(l.picks)/3)
	for _, o := range w.offers {
		if tries == 0 || !next.has[o.drop] || !next.allowsSwap(o.drop, o.add) {
			continue
		}
		if !w.traits().Costly && w.tariff.outgrown(rows) {
			base, made, rows = next.clone(), change{}, 0
		}
		longer := change{append(made.drop, o.drop), append(made.add, o.add)}
		if moved {
			tries--
			var better int
			if better, o.value = w.best(base, []change{longer}, w.below(next.value)); better < 0 {
				continue
			}
			rows = len(w.judge.moves[0].Drop) + len(w.judge.moves[0].Add)
		}
		next.drop(o.drop)
		next.add(o.add)
		made, next.value, moved = longer, o.value, true
	}
	*l = *next
	return moved
}

// addOffers keeps the swaps of one pick that improve the layout: all of them or,
// for a costly criterion, the best.
func (w *walker) addOffers(l *layout, swaps []change) {
	bar := w.below(l.value)
	if w.traits().Costly {
		if i, v := w.best(l, swaps, bar); i >= 0 {
			w.offers = append(w.offers, offer{swaps[i].drop[0], swaps[i].add[0], v})
		}
		return
	}
	for i, v := range w.score(l, swaps) {
		if v.Less(bar) {
			w.offers = append(w.offers, offer{swaps[i].drop[0], swaps[i].add[0], v})
		}
	}
}

// appendSwaps appends the allowed swaps of a pick for each of the items. Like
// allowsSwap, it moves the pick to the end of the picks.
func (l *layout) appendSwaps(changes []change, drop int, items []int) []change {
	l.drop(drop)
	for _, add := range items {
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

package design

import (
	"math/rand/v2"
	"slices"
)

// polish kicks the layout out of its local optimum and descends again, keeping
// what is better, until the work is spent or so many kicks in a row have failed.
func (w *walker) polish(rng *rand.Rand, work float64, patience int) {
	until := w.work + work
	for failed := 0; failed < patience && w.work < until && !w.stopped(); failed++ {
		if w.pursue(w.kick(rng)) {
			failed = -1
		}
	}
}

// pursue descends from a kicked layout, at first with the item that was forced
// in pinned, and adopts the outcome if it is better.
func (w *walker) pursue(l *layout, pinned int) bool {
	if l == nil {
		return false
	}
	if pinned != none && l.has[pinned] {
		w.settle(l, pinned)
	}
	w.settle(l, none)
	if !w.adopt(l) {
		return false
	}
	w.descend()
	return true
}

// kick returns a layout some way off, or nil, and the item forced into it.
func (w *walker) kick(rng *rand.Rand) (*layout, int) {
	if len(w.picks) == 0 {
		return nil, none
	}
	by := policy(!w.exact && rng.IntN(3) > 0)
	if !w.exact && len(w.holes) > 0 && rng.IntN(4) == 0 {
		return w.redrill(rng.IntN(len(w.holes)), rng)
	}
	if rng.IntN(2) == 0 {
		drop := w.several(2+rng.IntN(3), rng)
		return w.replace(drop, drop, by), none
	}
	// Choosing the kind first favours the scarcer one, whose items weigh more.
	var kind Kind
	for kind = Kind(rng.IntN(kinds)); len(w.ofKind[kind]) == 0 || w.limit[kind] == 0; {
		kind = Kind(rng.IntN(kinds))
	}
	i := w.ofKind[kind][rng.IntN(len(w.ofKind[kind]))]
	if w.has[i] {
		return w.replace(w.one(i), w.one(i), by), none
	}
	var drop []int
	if rng.IntN(2) == 0 {
		drop = w.several(1+rng.IntN(2), rng)
	}
	return w.force(i, drop, by), i
}

// several returns up to n picks: mostly a random one with its neighbours, which
// then rearrange together, and otherwise any.
func (w *walker) several(n int, rng *rand.Rand) []int {
	picks := slices.Clone(w.picks)
	rng.Shuffle(len(picks), func(a, b int) { picks[a], picks[b] = picks[b], picks[a] })
	if rng.IntN(3) > 0 {
		return w.closest(nil, picks[0], picks, n)
	}
	return picks[:min(n, len(picks))]
}

// redrill closes hole h if it is drilled, and otherwise opens it with its best
// site, whatever that costs. With an rng it may close another one in exchange.
func (w *walker) redrill(h int, rng *rand.Rand) (*layout, int) {
	if w.inHole[h] > 0 {
		return w.replace(w.picksIn(h), w.holes[h].candidates, byGainPerCost), none
	}
	i := w.wish(w.holes[h].candidates, byGain)
	if i == none {
		return nil, none
	}
	var drop []int
	if rng != nil && len(w.drilled) > 0 && rng.IntN(3) > 0 {
		drop = w.picksIn(w.drilled[rng.IntN(len(w.drilled))])
	}
	return w.force(i, drop, byGainPerCost), i
}

// reviewHoles tries opening or closing each hole of several sites in turn, until
// a round of that brings nothing or the work is spent.
func (w *walker) reviewHoles(work float64) {
	until := w.work + work
	for h, idle := 0, 0; idle < len(w.holes) && w.work < until && !w.stopped(); h = (h + 1) % len(w.holes) {
		idle++
		if len(w.holes[h].candidates) > 1 && w.pursue(w.redrill(h, nil)) {
			idle = 0
		}
	}
}

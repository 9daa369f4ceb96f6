package design

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/sampling"
)

const (
	// leastStep is the part of its gain by which a sample must do better elsewhere
	// to move there. It lies above the error in the difference of two gains.
	leastStep = 1e-4
	// calmSweep is the part of all gains that a sweep must add for another to follow.
	calmSweep = 6e-4
	// mostSweeps ends a drift that gains little and never stops.
	mostSweeps = 40
	// wakeRoom is how many times its elbow room a move is felt by other samples.
	wakeRoom = 1.5
	// Greedy picks look first among so many spots for each pick, and among no fewer
	// than fewestSpots, which a small design of greedy picks alone takes five times.
	spotsPerPick, fewestSpots = 3, 400
	// nearlyBest is how far a fresh yield may fall short of a stale one, and be taken.
	nearlyBest = 0.995
)

// A roamer changes a layout of samples on a scout's advice. The layout always meets the rules.
type roamer struct {
	*scouting
	*layout
	scout   *sampling.Scout
	changes int     // since the scout was made afresh
	rate    float64 // what a unit of the budget is worth, in gain
}

func (s *scouting) roamer(l *layout) *roamer {
	return &roamer{scouting: s, layout: l, scout: s.atlas.Scout(l.appendRows(nil))}
}

// rated returns the layout with the scout's estimate of its value, and offers it as the best so far.
func (w *roamer) rated() *layout {
	w.value.MissingDrift, w.value.Criterion = 0, w.scout.Value(w.estimator(fineCells).cells)
	w.keep(w.layout)
	return w.layout
}

// gains asks the scout, and books the designs that this scores.
func (w *roamer) gains(rows []int, replaced int) []float64 {
	if w.changes > len(w.installed)+len(w.picks)+16 { // rounding builds up
		w.scout.Hold(w.appendRows(nil))
		w.changes = 0
	}
	w.evaluations.Add(int64(len(rows)))
	return w.scout.Gains(rows, replaced)
}

// improve fills the layout and settles it, and again while a budget has something left.
func (w *roamer) improve() {
	for again := true; again && !w.stopped(); {
		w.fill(func() {})
		count := len(w.picks)
		w.settle()
		again = !w.exact && count > 0 && slices.ContainsFunc(w.candidates, w.allows)
		if again {
			w.fill(func() {})
			again = len(w.picks) > count
		}
	}
}

// rivals returns the candidates around a pick that could take its place, the best
// first, with what each would gain over it. It also returns the pick's own gain.
func (w *roamer) rivals(pick int) (offers []offer, own float64) {
	rows := w.scout.Rivals(w.rowOf(pick))
	gains := w.gains(rows, rows[0])
	at := slices.Index(w.picks, pick)
	w.drop(pick)
	for k, row := range rows[1:] {
		if i := w.itemOf(row); w.allows(i) {
			o := offer{drop: pick, add: i}
			o.value.Criterion = gains[0] - gains[k+1] + w.rate*(w.price(i)-w.price(pick))
			offers = append(offers, o)
		}
	}
	w.add(pick)
	w.picks = slices.Insert(w.picks[:len(w.picks)-1], at, pick)
	slices.SortStableFunc(offers, func(a, b offer) int { return compareValues(a.value, b.value) })
	return offers, gains[0]
}

// step moves a pick to its best rival, if that is better. It returns where the
// sample then is, what the move gained, and what the sample gained before it.
func (w *roamer) step(pick int) (now int, gained, own float64) {
	offers, own := w.rivals(pick)
	if len(offers) == 0 || -offers[0].value.Criterion <= leastStep*own {
		return pick, 0, own
	}
	now = offers[0].add
	w.apply(change{w.one(pick), w.one(now)})
	w.scout.Add(w.rowOf(now))
	w.scout.Drop(w.rowOf(pick))
	w.changes++
	return now, -offers[0].value.Criterion, own
}

// settle sweeps the picks until they hardly move. A pick that stayed is left alone
// until one near it moves.
func (w *roamer) settle() {
	calm := map[int]float64{} // the gain of each such pick
	for range mostSweeps {
		var gained float64
		gains := make([]float64, 0, len(w.picks))
		for _, pick := range slices.Clone(w.picks) {
			if w.stopped() {
				return
			}
			own, rests := calm[pick]
			if !rests {
				var now int
				var gain float64
				if now, gain, own = w.step(pick); now != pick {
					w.wake(calm, now)
				} else if w.atlas.Local() {
					calm[pick] = own
				}
				gained += gain
			}
			gains = append(gains, own)
		}
		if len(gains) == 0 {
			return
		}
		// The median, since a sample that the drift hangs on gains without bound.
		slices.Sort(gains)
		if gained <= calmSweep*gains[len(gains)/2]*float64(len(gains)) {
			return
		}
		if w.rate = 0; !w.exact && len(w.picks) < w.limit[Receiver] && w.cost > 0 {
			w.rate = gains[len(gains)/4] * float64(len(gains)) / w.cost
		}
	}
}

func (w *roamer) wake(calm map[int]float64, mover int) {
	room := wakeRoom * w.scout.Elbow(w.rowOf(mover))
	for _, i := range w.picks {
		if w.atlas.Near(w.rowOf(i), w.rowOf(mover), room) {
			delete(calm, i)
		}
	}
}

// fill adds greedy picks until the rules allow no more, and calls step after each.
// If the search stops, it leaves the layout short.
func (w *roamer) fill(step func()) {
	n := max(spotsPerPick*w.size, fewestSpots)
	if w.Greedy {
		n = max(n, 5*fewestSpots*smallDesign/max(w.size, smallDesign))
	}
	for ; !w.stopped() && slices.ContainsFunc(w.candidates, w.allows); n *= 4 {
		spots := newSpots(w.atlas.Spread(n))
		for w.pick(spots) {
			step()
		}
		if len(spots.rows) < n || spots.idle {
			break
		}
	}
	if b := build(w.layout); !w.stopped() && w.exact && w.count != w.limit {
		b.finish()
		w.scout.Hold(w.appendRows(nil))
	}
}

// Spots are candidates spread over the pool, each with the gain last seen there. A
// gain seldom rises as a design grows, so only the highest need a new look.
type spots struct {
	rows  []int
	gains []float64 // NaN once the rules bar it
	seen  []int     // the picks there were at that time
	idle  bool      // none has anything left to gain
}

func newSpots(rows []int) *spots {
	return &spots{rows: rows, gains: slices.Repeat([]float64{math.Inf(1)}, len(rows)), seen: slices.Repeat([]int{-1}, len(rows))}
}

// yield is a spot's gain, and under a budget that for its price.
func (w *roamer) yield(s *spots, k int) float64 {
	if w.exact || w.budget == math.Inf(1) {
		return s.gains[k]
	}
	return s.gains[k] / (w.price(w.itemOf(s.rows[k])) + 1e-12*w.budget)
}

// bestSpot returns the allowed spot of the highest yield, or none.
func (w *roamer) bestSpot(s *spots) int {
	if w.count[Receiver] == w.limit[Receiver] {
		return none
	}
	if !w.atlas.Local() {
		for k, gain := range w.gains(s.rows, none) {
			s.gains[k], s.seen[k] = gain, len(w.picks)
		}
	}
	fresh := none // the best of those looked at for this pick
	for !w.stopped() {
		top, most := none, math.Inf(-1)
		for k := range s.rows {
			if y := w.yield(s, k); y > most {
				top, most = k, y
			}
		}
		switch {
		case top == none:
			return none
		case fresh != none && w.yield(s, fresh) >= nearlyBest*most:
			return fresh
		case !w.allows(w.itemOf(s.rows[top])):
			s.gains[top] = math.NaN()
		case s.seen[top] == len(w.picks):
			return top
		default:
			s.gains[top], s.seen[top] = w.gains(s.rows[top:top+1], none)[0], len(w.picks)
			if fresh == none || w.yield(s, top) > w.yield(s, fresh) {
				fresh = top
			}
		}
	}
	return none
}

// pick takes the best spot, and moves on from it to the best candidate nearby.
func (w *roamer) pick(s *spots) bool {
	k := w.bestSpot(s)
	if k == none {
		return false
	}
	if s.idle = !w.exact && !(s.gains[k] > 0); s.idle {
		return false
	}
	i := w.itemOf(s.rows[k])
	if w.rate = 0; !w.exact && w.price(i) > 0 {
		w.rate = s.gains[k] / w.price(i)
	}
	w.add(i)
	w.scout.Add(s.rows[k])
	w.changes++
	for last, steps := none, 0; i != last && steps < mostSweeps && (w.Greedy || steps < 1); steps++ {
		last = i
		i, _, _ = w.step(i)
	}
	return true
}

// alternatives returns up to so many of the best rivals of each pick.
func (w *roamer) alternatives(each int) (items []int) {
	for _, pick := range slices.Clone(w.picks) {
		if w.stopped() {
			break
		}
		offers, _ := w.rivals(pick)
		for _, o := range offers[:min(each, len(offers))] {
			items = append(items, o.add)
		}
	}
	return items
}

// beyond returns the next greedy picks, were there no counts or budget.
func (w *roamer) beyond(n int) []int {
	free := w.unlimited()
	free.limit[Receiver] = len(w.picks) + n
	next := w.roamer(free.layoutOf(w.picks))
	next.fill(func() {})
	return next.picks[len(w.picks):]
}

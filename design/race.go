package design

import (
	"slices"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	// racedRows is the size of a design, in measurements, above which descents are so
	// dear that its starts race.
	racedRows = 128
	// startsPerFinisher is how many starts there are for each of the first to finish.
	startsPerFinisher = 8
)

// legs lists the sweeps that a race's random starts make before the finish, each by the
// part of the candidates that it samples. Each leg is run by twice as many as the next.
var legs = [...]int{6, 4}

// suitsRace reports whether designs like a typical one are large, and have room to be shoved.
func (s *search) suitsRace(typical *layout) bool {
	for kind := range Kind(kinds) {
		if typical.count[kind] > 0 && !typical.sparse(kind) {
			return false
		}
	}
	return !s.traits().Costly && len(typical.appendRows(nil)) > racedRows
}

// A race takes ever fewer of its starts ever further. Those that have come furthest are
// the first in the list, and the greedy one, which leads it, needs no legs.
type race struct {
	*search
	starts []start
	past   [len(legs) + 1]int // how many have run each leg, and the finish
	gains  []float64          // what shoves gave each finisher
}

// race takes the most promising of some scored starts to the end, and calls step for each.
// It doubles their number until they agree. The others stay where they fell behind.
func (s *search) race(starts []start, step func()) {
	r := race{search: s, starts: starts, gains: make([]float64, len(starts))}
	for n := range legs {
		r.past[n] = 1
	}
	for finishers := max(2, len(starts)/startsPerFinisher); !s.stopped() && !r.decided(); finishers *= 2 {
		for n, part := range legs {
			r.advance(n, finishers<<(len(legs)-n), func(w *walker, k int) {
				if w.sweepSample(part, seed.Stream(s.Seed, "leg", k*len(legs)+n)); n > 0 {
					w.tradeAll()
				}
			})
		}
		r.advance(len(legs), finishers, func(w *walker, k int) {
			r.gains[k] = w.finish()
			step()
		})
	}
	s.dropped = len(starts) - r.past[len(legs)]
	for k := r.past[len(legs)]; k < len(starts); k++ {
		starts[k].behind = true
		step()
	}
}

// advance has the best of those that wait for a stage run it, until so many have.
func (r *race) advance(stage, count int, run func(w *walker, k int)) {
	from, waiting := r.past[stage], len(r.starts)
	if stage > 0 {
		waiting = r.past[stage-1]
	}
	r.putBestFirst(r.starts[max(from, 1):waiting])
	r.past[stage] = min(count, waiting)
	par.Do(r.past[stage]-from, func(k int) {
		if !r.stopped() {
			r.walk(&r.starts[from+k], func(w *walker) { run(w, from+k) })
		}
	})
}

// decided reports whether all have finished, or the median finisher is behind the best by
// less than half of the median gain from shoves. Those have then been worth more than
// further starts are likely to be.
func (r *race) decided() bool {
	n := r.past[len(legs)]
	if n == 0 || n == len(r.starts) {
		return n > 0
	}
	ends := slices.SortedFunc(slices.Values(r.starts[:n]), func(a, b start) int { return compareValues(a.value, b.value) })
	bar := r.above(ends[0].value)
	bar.Criterion += slices.Sorted(slices.Values(r.gains[:n]))[(n-1)/2] / 2
	return bar.MissingDrift == 0 && ends[n/2].value.Less(bar)
}

// finish improves the layout until neither a shove nor a descent helps, and returns
// what the shoves gained.
func (w *walker) finish() (gain float64) {
	w.inTurn(func(kind Kind) bool { return w.nudge(w.layout, kind, none) })
	for moved := true; moved; {
		before := w.value.Criterion
		w.inTurn(func(kind Kind) (shoved bool) {
			for w.shove(w.layout, kind) {
				shoved = true
			}
			return shoved
		})
		gain += before - w.value.Criterion
		shoved := w.hash
		w.descend()
		moved = w.hash != shoved
	}
	return gain
}

// inTurn exhausts a way of improving a kind, for kind after kind until none improves.
func (w *walker) inTurn(exhaust func(Kind) bool) {
	for turn, idle := 0, 0; idle < kinds && !w.stopped(); turn++ {
		if exhaust(Kind(turn % kinds)) {
			idle = 0
		}
		idle++
	}
}

// polished returns how many of the starts a round of polishing takes in place of so many:
// fewer, after a race that was decided early.
func polished(designs int, starts []start) int {
	ended := 0
	for _, t := range starts {
		if !t.behind {
			ended++
		}
	}
	return min(designs, ended, designs*ended/max(1, min(len(starts), defaultStarts)))
}

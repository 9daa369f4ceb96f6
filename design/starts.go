package design

import (
	"slices"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/seed"
)

const (
	defaultStarts = 16
	maxStarts     = 100_000
	// holeWork is what a polished start may spend on reviewing its boreholes.
	holeWork = 500_000
)

// rounds lists the rounds of polishing. Each gives the best few distinct
// designs more work, in microseconds by the tariff for 16 starts.
var rounds = [...]struct {
	designs int
	work    float64
}{{4, 100_000}, {2, 200_000}}

// A start is one line of descent.
type start struct {
	*layout
	settled map[uint64]bool
	behind  bool // a race left it short of a local optimum
}

func startAt(l *layout) start { return start{layout: l, settled: map[uint64]bool{}} }

// descendAll descends from the greedy design and from random ones. If the even
// layout is better than where they end, it is a start too.
func (s *search) descendAll() []start {
	_, step := progress.Start(s.loud, "searching", s.Starts)
	starts := make([]start, s.Starts)
	par.Do(len(starts), func(k int) {
		if k == 0 || !s.stopped() {
			if starts[k] = s.setOut(k); !s.races {
				step()
			}
		}
	})
	if s.races && !s.stopped() {
		s.race(starts, step)
	}
	starts = slices.DeleteFunc(starts, func(t start) bool { return t.layout == nil })
	if s.stopped() || slices.ContainsFunc(starts, func(t start) bool { return t.value.Less(s.above(s.evenLayout().value)) }) {
		return starts
	}
	even := startAt(s.evenLayout().clone())
	s.walk(&even, func(w *walker) { w.descend() })
	return append(starts, even)
}

// polishBest polishes the best starts, and returns the layout that each ends at.
func (s *search) polishBest(starts []start) []*layout {
	steps := 0
	for _, round := range rounds {
		steps += polished(round.designs, starts)
	}
	_, step := progress.Start(s.loud, "polishing", steps)
	for n, round := range rounds {
		s.putBestFirst(starts)
		par.Do(polished(round.designs, starts), func(k int) {
			s.walk(&starts[k], func(w *walker) {
				if !w.exact && n == len(rounds)-1 {
					w.reviewHoles(holeWork)
				}
				effort := max(1, float64(s.Starts)/defaultStarts)
				w.polish(seed.Stream(s.Seed, "kick", k*len(rounds)+n), effort*round.work*s.worth(), int(effort*float64(w.patience())))
			})
			step()
		})
	}
	ends := make([]*layout, len(starts))
	for k, t := range starts {
		ends[k] = t.layout
	}
	return ends
}

// worth is the share of the rounds' work that polishing deserves. Kicks pay in a
// small design, where each site decides much. A large one has many local optima
// that are nearly as good, and the starts find those.
func (s *search) worth() float64 {
	return min(1, max(0.3, 64/float64(len(s.typical)+1))) / s.peakSurcharge()
}

// patience is how many kicks may fail in a row: enough to try most candidates.
func (w *walker) patience() int { return 20 + 2*len(w.candidates) }

// setOut runs start k to a local optimum or, for a race, only scores it.
func (s *search) setOut(k int) start {
	t := startAt(nil)
	s.walk(&t, func(w *walker) {
		rng := seed.Stream(s.Seed, "start", k)
		if k == 0 {
			w.layout = w.greedy(func() {})
		} else {
			w.layout = s.space.random(rng)
			w.rate(w.layout)
		}
		if s.races {
			return
		}
		if k > 0 {
			w.roughOut(rng)
		}
		w.descend()
	})
	return t
}

// walk lends a start to a fresh walker.
func (s *search) walk(t *start, work func(*walker)) {
	s.withJudge(func(j *judge) {
		w := &walker{judge: j, layout: t.layout, settled: t.settled}
		work(w)
		if t.layout = w.layout; !s.stopped() {
			s.keep(t.layout)
		}
	})
}

// withJudge gives some work a fresh judge. Its scorer has the storage of an earlier
// one, but not its base, which would make rounding depend on timing.
func (s *search) withJudge(work func(*judge)) {
	idle := s.idle.Get()
	if *idle == nil {
		*idle = s.newJudge().scorer
	}
	if work(&judge{search: s, scorer: *idle}); !s.stopped() {
		(*idle).Score(nil, nil)
		s.idle.Put(idle)
	}
}

// putBestFirst sorts the starts by value, with repeats of a layout at the end.
func (s *search) putBestFirst(starts []start) {
	slices.SortStableFunc(starts, func(a, b start) int { return compareValues(a.value, b.value) })
	seen := map[uint64]bool{}
	var distinct, repeats []start
	for _, t := range starts {
		if seen[t.hash] {
			repeats = append(repeats, t)
		} else {
			distinct = append(distinct, t)
		}
		seen[t.hash] = true
	}
	copy(starts, append(distinct, repeats...))
}

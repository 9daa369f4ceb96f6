package design

import (
	"context"
	"slices"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/posterior"
)

// A peaked criterion is the largest of many values, and a swap that lowers one peak
// leaves the next as high. So its search descends first on softened forms, which all
// the high values have a say in, and on each less soft than the last.
var softness = [...]float64{8e-3, 1e-3, 1e-4}

// A softener is a scorer that can give such a form.
type softener interface{ Soften(share float64) }

func soften(s scorer, share float64) {
	if s, ok := s.(softener); ok {
		s.Soften(share)
	}
}

// Soften softens each part.
func (m *meanScorer) Soften(share float64) {
	for _, part := range m.parts {
		soften(part.of, share)
	}
}

// softened is a method with softened scorers.
type softened struct {
	method
	share float64
}

func (m softened) scorer(ctx context.Context, c posterior.Criterion, typical []int) (scorer, error) {
	s, err := m.method.scorer(ctx, c, typical)
	if err == nil {
		soften(s, m.share)
	}
	return s, err
}

// softens reports whether the search has softened forms to set out on.
func (s *search) softens() bool { return s.traits().Peaked && !s.Rebuild }

// peakSurcharge is how much longer than by the tariff kicks take, where each new base
// and each drop passes over the cells of the target, or over a sample of them if softened.
// It also cuts them short after scattering.
func (s *search) peakSurcharge() float64 {
	if !s.softens() {
		return 1 + 2*s.scattered
	}
	cells := s.problem.Prior.Covariance.Len()
	if weights := s.problem.Goal.Weights; weights != nil {
		cells = len(slices.DeleteFunc(slices.Clone(weights), func(w float64) bool { return w == 0 }))
	}
	rows := float64(len(s.typical))
	if _, soft := s.method.(softened); soft {
		return 1 + float64(min(cells, 2048))/(500+10*rows)
	}
	return 1 + float64(cells)/(100+10*rows) // the softened search has done most of the work
}

// onSoftened does some work in a search like s, of a softened criterion.
func (s *search) onSoftened(share float64, work func(soft *search)) {
	soft := &search{
		Options: s.Options, problem: s.problem, space: s.space, caller: s.caller, ctx: s.ctx, loud: s.loud, stop: s.stop,
		method: softened{s.method, share}, typical: s.typical, evenLayout: s.evenLayout,
	}
	work(soft)
	s.evaluations.Add(soft.evaluations.Load())
}

// setOutAll returns the local optima that polishing chooses from: those of the
// starts, and those nearest to the seeds.
func (s *search) setOutAll() (starts []start) {
	if !s.softens() {
		return append(s.scatter(s.descendAll()), s.descendFrom(s.seeds)...)
	}
	var layouts, rest []*layout
	s.onSoftened(softness[0], func(soft *search) { layouts = layoutsOf(soft.descendAll()) })
	// Each later form takes up the better half of what the last left, and the seeds.
	narrow := func() []*layout {
		slices.SortStableFunc(layouts, func(a, b *layout) int { return compareValues(a.value, b.value) })
		kept := min(len(layouts), max(rounds[0].designs, len(layouts)/2))
		rest = append(rest, layouts[kept:]...)
		return slices.Concat(layouts[:kept], s.seeds)
	}
	s.onSoftened(softness[1], func(soft *search) { layouts = soft.polishBest(soft.descendFrom(narrow())) })
	s.onSoftened(softness[2], func(soft *search) { layouts = layoutsOf(soft.descendFrom(narrow())) })
	starts = s.descendFrom(narrow())
	j := s.newJudge()
	for _, l := range rest {
		j.rate(l)
		starts = append(starts, startAt(l))
	}
	if even := s.evenLayout(); !s.stopped() && even.value.Less(s.distinct(layoutsOf(starts))[0].value) {
		starts = append(starts, s.descendFrom([]*layout{even})...)
	}
	return starts
}

// descendFrom takes copies of layouts to local optima. Should the search stop, they
// keep the values that they came with.
func (s *search) descendFrom(layouts []*layout) []start {
	starts := make([]start, len(layouts))
	par.Do(len(starts), func(k int) {
		starts[k] = startAt(layouts[k].clone())
		s.walk(&starts[k], func(w *walker) {
			if value := w.score(w.layout, []change{{}})[0]; !w.stopped() {
				w.value = value
				w.descend()
			}
		})
	})
	return starts
}

func layoutsOf(starts []start) []*layout {
	layouts := make([]*layout, len(starts))
	for k, t := range starts {
		layouts[k] = t.layout
	}
	return layouts
}

// greedyOrSeed returns the best of the greedy design, that of the softened criterion
// if there is one, and the seeds.
func (s *search) greedyOrSeed() *layout {
	best, rivals := s.greedyAlone(), s.seeds
	if s.softens() && !s.stopped() {
		s.onSoftened(softness[0], func(soft *search) { rivals = append([]*layout{soft.greedyAlone()}, rivals...) })
	}
	for _, rival := range rivals {
		l := rival.clone()
		if s.newJudge().rate(l); !s.stopped() && l.value.Less(s.below(best.value)) {
			best = l
		}
	}
	return best
}

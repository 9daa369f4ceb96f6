package design

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/num/cover"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/seed"
	"github.com/oed/oed/prior"
)

// coverStarts is how many coverages of the target are drawn for samples.
const coverStarts = 4

// An aim is one way to lay out sites by eye.
type aim struct {
	// over returns the area to spread some sites over.
	over func(*offered) *cover.Area
	// toTheEnds puts the outermost sites at the ends of that area.
	toTheEnds bool
	// random gives the stream that k-means starts from. Nil starts from equal parts.
	random func() *rand.Rand
}

// offered holds the candidates of one kind that a layout may use.
type offered struct {
	items []int
	at    []prior.Point
	index *cover.Index
}

// aims lists what someone would try who knows the target, the likeliest first.
// Samples cover the target itself. Sources and receivers, which may only stand
// around it, also spread over the sites that face it, or over the nearer half.
// The last aims ignore the target, and spread over all the candidates.
func (s *search) aims(target *cover.Area) (aims []aim) {
	both := func(over func(*offered) *cover.Area) {
		aims = append(aims, aim{over: over}, aim{over: over, toTheEnds: true})
	}
	if target != nil {
		itself := func(*offered) *cover.Area { return target }
		if s.space.mostNeeded > 1 {
			both(func(o *offered) *cover.Area { return o.facing(target) })
			both(func(o *offered) *cover.Area { return o.nearerHalf(target) })
		}
		both(itself)
		for k := 1; k < coverStarts && s.space.mostNeeded == 1; k++ {
			aims = append(aims, aim{over: itself, random: func() *rand.Rand { return seed.Stream(s.Seed, "even", k) }})
		}
	}
	both(func(o *offered) *cover.Area { return cover.Uniform(o.at) })
	if len(s.space.ofKind[Experiment]) == len(s.space.candidates) {
		return aims[len(aims)-2 : len(aims)-1] // a list has no ends worth reaching, and faces no target
	}
	return aims
}

// target returns the unknowns that the criterion looks at, with their weights. It
// is nil if they have no positions.
func (s *search) target() *cover.Area {
	domain, goal := s.problem.Domain, s.problem.Goal
	if domain == nil || domain.Dim() == 0 {
		return nil
	}
	weights := make([]float64, domain.Len())
	switch traits := s.traits(); {
	case traits.FollowsPredictions && len(goal.Predictions) > 0:
		for _, p := range goal.Predictions {
			for i, w := range p.Weights[:min(len(weights), len(p.Weights))] {
				weights[i] += math.Abs(w)
			}
		}
	case traits.FollowsTarget && goal.Weights != nil:
		copy(weights, goal.Weights)
	default:
		weights = slices.Repeat([]float64{1}, len(weights))
	}
	area := &cover.Area{}
	for i, w := range weights {
		if w > 0 {
			area.Masses = append(area.Masses, cover.Mass{At: domain.At(i), Weight: w})
		}
	}
	if area.Masses == nil {
		return nil
	}
	return area
}

// facing gives each part of the target to the site nearest to it.
func (o *offered) facing(target *cover.Area) *cover.Area {
	weights := make([]float64, len(o.at))
	for _, m := range target.Thinned(len(o.at)) {
		weights[o.index.Nearest(m.At, nil)] += m.Weight
	}
	area := &cover.Area{}
	for i, w := range weights {
		if w > 0 {
			area.Masses = append(area.Masses, cover.Mass{At: o.at[i], Weight: w})
		}
	}
	return area
}

// nearerHalf returns the sites that are no farther from the target than most.
func (o *offered) nearerHalf(target *cover.Area) *cover.Area {
	var places []prior.Point
	for _, m := range target.Thinned(len(o.at)) {
		places = append(places, m.At)
	}
	index, away := cover.NewIndex(places), make([]float64, len(o.at))
	for i, at := range o.at {
		away[i] = packing.Distance2(at, places[index.Nearest(at, nil)])
	}
	median := slices.Sorted(slices.Values(away))[len(away)/2]
	area := &cover.Area{}
	for i, at := range o.at {
		if away[i] <= median*(1+1e-6) {
			area.Masses = append(area.Masses, cover.Mass{At: at, Weight: 1})
		}
	}
	return area
}

// offered indexes, kind by kind, the candidates outside the given holes.
func (r *rules) offered(avoid []int) (open [kinds]*offered) {
	shut := make([]bool, len(r.holes))
	for _, h := range avoid {
		shut[h] = true
	}
	for kind, items := range r.ofKind {
		o := &offered{}
		for _, i := range items {
			if h := r.holeOf[i]; h < 0 || !shut[h] {
				o.items, o.at = append(o.items, i), append(o.at, r.place(i))
			}
		}
		o.index, open[kind] = cover.NewIndex(o.at), o
	}
	return open
}

// place returns where an item is. Experiments stand in a row, in their order.
func (r *rules) place(i int) prior.Point {
	if r.Items[i].Kind == Experiment {
		return prior.Point{float64(i)}
	}
	return r.Items[i].At
}

// A spreader lays out the open candidates by one aim.
type spreader struct {
	aim
	open  [kinds]*offered
	areas [kinds]*cover.Area
}

func (a aim) on(open [kinds]*offered) *spreader {
	s := &spreader{aim: a, open: open}
	for kind, o := range open {
		if Kind(kind) == Experiment || len(o.at) == 0 {
			s.areas[kind] = cover.Uniform(o.at)
		} else {
			s.areas[kind] = a.over(o)
		}
	}
	return s
}

// spread adds evenly spaced items until a layout has the given counts. It snaps
// each ideal position to the nearest item that the rules allow.
func (s *spreader) spread(l *layout, count [kinds]int) *layout {
	b := build(l)
	if b == nil {
		return s.spread(l.empty(), count)
	}
	for kind := range Kind(kinds) {
		var taken []prior.Point
		for _, i := range l.items() {
			if l.Items[i].Kind == kind && kind != Experiment {
				taken = append(taken, l.place(i))
			}
		}
		var rng *rand.Rand
		if s.random != nil {
			rng = s.random()
		}
		centres := s.areas[kind].Centres(count[kind]-l.count[kind], taken, rng)
		if s.toTheEnds {
			s.areas[kind].Stretch(centres)
		}
		for _, centre := range centres {
			b.takeNearest(s.open[kind], centre)
		}
	}
	b.finish()
	return l
}

func (b *builder) takeNearest(o *offered, at prior.Point) {
	for {
		nearest := o.index.Nearest(at, func(k int) bool { return b.offers(o.items[k]) })
		if nearest < 0 || b.take(o.items[nearest]) {
			return
		}
	}
}

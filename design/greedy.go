package design

import (
	"slices"

	"github.com/oed/oed/posterior"
)

// A policy says what a greedy pick makes the most of.
type policy bool

const (
	byGain        policy = false
	byGainPerCost policy = true
)

// greedy returns the greedy design, calling step after each pick.
func (j *judge) greedy(step func()) *layout {
	b := build(j.space.empty())
	j.rate(b.layout)
	j.fill(b, policy(!b.exact), step)
	return b.layout
}

// fill grows a scored layout until it meets the counts or nothing more is worth
// its place in the budget. If the search stops, it leaves the layout short.
func (j *judge) fill(b *builder, by policy, step func()) {
	for j.pick(b, by) {
		step()
	}
	switch {
	case j.stopped():
	case b.exact && b.count != b.limit:
		b.finish()
		j.rate(b.layout)
	case !b.exact:
		j.prune(b.layout)
	}
}

// pick adds the best item, or the best group of them if no item gains alone.
func (j *judge) pick(b *builder, by policy) bool {
	bar := j.below(b.value)
	if b.exact {
		bar = worst
	}
	if j.takeBest(b, b.singles, by, bar) || j.takeBest(b, b.groups, by, bar) {
		return true
	}
	// Some criteria, and an unidentified drift, can stand still for a pick and fall later.
	level := j.traits().Plateaus || b.value.MissingDrift > 0
	return !b.exact && level && (j.takeBest(b, b.singles, by, worst) || j.takeBest(b, b.groups, by, worst))
}

// takeBest takes the best of the listed changes that passes the bar and keeps the
// counts within reach.
func (j *judge) takeBest(b *builder, list func([]change) []change, by policy, bar posterior.Value) bool {
	for {
		j.changes = list(j.changes[:0])
		best, value := j.favourite(b.layout, j.changes, by, bar)
		if best < 0 {
			return false
		}
		if b.take(j.changes[best].add...) {
			b.value = value
			return true
		}
	}
}

// singles appends each item on offer that brings a measurement.
func (b *builder) singles(changes []change) []change {
	for _, i := range b.candidates {
		if b.offers(i) && b.measures(i) > 0 {
			changes = append(changes, change{add: b.one(i)})
		}
	}
	return changes
}

// groups appends, for each measurement that lacks several items, those items if
// they are on offer together.
func (b *builder) groups(changes []change) []change {
	open := make([]bool, len(b.Items))
	for _, i := range b.candidates {
		open[i] = b.offers(i)
	}
	for _, i := range b.candidates {
		if !open[i] {
			continue
		}
		open[i] = false
		b.add(i)
		for _, k := range b.links[i] {
			if missing := b.lacks(k.partners, none); len(missing) > 0 && hasAll(open, missing) && b.allowsAll(missing) {
				changes = append(changes, change{add: b.lacks(b.Needed(k.row), i)})
			}
		}
		b.drop(i)
	}
	return changes
}

// lacks returns those of the items that the layout lacks, or would without one pick.
func (l *layout) lacks(items []int, pick int) []int {
	held := func(i int) bool { return l.has[i] && i != pick }
	if !slices.ContainsFunc(items, held) {
		return items
	}
	return slices.DeleteFunc(slices.Clone(items), held)
}

// allowsAll reports whether some candidates, at least one, can join together.
func (l *layout) allowsAll(items []int) bool {
	if ok := l.allows(items[0]); !ok || len(items) == 1 {
		return ok
	}
	l.add(items[0])
	defer l.drop(items[0])
	return l.allowsAll(items[1:])
}

// favourite returns the best addition that passes the bar, the first of any that
// tie, or -1.
func (j *judge) favourite(l *layout, changes []change, by policy, bar posterior.Value) (int, posterior.Value) {
	if by == byGainPerCost && slices.ContainsFunc(changes, func(c change) bool { return l.price(c.add...) != l.price(changes[0].add...) }) {
		return j.bestBuy(l, changes, bar)
	}
	if !j.traits().Costly {
		values := j.score(l, changes)
		best, value := least(values, bar)
		if best < 0 {
			return best, value
		}
		tie := j.above(value)
		best = slices.IndexFunc(values, func(v posterior.Value) bool { return v.Less(tie) && v.Less(bar) })
		return best, values[best]
	}
	best, value := j.best(l, changes, bar)
	for tie := slices.MinFunc([]posterior.Value{j.above(value), bar}, compareValues); best > 0; {
		earlier, v := j.best(l, changes[:best], tie)
		if earlier < 0 {
			break
		}
		best, value = earlier, v
	}
	return best, value
}

// bestBuy is favourite by gain per cost.
func (j *judge) bestBuy(l *layout, changes []change, bar posterior.Value) (int, posterior.Value) {
	best, top, values := -1, yield{}, j.score(l, changes)
	for i, v := range values {
		if !v.Less(bar) {
			continue
		}
		y := newYield(l.value, v, l.price(changes[i].add...))
		if best < 0 || y.exceeds(top) || !top.exceeds(y) && v.Less(j.below(values[best])) {
			best, top = i, y
		}
	}
	if best < 0 {
		return best, bar
	}
	return best, values[best]
}

// A yield is a gain per cost. Directions of the drift count before any variance,
// which cannot be compared across them. A free gain is infinite.
type yield struct{ drift, criterion float64 }

func newYield(without, with posterior.Value, cost float64) yield {
	per := func(gain float64) float64 {
		if gain <= 0 {
			return 0
		}
		return gain / cost
	}
	if with.MissingDrift < without.MissingDrift {
		return yield{drift: per(float64(without.MissingDrift - with.MissingDrift))}
	}
	return yield{criterion: per(without.Criterion - with.Criterion)}
}

func (y yield) exceeds(z yield) bool {
	if y.drift != z.drift {
		return y.drift > z.drift
	}
	return y.criterion > z.criterion*(1+margin)
}

// prune drops the picks of a scored layout that it is no worse without, the
// dearest first.
func (j *judge) prune(l *layout) {
	tie := j.above(l.value)
	for {
		j.changes = j.changes[:0]
		for _, i := range l.picks {
			j.changes = append(j.changes, change{drop: l.one(i)})
		}
		idle := -1
		values := j.score(l, j.changes)
		for n, v := range values {
			if v.Less(tie) && (idle < 0 || l.refund(l.picks[n]) >= l.refund(l.picks[idle])) {
				idle = n
			}
		}
		if idle < 0 {
			return
		}
		l.value = values[idle]
		l.drop(l.picks[idle])
	}
}

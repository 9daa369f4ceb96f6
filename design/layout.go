package design

import (
	"slices"

	"github.com/oed/oed/posterior"
)

// A layout is a set of candidates on top of the fixed items. It keeps the
// tallies that the rules are checked against, and does not enforce them.
type layout struct {
	*rules
	picks   []int  // in the order added
	has     []bool // per item, fixed ones too
	count   [kinds]int
	inHole  []int // per hole, its picks
	drilled []int // the holes that have any
	cost    float64
	hash    uint64
	// value is set by whoever scores the layout; add and drop leave it stale.
	value posterior.Value
}

// A change takes items from a layout and gives it others.
type change struct{ drop, add []int }

func (r *rules) empty() *layout {
	l := &layout{rules: r, has: make([]bool, len(r.Items)), inHole: make([]int, len(r.holes)), value: worst}
	for _, i := range r.installed {
		l.has[i] = true
	}
	return l
}

func (r *rules) layoutOf(picks []int) *layout {
	l := r.empty()
	l.apply(change{add: picks})
	return l
}

func (l *layout) clone() *layout {
	c := *l
	c.picks, c.has = slices.Clone(l.picks), slices.Clone(l.has)
	c.inHole, c.drilled = slices.Clone(l.inHole), slices.Clone(l.drilled)
	return &c
}

// items returns the fixed items and then the picks.
func (l *layout) items() []int { return slices.Concat(l.installed, l.picks) }

func (l *layout) add(i int) {
	l.picks = append(l.picks, i)
	if h := l.holeOf[i]; h >= 0 {
		if l.inHole[h]++; l.inHole[h] == 1 {
			l.drilled = append(l.drilled, h)
		}
	}
	l.retally(i, 1)
}

func (l *layout) drop(i int) {
	l.picks = without(l.picks, i)
	if h := l.holeOf[i]; h >= 0 {
		if l.inHole[h]--; l.inHole[h] == 0 {
			l.drilled = without(l.drilled, h)
		}
	}
	l.retally(i, -1)
}

// retally sums the cost afresh, so that rounding does not build up.
func (l *layout) retally(i, step int) {
	l.has[i] = step > 0
	l.count[l.Items[i].Kind] += step
	l.hash ^= l.keys[i]
	l.cost = 0
	for _, j := range l.picks {
		l.cost += l.Items[j].Cost
	}
	for _, h := range l.drilled {
		l.cost += l.holes[h].setupCost
	}
}

func (l *layout) apply(c change) {
	for _, i := range c.drop {
		l.drop(i)
	}
	for _, i := range c.add {
		l.add(i)
	}
}

// truncate drops all but the first n picks.
func (l *layout) truncate(n int) {
	for len(l.picks) > n {
		l.drop(l.picks[len(l.picks)-1])
	}
}

// price returns what it costs to add the items.
func (l *layout) price(items ...int) (price float64) {
	for n, i := range items {
		price += l.Items[i].Cost
		if h := l.holeOf[i]; h >= 0 && l.inHole[h] == 0 && !slices.ContainsFunc(items[:n], func(j int) bool { return l.holeOf[j] == h }) {
			price += l.holes[h].setupCost
		}
	}
	return price
}

// refund returns what it saves to drop picks: one, or all those in a hole.
func (l *layout) refund(picks ...int) float64 {
	refund := 0.0
	for _, i := range picks {
		refund += l.Items[i].Cost
	}
	if h := l.holeOf[picks[0]]; h >= 0 && l.inHole[h] == len(picks) {
		refund += l.holes[h].setupCost
	}
	return refund
}

// allows reports whether candidate i can join without breaking a rule.
func (l *layout) allows(i int) bool {
	kind := l.Items[i].Kind
	return !l.has[i] && l.count[kind] < l.limit[kind] && l.affords(l.cost+l.price(i)) && !l.crowds(i, l.picks)
}

// measures counts the measurements that item i would bring to the layout.
func (l *layout) measures(i int) (n int) {
	for _, k := range l.links[i] {
		if hasAll(l.has, k.partners) {
			n++
		}
	}
	return n
}

// appendRows appends the layout's measurements, ascending.
func (l *layout) appendRows(rows []int) []int {
	from := len(rows)
	for _, items := range [...][]int{l.installed, l.picks} {
		for _, i := range items {
			for _, k := range l.links[i] {
				if hasAll(l.has, k.partners) && !slices.ContainsFunc(k.partners, func(j int) bool { return j < i }) {
					rows = append(rows, k.row)
				}
			}
		}
	}
	slices.Sort(rows[from:])
	return rows
}

// appendLost appends the measurements that the layout loses by a change.
func (l *layout) appendLost(rows []int, c change) []int {
	for n, i := range c.drop {
		for _, k := range l.links[i] {
			if l.holds(k.partners, change{drop: c.drop[:n]}) {
				rows = append(rows, k.row)
			}
		}
	}
	return rows
}

// appendGained appends the measurements that the layout gains by a change.
func (l *layout) appendGained(rows []int, c change) []int {
	for n, i := range c.add {
		for _, k := range l.links[i] {
			if l.holds(k.partners, change{c.drop, c.add[:n]}) {
				rows = append(rows, k.row)
			}
		}
	}
	return rows
}

// holds reports whether the layout has all the items after a change.
func (l *layout) holds(items []int, after change) bool {
	for _, i := range items {
		if (!l.has[i] || slices.Contains(after.drop, i)) && !slices.Contains(after.add, i) {
			return false
		}
	}
	return true
}

// picksIn returns the picks that lie in a hole.
func (l *layout) picksIn(h int) []int {
	return slices.DeleteFunc(slices.Clone(l.picks), func(i int) bool { return l.holeOf[i] != h })
}

// without deletes x from a list that holds it, in place.
func without(list []int, x int) []int {
	at := slices.Index(list, x)
	return slices.Delete(list, at, at+1)
}

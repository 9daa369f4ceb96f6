package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/prior"
)

// A step moves a pick to a site next to it.
type step struct {
	pick, to int
	loss     float64 // in the criterion, if it is made alone
	bonds    []bond
}

// A bond leads to a step of a neighbouring pick in the same direction.
type bond struct {
	step  int
	extra float64 // what the two lose together, beyond their own losses
}

// A chain is some steps, and what they would lose if only their bonds mattered.
type chain struct {
	change
	loss float64
}

// shove moves rows of picks on by a site each, and reports whether that helped. Evenly
// spaced picks hold one another in place, so no swap finds such a move.
func (w *walker) shove(l *layout, kind Kind) bool {
	if l.count[kind] == 0 || l.value.MissingDrift > 0 {
		return false
	}
	steps := w.steps(l, kind)
	w.bind(l, steps)
	var chains []chain
	for first := range steps {
		if c := bestChain(steps, first); c.loss < 0 {
			chains = append(chains, c)
		}
	}
	return len(chains) > 0 && w.takeChains(l, chains)
}

// takeChains makes all the chains that fit together, since those that are apart mostly
// add up. If that gains less than the best one promises, it tries that one alone.
func (w *walker) takeChains(l *layout, chains []chain) bool {
	slices.SortStableFunc(chains, func(a, b chain) int { return cmp.Compare(a.loss, b.loss) })
	alone := l.after(chains[0].change)
	best := alone
	for _, c := range chains[1:] {
		best = best.after(c.change)
	}
	if best == l {
		return false
	}
	if w.rate(best); alone != best && alone != l && reported(best.value) > l.value.Criterion+chains[0].loss {
		if w.rate(alone); alone.value.Less(best.value) {
			best = alone
		}
	}
	if !best.value.Less(w.below(l.value)) {
		return false
	}
	*l = *best
	return true
}

// after returns the layout with a change made, or l itself if the rules forbid that.
func (l *layout) after(c change) *layout {
	if !hasAll(l.has, c.drop) {
		return l
	}
	next := l.clone()
	if next.apply(change{drop: c.drop}); !next.allowsAll(c.add) {
		return l
	}
	next.apply(change{add: c.add})
	return next
}

// steps scores the steps of the picks of a kind, which come pick by pick.
func (w *walker) steps(l *layout, kind Kind) (steps []step) {
	probe := l.clone()
	w.changes = w.changes[:0]
	for _, pick := range l.picksOf(kind) {
		w.changes = probe.appendSwaps(w.changes, pick, l.beside(pick, l.ofKind[kind]))
	}
	for n, v := range w.score(l, w.changes) {
		steps = append(steps, step{pick: w.changes[n].drop[0], to: w.changes[n].add[0], loss: reported(v) - l.value.Criterion})
	}
	return slices.DeleteFunc(steps, func(s step) bool { return math.IsInf(s.loss, 1) })
}

// bind scores the pairs of steps that have a bond.
func (w *walker) bind(l *layout, steps []step) {
	ofPick := map[int][]int{}
	var picks []int
	for n, s := range steps {
		picks, ofPick[s.pick] = append(picks, s.pick), append(ofPick[s.pick], n)
	}
	picks = slices.Compact(picks)
	var pairs [][2]int
	w.changes = w.changes[:0]
	done := map[[2]int]bool{}
	for _, a := range picks {
		for _, b := range l.beside(a, picks) {
			if done[[2]int{a, b}] = true; done[[2]int{b, a}] {
				continue
			}
			for _, i := range ofPick[a] {
				for _, j := range ofPick[b] {
					if s, t := steps[i], steps[j]; s.to != t.to && aligned(l.offset(a, s.to), l.offset(b, t.to)) {
						pairs, w.changes = append(pairs, [2]int{i, j}), append(w.changes, change{[]int{a, b}, []int{s.to, t.to}})
					}
				}
			}
		}
	}
	for n, v := range w.score(l, w.changes) {
		i, j := pairs[n][0], pairs[n][1]
		extra := reported(v) - l.value.Criterion - steps[i].loss - steps[j].loss
		steps[i].bonds, steps[j].bonds = append(steps[i].bonds, bond{j, extra}), append(steps[j].bonds, bond{i, extra})
	}
}

// longestChain bounds the work of a chain among very many picks.
const longestChain = 24

// bestChain grows a chain from a step, always by the bonded step that adds the least
// loss, and returns it as it was at its best.
func bestChain(steps []step, first int) chain {
	type opening struct {
		step int
		loss float64
	}
	var c, best chain
	for open := []opening{{first, steps[first].loss}}; len(open) > 0 && len(c.drop) < longestChain; {
		next := slices.MinFunc(open, func(a, b opening) int { return cmp.Compare(a.loss, b.loss) })
		s := steps[next.step]
		if c = (chain{change{append(c.drop, s.pick), append(c.add, s.to)}, c.loss + next.loss}); c.loss < best.loss {
			best = c
		}
		for _, b := range s.bonds {
			at := slices.IndexFunc(open, func(o opening) bool { return o.step == b.step })
			if at < 0 {
				at, open = len(open), append(open, opening{b.step, steps[b.step].loss})
			}
			open[at].loss += b.extra
		}
		open = slices.DeleteFunc(open, func(o opening) bool {
			return slices.Contains(c.drop, steps[o.step].pick) || slices.Contains(c.add, steps[o.step].to)
		})
	}
	return best
}

// beside returns the items next to a site: of the nearest few, the first in each direction.
func (r *rules) beside(site int, items []int) (next []int) {
	for _, i := range r.closest(nil, site, items, nudgeReach+1) {
		if i != site && !slices.ContainsFunc(next, func(j int) bool { return aligned(r.offset(site, i), r.offset(site, j)) }) {
			next = append(next, i)
		}
	}
	return next
}

// offset returns the way from one site to another.
func (r *rules) offset(from, to int) (way prior.Point) {
	for axis := range way {
		way[axis] = r.Items[to].At[axis] - r.Items[from].At[axis]
	}
	return way
}

// aligned reports whether two ways are less than about 55° apart.
func aligned(a, b prior.Point) bool {
	dot := a[0]*b[0] + a[1]*b[1] + a[2]*b[2]
	return dot > 0 && 3*dot*dot > packing.Distance2(a, prior.Point{})*packing.Distance2(b, prior.Point{})
}

// picksOf returns the picks of a kind.
func (l *layout) picksOf(kind Kind) []int {
	return slices.DeleteFunc(slices.Clone(l.picks), func(i int) bool { return l.Items[i].Kind != kind })
}

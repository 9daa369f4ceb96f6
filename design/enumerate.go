package design

import (
	"slices"

	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/posterior"
)

const (
	// enumerationWork is the most that enumeration may take, by the tariff.
	enumerationWork = 2_000_000
	// listingSteps bounds the effort of finding out whether it would take more.
	listingSteps = 5_000_000
	// familiesPerTask is the grain of its parallel loop.
	familiesPerTask = 32
	// shortlist is how many of the best designs it hands on.
	shortlist = 64
	// surcharge is how much dearer a value of a costly criterion is than the others.
	surcharge = 5
)

// A family is the designs that share all their picks but the last.
type family struct{ shared, last []int }

// A lister writes out every design that could be the optimum: those that meet
// the counts or, since more data never harm, those that exhaust the budget.
type lister struct {
	*layout
	search   *search
	price    func(rows int) tariff
	families []family
	work     float64
	steps    int
	rows     int // of the layout
}

// list returns the designs, or nil if they are not wanted or too many to score quickly.
func (s *search) list(price func(rows int) tariff) []family {
	if s.listed == nil {
		l := lister{layout: s.space.empty(), search: s, price: price}
		l.rows = len(l.appendRows(nil))
		if s.NoEnumeration || !l.extend(0) {
			l.families = nil
		}
		s.listed = &l.families
	}
	return *s.listed
}

// extend lists the designs whose further picks come from candidates[from:].
func (l *lister) extend(from int) bool {
	var last []int
	for at, end := from, l.reach(); at < end; at++ {
		if l.steps++; l.steps > listingSteps || l.work > enumerationWork {
			return false
		}
		i := l.candidates[at]
		if !l.allows(i) || l.exact && l.Items[i].Kind != l.wanted() {
			continue
		}
		l.add(i)
		l.steps += len(l.picks)
		if l.full() {
			last = append(last, i)
		} else if !l.descend(at) {
			return false
		}
		l.drop(i)
	}
	if len(last) > 0 {
		l.record(last)
	}
	return l.work <= enumerationWork
}

// descend lists the designs that follow once candidates[at] has joined.
func (l *lister) descend(at int) bool {
	gained := l.measures(l.candidates[at])
	l.rows += gained
	defer func() { l.rows -= gained }()
	return l.extend(at + 1)
}

// wanted returns the first kind that is short of its exact count.
func (l *lister) wanted() Kind {
	kind := Source
	for kind < Experiment && l.count[kind] == l.limit[kind] {
		kind++
	}
	return kind
}

// reach returns the end of the candidates that can come next and still leave
// enough after them for an exact count.
func (l *lister) reach() (end int) {
	if !l.exact {
		return len(l.candidates)
	}
	kind := l.wanted()
	for _, items := range l.ofKind[:kind+1] {
		end += len(items)
	}
	return end - max(l.limit[kind]-l.count[kind]-1, 0)
}

func (l *lister) full() bool {
	if l.exact {
		return l.count == l.limit
	}
	// The last candidates are the likeliest to be open.
	for _, i := range slices.Backward(l.candidates) {
		if l.steps++; l.allows(i) {
			return false
		}
	}
	return true
}

func (l *lister) record(last []int) {
	l.families = append(l.families, family{slices.Clone(l.picks), last})
	t, added := l.price(l.rows), l.measures(last[0])
	each := t.row*float64(added) + t.ofMove(added)
	if l.search.traits().Costly && !l.search.Rebuild {
		each *= surcharge
	}
	l.work += t.base + each*float64(len(last))
}

// An entry is a member of a family with its value.
type entry struct {
	family *family
	last   int
	value  posterior.Value
}

// enumerate scores every design and returns the best ones, in order.
func (s *search) enumerate(families []family) []*layout {
	tasks := slices.Collect(slices.Chunk(families, familiesPerTask))
	_, step := progress.Start(s.loud, "trying every design", len(tasks))
	entries := make([][]entry, len(tasks))
	par.Do(len(tasks), func(k int) {
		if !s.stopped() {
			entries[k] = s.newJudge().scoreFamilies(tasks[k])
			step()
		}
	})
	var best []*layout
	for _, e := range bestEntries(slices.Concat(entries...)) {
		l := s.space.layoutOf(e.family.shared)
		l.add(e.last)
		l.value = e.value
		best = append(best, l)
	}
	return best
}

func (j *judge) scoreFamilies(families []family) (entries []entry) {
	for n, f := range families {
		j.changes = j.changes[:0]
		for _, i := range f.last {
			j.changes = append(j.changes, change{add: j.space.one(i)})
		}
		for k, v := range j.score(j.space.layoutOf(f.shared), j.changes) {
			entries = append(entries, entry{&families[n], f.last[k], v})
		}
	}
	return slices.Clone(bestEntries(entries))
}

// bestEntries returns the shortlist and one more, which bounds all the rest.
func bestEntries(entries []entry) []entry {
	slices.SortStableFunc(entries, func(a, b entry) int { return compareValues(a.value, b.value) })
	return entries[:min(len(entries), shortlist+1)]
}

package design

import (
	"math/rand/v2"
	"slices"
)

// A builder grows a layout so that exact counts always stay within reach.
type builder struct {
	*layout
	// reserve holds, per kind, items that would complete the count together.
	reserve [kinds][]int
	barred  []bool // per item: not to be offered
}

// build starts from a layout that breaks no rule. It returns nil if it finds no
// way to the counts from there; from the empty layout it always does.
func build(l *layout) *builder {
	b := &builder{layout: l, barred: make([]bool, len(l.Items))}
	for kind := range Kind(kinds) {
		var ok bool
		if b.reserve[kind], ok = b.completion(kind, l.witness[kind]); !ok {
			return nil
		}
	}
	return b
}

// completion returns items that together bring a kind to its exact count. It
// tries what is left of an earlier completion first.
func (b *builder) completion(kind Kind, earlier []int) ([]int, bool) {
	need := b.limit[kind] - b.count[kind]
	if !b.exact || need == 0 || b.hasty {
		return nil, true
	}
	refused := func(i int) bool { return !b.allows(i) }
	if left := slices.DeleteFunc(slices.Clone(earlier), refused); len(left) >= need {
		return left, true
	}
	open := slices.DeleteFunc(slices.Clone(b.ofKind[kind]), refused)
	found, _ := b.pack(kind, open, need, lookAheadEffort)
	return found, len(found) == need
}

// offers reports whether item i is worth a try.
func (b *builder) offers(i int) bool { return !b.barred[i] && b.allows(i) }

// take adds the items if that breaks no rule and leaves the counts within reach.
// Otherwise it adds none, and bars the one at fault.
func (b *builder) take(items ...int) bool {
	picks, reserve := len(b.picks), b.reserve
	for _, i := range items {
		ok := b.allows(i)
		if ok {
			b.add(i)
			kind := b.Items[i].Kind
			b.reserve[kind], ok = b.completion(kind, b.reserve[kind])
		}
		if !ok {
			b.truncate(picks)
			b.reserve, b.barred[i] = reserve, true
			return false
		}
	}
	return true
}

// finish meets the exact counts from the reserve. A hasty builder has none: it takes
// what is still allowed, and where that is too little it falls back on the witness.
func (b *builder) finish() {
	if b.hasty && b.exact && b.count != b.limit {
		b.reserve = b.ofKind
		defer func() {
			if b.count != b.limit {
				b.truncate(0)
				b.apply(change{add: slices.Concat(b.witness[:]...)})
			}
		}()
	}
	for _, reserve := range b.reserve {
		for _, i := range reserve {
			if b.allows(i) {
				b.add(i)
			}
		}
	}
}

// random returns a random layout to which nothing can be added. Kinds take
// turns, so that a budget is not spent on one of them alone.
func (r *rules) random(rng *rand.Rand) *layout {
	b := build(r.empty())
	var left [kinds][]int
	for kind := range left {
		left[kind] = slices.Clone(r.ofKind[kind])
	}
	for turn, idle := rng.IntN(kinds), 0; idle < kinds; turn = (turn + 1) % kinds {
		idle++
		for len(left[turn]) > 0 && b.count[turn] < r.limit[turn] {
			at, last := rng.IntN(len(left[turn])), len(left[turn])-1
			i := left[turn][at]
			left[turn][at] = left[turn][last]
			left[turn] = left[turn][:last]
			if b.take(i) {
				idle = 0
				break
			}
		}
	}
	b.finish()
	return b.layout
}

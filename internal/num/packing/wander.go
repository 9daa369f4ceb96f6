package packing

import (
	"math/rand/v2"
	"slices"

	"github.com/oed/oed/internal/sys/seed"
)

// A walk is a packing that changes a point at a time.
type walk struct {
	*finder
	rng     *rand.Rand
	packed  []int
	clashes []int // per point, the packed points that it clashes with, itself included
	barred  []int // per point, the step until which it may not be swapped in
}

// wander is a tabu search from the best packing. It adds a point where one
// fits, and otherwise swaps one in for the single point that is in its way.
func (f *finder) wander() {
	n := len(f.points)
	w := walk{finder: f, rng: seed.Stream(0, "packing", 0), clashes: make([]int, n), barred: make([]int, n)}
	for _, i := range f.best {
		w.force(i, 0)
	}
	for step := 1; f.effort > 0 && !f.keep(w.packed); step++ {
		w.force(w.next(step), step)
	}
}

func (w *walk) next(step int) int {
	n := len(w.points)
	w.effort -= n
	from, swap := w.rng.IntN(n), -1
	for k := range n {
		i := (from + k) % n
		switch {
		case w.clashes[i] == 0:
			return i
		case swap < 0 && w.clashes[i] == 1 && w.barred[i] < step && !slices.Contains(w.packed, i):
			swap = i
		}
	}
	if swap < 0 || w.rng.IntN(200) == 0 {
		return from
	}
	return swap
}

// force packs point i and evicts those in its way.
func (w *walk) force(i, step int) {
	w.packed = slices.DeleteFunc(w.packed, func(j int) bool {
		if !w.clash(i, j) {
			return false
		}
		w.count(j, -1)
		w.barred[j] = step + 2 + w.rng.IntN(8)
		return true
	})
	w.packed = append(w.packed, i)
	w.count(i, 1)
}

func (w *walk) count(i, change int) {
	for j := range w.clashes {
		if w.clash(i, j) {
			w.clashes[j] += change
		}
	}
}

package sequence

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
)

const (
	// watchAll is the most candidates for which every gain is kept up to date.
	watchAll = 20_000
	// watchedPerInjection is how many of each current dipole's readings are watched in a
	// larger pool. The best of the whole pool would be near copies of each other.
	watchedPerInjection = 6
)

// A readingPicker picks for a meter with one channel. It watches the promising
// candidates, and looks at them all again whenever the plan has changed much.
type readingPicker struct {
	*plan
	thorough bool
	gains    []float64
	due      int // the number of injections at which to look again
}

func (k *readingPicker) forget() { k.due = 0 }

// look chooses the candidates to watch, and watches them beside some others.
func (k *readingPicker) look(others []int) {
	if k.thorough || len(k.Readings) <= watchAll {
		k.Watch(gram.Range(0, len(k.Readings)))
		k.due = math.MaxInt
		return
	}
	if k.gains == nil {
		k.gains = make([]float64, len(k.Readings))
	}
	k.Gains(k.gains)
	best := make([][]int, k.dipoles) // descending
	room := max(watchedPerInjection, watchAll/2/k.dipoles)
	for row, gain := range k.gains {
		r := k.Readings[row]
		list := &best[dipole(int(r.A), int(r.B))]
		at := len(*list)
		for at > 0 && gain > k.gains[(*list)[at-1]] {
			at--
		}
		if at < room && !k.taken[row] {
			*list = slices.Insert((*list)[:min(len(*list), room-1)], at, row)
		}
	}
	rows := append(slices.Concat(best...), others...)
	slices.Sort(rows)
	k.Watch(slices.Compact(rows))
	k.due = 3*len(k.injections) + 8
}

func (k *readingPicker) next(context.Context) (Injection, bool) {
	row := -1
	if len(k.injections) < k.due {
		row, _ = k.Best(k.taken)
	}
	if row < 0 {
		k.look(nil)
		row, _ = k.Best(k.taken)
	}
	if row < 0 {
		return Injection{}, false
	}
	return k.single(row), true
}

func (k *readingPicker) sweep(ctx context.Context) {
	if k.due < math.MaxInt {
		k.look(k.neighbours())
	}
	for i, in := range k.injections {
		if ctx.Err() != nil {
			return
		}
		if row, gain := k.BestSwap(in.Rows[0], k.taken); k.worthwhile(gain) {
			k.injections[i] = k.single(row)
			k.measure(k.injections[i])
			k.Change(in.Rows[0], -1)
			k.taken[in.Rows[0]] = false
		}
	}
}

// neighbours returns the plan's readings, and those that differ from one by a step of
// one electrode. They gain little while that one is there, and much in its place.
func (k *readingPicker) neighbours() (rows []int) {
	for _, in := range k.injections {
		rows = append(rows, in.Rows[0])
		for move := range 8 {
			e := in.Readings[0].Electrodes()
			e[move/2] += 2*(move%2) - 1
			if row := k.find(e[0], e[1], e[2], e[3]); row >= 0 {
				rows = append(rows, row)
			}
		}
	}
	return rows
}

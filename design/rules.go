package design

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/seed"
)

// Check reports a constraint that no choice from the pool can meet. It is
// quick, and reads only the pool's items and what its measurements need.
func (c Constraints) Check(pool Pool) error {
	if err := pool.checkItems(); err != nil {
		return err
	}
	if pool.buysInjections(c) {
		return pool.checkInjections(c.Count[Experiment])
	}
	_, err := feasibleRules(pool, c)
	return err
}

// rules are constraints applied to one pool, indexed for the inner loops.
type rules struct {
	Pool
	ids   []int    // 0, 1, 2, …; see one
	links [][]link // per item, the measurements that need it
	keys  []uint64 // per item; a layout's hash is the XOR of its picks' keys
	holes []hole   // the boreholes that are yet to be paid for
	// holeOf indexes holes for each item, or is -1.
	holeOf []int

	// mostNeeded is the most items that one measurement needs.
	mostNeeded int

	installed  []int        // the fixed items
	candidates []int        // the items that may be chosen, kind by kind
	ofKind     [kinds][]int // the same, split
	limit      [kinds]int
	exact      bool    // limits are to be met exactly
	budget     float64 // +Inf if there is none
	spacing    float64
	// hasty builders do not look ahead to the counts, which takes a pass over the candidates.
	hasty bool
	// witness is one choice that meets exact counts, which a sweep may not find.
	witness [kinds][]int
}

type hole struct {
	setupCost  float64
	candidates []int
}

// noLimit stands for a count that is not given.
const noLimit = math.MaxInt

// newRules indexes the pool and finds its candidates. It sets no limits.
func newRules(pool Pool, c Constraints) (*rules, error) {
	if !isAmount(c.MinSpacing) {
		return nil, fault.Key("design.min_spacing", "is %g, and must be a finite number, 0 or more", c.MinSpacing)
	}
	n := len(pool.Items)
	r := &rules{
		Pool: pool, ids: gram.Range(0, n), keys: make([]uint64, n), installed: pool.fixed(),
		limit: [kinds]int{noLimit, noLimit, noLimit}, budget: math.Inf(1), spacing: c.MinSpacing,
	}
	r.links, r.mostNeeded = pool.links()
	rng := seed.Stream(0, "layout hash", 0)
	for i, item := range pool.Items {
		r.keys[i] = rng.Uint64()
		if !item.Fixed && !c.excludes(item) && !r.crowds(i, r.installed) {
			r.ofKind[item.Kind] = append(r.ofKind[item.Kind], i)
		}
	}
	r.gather()
	return r, nil
}

func (c Constraints) excludes(item Item) bool {
	return c.Exclude != nil && item.Kind != Experiment && c.Exclude(item.At)
}

// gather lists the candidates of all kinds, and the holes that they lie in.
func (r *rules) gather() {
	r.candidates, r.holes = slices.Concat(r.ofKind[:]...), nil
	index := map[*Borehole]int{nil: -1}
	for _, i := range r.installed {
		index[r.Items[i].Borehole] = -1
	}
	r.holeOf = slices.Repeat([]int{-1}, len(r.Items))
	for _, i := range r.candidates {
		borehole := r.Items[i].Borehole
		h, seen := index[borehole]
		if !seen && borehole.SetupCost == 0 || h < 0 {
			continue
		}
		if !seen {
			h = len(r.holes)
			index[borehole] = h
			r.holes = append(r.holes, hole{setupCost: borehole.SetupCost})
		}
		r.holeOf[i] = h
		r.holes[h].candidates = append(r.holes[h].candidates, i)
	}
}

// one returns the list that holds only item i, without allocating.
func (r *rules) one(i int) []int { return r.ids[i : i+1 : i+1] }

// clash reports whether two items are too near each other.
func (r *rules) clash(i, j int) bool {
	a, b := &r.Items[i], &r.Items[j]
	return a.Kind == b.Kind && a.Kind != Experiment && !packing.Apart(a.At, b.At, r.spacing)
}

// crowds reports whether item i is too near any of the others.
func (r *rules) crowds(i int, others []int) bool {
	return r.spacing > 0 && slices.ContainsFunc(others, func(j int) bool { return r.clash(i, j) })
}

// affords reports whether a cost is within the budget, but for rounding.
func (r *rules) affords(cost float64) bool { return cost <= r.budget*(1+1e-12) }

// unlimited returns the same rules without counts or budget.
func (r *rules) unlimited() *rules {
	free := *r
	free.limit, free.exact, free.budget = [kinds]int{noLimit, noLimit, noLimit}, false, math.Inf(1)
	return &free
}

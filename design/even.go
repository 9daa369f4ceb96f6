package design

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/num/packing"
	"github.com/oed/oed/prior"
)

const (
	// lloydSteps bounds the iterations that even out the centres.
	lloydSteps = 30
	// maxEvenHoles is the most holes that an even layout decides on one by one.
	maxEvenHoles = 16
)

// even returns the evenly spaced layout. Under a budget it spreads as many sites
// as it can afford over the cheapest boreholes, and takes as many of those as
// scores best.
func (j *judge) even() *layout {
	r := j.space
	if r.exact {
		return r.spread(r.empty(), r.ofKind, r.limit)
	}
	holes := gram.Range(0, len(r.holes))
	slices.SortStableFunc(holes, func(a, b int) int { return cmp.Compare(r.holes[a].setupCost, r.holes[b].setupCost) })
	var best *layout
	stride := 1 + len(holes)/maxEvenHoles
	for n := len(holes); n >= 0; n -= stride {
		l := r.spreadBudget(holes[n:])
		j.rate(l)
		if best == nil || l.value.Less(best.value) || len(best.appendRows(nil)) == 0 {
			best = l
		}
	}
	return best
}

// spreadBudget returns the largest even layout within the budget that avoids the
// given holes. Each kind gets a like part of the money, which makes the most pairs.
func (r *rules) spreadBudget(avoid []int) *layout {
	var open [kinds][]int
	for kind, items := range r.ofKind {
		open[kind] = slices.DeleteFunc(slices.Clone(items), func(i int) bool { return slices.Contains(avoid, r.holeOf[i]) })
	}
	turns, free := r.turns(open), r.unlimited()
	spread := func(n int) *layout {
		var count [kinds]int
		for _, kind := range turns[:n] {
			count[kind]++
		}
		return free.spread(free.empty(), open, count)
	}
	// Doubling first keeps the layouts tried near the size of the answer.
	low, high := 0, 1
	for high <= len(turns) && r.affords(spread(high).cost) {
		low, high = high, 2*high
	}
	for high = min(high, len(turns)+1); high-low > 1; {
		if middle := (low + high) / 2; r.affords(spread(middle).cost) {
			low = middle
		} else {
			high = middle
		}
	}
	return r.layoutOf(spread(low).picks)
}

// turns returns the kinds in the order in which they get one more item: first
// one each, and then whichever has had the least money.
func (r *rules) turns(open [kinds][]int) []Kind {
	type turn struct {
		kind  Kind
		spent float64
	}
	var fixed [kinds]int
	for _, i := range r.installed {
		fixed[r.Items[i].Kind]++
	}
	var turns []turn
	for kind, items := range open {
		price := math.SmallestNonzeroFloat64 // free kinds still alternate
		for _, i := range items {
			price += r.Items[i].Cost / float64(len(items))
		}
		for n := range min(len(items), r.limit[kind]) {
			turns = append(turns, turn{Kind(kind), float64(fixed[kind]+n) * price})
		}
	}
	slices.SortStableFunc(turns, func(a, b turn) int { return cmp.Compare(a.spent, b.spent) })
	order := make([]Kind, len(turns))
	for n, t := range turns {
		order[n] = t.kind
	}
	return order
}

// spread adds evenly spaced items from the open ones until a layout has the given
// counts. It snaps each ideal position to the nearest item that the rules allow.
func (r *rules) spread(l *layout, open [kinds][]int, count [kinds]int) *layout {
	b := build(l)
	if b == nil {
		return r.spread(r.empty(), open, count)
	}
	for kind := range Kind(kinds) {
		var sites, taken []prior.Point
		for _, i := range open[kind] {
			sites = append(sites, r.place(i))
		}
		for _, i := range l.items() {
			if r.Items[i].Kind == kind && kind != Experiment {
				taken = append(taken, r.place(i))
			}
		}
		for _, centre := range centres(sites, taken, count[kind]-l.count[kind]) {
			b.takeNearest(open[kind], centre)
		}
	}
	b.finish()
	return l
}

// place returns where an item is. Experiments stand in a row, in their order.
func (r *rules) place(i int) prior.Point {
	if r.Items[i].Kind == Experiment {
		return prior.Point{float64(i)}
	}
	return r.Items[i].At
}

func (b *builder) takeNearest(items []int, at prior.Point) {
	for {
		nearest, least := none, math.Inf(1)
		for _, i := range items {
			if d := packing.Distance2(at, b.place(i)); d < least && b.offers(i) {
				nearest, least = i, d
			}
		}
		if nearest == none || b.take(nearest) {
			return
		}
	}
}

// centres returns n positions that share the sites evenly among themselves and
// the taken positions: the means of equal parts, moved by Lloyd's iteration.
func centres(sites, taken []prior.Point, n int) []prior.Point {
	if n <= 0 {
		return nil
	}
	free := bisect(slices.Clone(sites), n)
	all := append(free, taken...)
	for range lloydSteps {
		cells := make([][]prior.Point, len(all))
		for _, site := range sites {
			k := nearestTo(site, all)
			cells[k] = append(cells[k], site)
		}
		moved := false
		for k, cell := range cells[:n] {
			if len(cell) > 0 && centroid(cell) != all[k] {
				all[k], moved = centroid(cell), true
			}
		}
		if !moved {
			break
		}
	}
	return all[:n]
}

// bisect cuts the sites across their widest axis into n equal parts, reordering
// them, and returns the mean of each.
func bisect(sites []prior.Point, n int) []prior.Point {
	if n == 1 {
		return []prior.Point{centroid(sites)}
	}
	widest, width := 0, 0.0
	for axis := range 3 {
		along := func(a, b prior.Point) int { return cmp.Compare(a[axis], b[axis]) }
		if w := slices.MaxFunc(sites, along)[axis] - slices.MinFunc(sites, along)[axis]; w > width {
			widest, width = axis, w
		}
	}
	slices.SortStableFunc(sites, func(a, b prior.Point) int { return cmp.Compare(a[widest], b[widest]) })
	cut := (len(sites)*(n/2) + n/2) / n
	return append(bisect(sites[:cut], n/2), bisect(sites[cut:], n-n/2)...)
}

func centroid(points []prior.Point) (mean prior.Point) {
	for _, p := range points {
		for axis, x := range p {
			mean[axis] += x / float64(len(points))
		}
	}
	return mean
}

func nearestTo(at prior.Point, points []prior.Point) (nearest int) {
	least := math.Inf(1)
	for k, p := range points {
		if d := packing.Distance2(at, p); d < least {
			nearest, least = k, d
		}
	}
	return nearest
}

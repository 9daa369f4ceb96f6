package quadrupole

import "slices"

// Pack groups readings into injections, each a list of indices. The readings of one
// share A and B, number at most channels, and form a chain: each M is the N before
// it. No reading is changed or dropped. Injections come in the order in which their
// A and B first appear.
func Pack(readings []Reading, channels int) (injections [][]int) {
	if channels <= 1 {
		indices := make([]int, len(readings))
		for i := range indices {
			indices[i] = i
		}
		return slices.Collect(slices.Chunk(indices, 1))
	}
	var groups [][]int
	known := map[[2]uint16]int{}
	for i, r := range readings {
		g, ok := known[[2]uint16{r.A, r.B}]
		if !ok {
			g, groups = len(groups), append(groups, nil)
			known[[2]uint16{r.A, r.B}] = g
		}
		groups[g] = append(groups[g], i)
	}
	for _, group := range groups {
		for _, chain := range chains(readings, group) {
			injections = slices.AppendSeq(injections, slices.Chunk(chain, channels))
		}
	}
	return injections
}

// chains links a group of readings. It starts where more readings leave an electrode
// than arrive at it, which gives the fewest chains unless some run in a circle.
func chains(readings []Reading, group []int) (all [][]int) {
	leaving, surplus := map[uint16][]int{}, map[uint16]int{}
	for _, i := range group {
		r := readings[i]
		leaving[r.M] = append(leaving[r.M], i)
		surplus[r.M]++
		surplus[r.N]--
	}
	for _, anywhere := range []bool{false, true} {
		for _, i := range group {
			at := readings[i].M
			if len(leaving[at]) == 0 || surplus[at] <= 0 && !anywhere {
				continue
			}
			surplus[at]--
			var chain []int
			for len(leaving[at]) > 0 {
				next := leaving[at][0]
				chain, leaving[at] = append(chain, next), leaving[at][1:]
				at = readings[next].N
			}
			all = append(all, chain)
		}
	}
	return all
}

// Neighbours returns, for every A and B, the allowed readings whose M and N are next to
// each other among the other electrodes, as chains of at most so many channels.
func (s *Spread) Neighbours(l Limits, channels int) (injections [][]Reading, err error) {
	count := 0
	for a := 1; a <= len(s.At); a++ {
		for b := a + 1; b <= len(s.At)+min(l.Remote, 1); b++ {
			for _, run := range s.runs(a, b%(len(s.At)+1), l) {
				injections = slices.AppendSeq(injections, slices.Chunk(run, channels))
				count += len(run)
			}
		}
		if l.Most > 0 && count > l.Most {
			return nil, ErrTooMany
		}
	}
	return injections, nil
}

// runs returns the longest chains of allowed neighbours for one A and B.
func (s *Spread) runs(a, b int, l Limits) (runs [][]Reading) {
	m, linked := 0, false
	for n := 1; n <= len(s.At); n++ {
		if n == a || n == b {
			continue
		}
		r := Of(a, b, m, n)
		allowed := m > 0 && s.Allows(r, l)
		if allowed && linked {
			runs[len(runs)-1] = append(runs[len(runs)-1], r)
		} else if allowed {
			runs = append(runs, []Reading{r})
		}
		m, linked = n, allowed
	}
	return runs
}

package quadrupole

import (
	"slices"
	"strconv"
	"strings"
)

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

// AppendName appends the name of an injection: A and B, then the electrodes along its chain,
// as in "1 2 | 3 4 5". A comma marks where the chain is broken.
func AppendName(name []byte, injection ...Reading) []byte {
	number := func(before string, e uint16) { name = strconv.AppendUint(append(name, before...), uint64(e), 10) }
	for i, r := range injection {
		if i == 0 {
			number("", r.A)
			number(" ", r.B)
			number(" | ", r.M)
		} else if r.M != injection[i-1].N {
			number(", ", r.M)
		}
		number(" ", r.N)
	}
	return name
}

// ParseName returns the readings of an injection's name, or nil if it is none. It passes
// over a remark in brackets at the end, which tells repeats apart.
func ParseName(name string) (injection []Reading) {
	name, _, _ = strings.Cut(name, "(")
	var current []uint16
	for part := range strings.SplitSeq(strings.Replace(name, "|", " ", 1), ",") {
		var chain []uint16
		for field := range strings.FieldsSeq(part) {
			e, err := strconv.ParseUint(field, 10, 16)
			if err != nil {
				return nil
			}
			if len(current) < 2 {
				current = append(current, uint16(e))
			} else {
				chain = append(chain, uint16(e))
			}
		}
		if len(chain) < 2 {
			return nil
		}
		for i, n := range chain[1:] {
			injection = append(injection, Reading{current[0], current[1], chain[i], n})
		}
	}
	return injection
}

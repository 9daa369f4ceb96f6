package fft

import (
	"math"
	"slices"
)

// radices returns the passes of the cheapest transform of at least n cells: a
// first one, any number of middle ones, and a last. Its size, their product, has
// no prime factor above 5.
func radices(n int) []int {
	s := search{cells: n, cost: math.Inf(1)}
	for first := len(kernelsPlain.expand) - 1; first > 0; first-- {
		if kernelsPlain.expand[first] != nil {
			s.extend([]int{first}, first, len(kernelsPlain.split)-1)
		}
	}
	return s.best
}

type search struct {
	cells int
	best  []int
	cost  float64
}

// extend tries each way to finish the passes, whose product is size, with middle
// radices that do not exceed most.
func (s *search) extend(passes []int, size, most int) {
	for last := len(kernelsPlain.filter) - 1; last > 0; last-- {
		if kernelsPlain.filter[last] == nil || size*last < s.cells {
			continue
		}
		if c := cost(size*last, len(passes)+1); c < s.cost {
			s.best, s.cost = append(slices.Clone(passes), last), c
		}
	}
	for radix := most; radix > 0 && size < s.cells; radix-- {
		if kernelsPlain.split[radix] != nil {
			s.extend(append(passes, radix), size*radix, radix)
		}
	}
}

// cost is the time of a transform, in units of one pass over one element. The
// constant stands for the arithmetic, and for what each frequency costs along
// the other axes.
func cost(size, passes int) float64 { return float64(size) * float64(passes+10) }

func sizeOf(values []int) int {
	p := 1
	for _, v := range values {
		p *= v
	}
	return p
}

package quadrupole

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/sys/seed"
)

// remembered is the number of injections after which an electrode's polarization is taken to have gone.
const remembered = 32

// Order returns an order in which to measure injections, so that an electrode which
// has carried current rests long before it measures a potential.
//
// It anneals on the sum of 1/gap³ over such uses, from the order of the current
// electrodes, in which an array that looks ahead along the line has none.
func Order(injections [][]Reading) []int {
	s := schedule{order: make([]int, len(injections)), measures: make([][]uint64, len(injections))}
	for i, readings := range injections {
		s.order[i], s.currents = i, append(s.currents, [2]uint16{readings[0].A, readings[0].B})
		for _, r := range readings {
			s.mark(i, r.M)
			s.mark(i, r.N)
		}
	}
	slices.SortStableFunc(s.order, func(i, j int) int { return slices.Compare(s.currents[i][:], s.currents[j][:]) })
	for gap := 1; gap <= remembered; gap++ {
		s.harm[gap] = math.Pow(float64(gap), -3)
	}
	if start, before := slices.Clone(s.order), s.total(); before > 0 {
		if s.anneal(); s.total() > before {
			return start
		}
	}
	return s.order
}

// Rest returns the fewest injections from one in which an electrode carries current
// to one in which it measures. It is 0 if no electrode does so.
func Rest(injections [][]Reading) (least int) {
	carried := map[uint16]int{}
	for i, readings := range injections {
		for _, r := range readings {
			for _, e := range [2]uint16{r.M, r.N} {
				if at, ok := carried[e]; ok && e != Remote && (least == 0 || i-at < least) {
					least = i - at
				}
			}
		}
		carried[readings[0].A], carried[readings[0].B] = i, i
	}
	return least
}

type schedule struct {
	order    []int
	currents [][2]uint16
	measures [][]uint64 // for each injection, a bit for each of its potential electrodes
	harm     [remembered + 1]float64
}

func (s *schedule) mark(i int, e uint16) {
	for len(s.measures[i]) <= int(e/64) {
		s.measures[i] = append(s.measures[i], 0)
	}
	if e != Remote {
		s.measures[i][e/64] |= 1 << (e % 64)
	}
}

// clashes counts the current electrodes of one injection that a later one measures with.
func (s *schedule) clashes(earlier, later int) (n uint64) {
	for _, e := range s.currents[earlier] {
		if bits := s.measures[later]; int(e/64) < len(bits) {
			n += bits[e/64] >> (e % 64) & 1
		}
	}
	return n
}

// at returns the harm that the injection at a place does and suffers.
func (s *schedule) at(place int) (harm float64) {
	own := s.order[place]
	for gap := 1; gap <= min(remembered, place); gap++ {
		harm += s.harm[gap] * float64(s.clashes(s.order[place-gap], own))
	}
	for gap := 1; gap <= min(remembered, len(s.order)-1-place); gap++ {
		harm += s.harm[gap] * float64(s.clashes(own, s.order[place+gap]))
	}
	return harm
}

// between returns the harm between two places, which at counts for both.
func (s *schedule) between(i, j int) float64 {
	if i, j = min(i, j), max(i, j); j-i > remembered {
		return 0
	}
	return s.harm[j-i] * float64(s.clashes(s.order[i], s.order[j]))
}

func (s *schedule) total() (harm float64) {
	for place := range s.order {
		harm += s.at(place) / 2
	}
	return harm
}

func (s *schedule) anneal() {
	n, rng := len(s.order), seed.Stream(0, "polarization", 0)
	steps := min(20_000+200*n, 200_000)
	warmth := s.total() / float64(n) / 4
	cooling := math.Pow(1e-5/max(warmth, 1e-5), 1/float64(steps))
	for range steps {
		i, j := rng.IntN(n), rng.IntN(n)
		if rng.IntN(2) == 0 {
			j = min(i+1+rng.IntN(remembered), n-1)
		}
		before := s.at(i) + s.at(j) - s.between(i, j)
		s.order[i], s.order[j] = s.order[j], s.order[i]
		if rise := s.at(i) + s.at(j) - s.between(i, j) - before; rise > warmth*rng.ExpFloat64() {
			s.order[i], s.order[j] = s.order[j], s.order[i]
		}
		warmth *= cooling
	}
}

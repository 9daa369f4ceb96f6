package unknowns

import (
	"math"
	"slices"

	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/sys/par"
	"github.com/oed/oed/prior"
)

// Field reads a value for each unknown.
func (s *Set) Field(path string) ([]float64, error) {
	return matrix.ReadField(path, s.Domain, s.Names)
}

// Extend returns a field on a domain that has more points after the set's own.
// Each of those takes the value of the nearest unknown.
func (s *Set) Extend(field []float64, to prior.Domain) []float64 {
	extended := slices.Concat(field, make([]float64, to.Len()-len(field)))
	par.Do(to.Len()-len(field), func(k int) {
		i := len(field) + k
		extended[i] = field[s.nearest(to.At(i))]
	})
	return extended
}

func (s *Set) nearest(to prior.Point) int {
	best, least := 0, math.Inf(1)
	for i := range s.Domain.Len() {
		at := s.Domain.At(i)
		dx, dy, dz := at[0]-to[0], at[1]-to[1], at[2]-to[2]
		if square := dx*dx + dy*dy + dz*dz; square < least {
			best, least = i, square
		}
	}
	return best
}

package quadrupole

import (
	"context"
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/spatial/r3"

	"github.com/oed/oed/internal/sys/memory"
)

// A Spread is electrodes in the ground. Electrode e is entry e−1.
type Spread struct {
	At    []r3.Vec  // along the section or east, north, and the depth below the ground
	Poles []float64 // the voltage of each Pair on ground of unit resistivity
}

// HalfSpace returns the spread of electrodes under flat ground, where a source and
// its image give the voltage (1/r + 1/r′)/4π.
func HalfSpace(at []r3.Vec) *Spread {
	s := &Spread{At: at, Poles: make([]float64, 0, Pairs(len(at)))}
	for i, p := range at {
		image := r3.Vec{X: p.X, Y: p.Y, Z: -p.Z}
		for _, q := range at[:i] {
			s.Poles = append(s.Poles, (1/r3.Norm(r3.Sub(p, q))+1/r3.Norm(r3.Sub(image, q)))/(4*math.Pi))
		}
	}
	return s
}

// K returns the geometric factor, which turns a reading into an apparent resistivity.
// It is infinite for a reading that uniform ground cancels, to rounding.
func (s *Spread) K(r Reading) float64 {
	const rounding = 1e-10
	var sum, size float64
	for t, pair := range r.Terms() {
		if pair >= 0 {
			sum += Signs[t] * s.Poles[pair]
			size += s.Poles[pair]
		}
	}
	if math.Abs(sum) <= rounding*size {
		return math.Inf(1)
	}
	return 1 / sum
}

// Within reports whether |k| is finite and at most maxK, to rounding. 0 is no limit.
func (s *Spread) Within(r Reading, maxK float64) bool {
	k := math.Abs(s.K(r))
	return !math.IsInf(k, 0) && (maxK == 0 || k <= maxK*(1+1e-12))
}

// Interleaved reports whether a reading lies along a line on the surface, with one of
// M and N between A and B. It is the sum of two that do not, and its k can be anything.
func (s *Spread) Interleaved(r Reading) bool {
	if r.A == Remote || r.B == Remote || r.M == Remote || r.N == Remote {
		return false
	}
	a, b, m, n := s.At[r.A-1], s.At[r.B-1], s.At[r.M-1], s.At[r.N-1]
	const sine = 0.02 // of the angle within which an electrode is on the line, or on the surface
	deepest := max(a.Z, b.Z, m.Z, n.Z)
	a.Z, b.Z, m.Z, n.Z = 0, 0, 0, 0
	ab, am, an := r3.Sub(b, a), r3.Sub(m, a), r3.Sub(n, a)
	length := r3.Norm2(ab)
	between := func(v r3.Vec) bool { t := r3.Dot(v, ab); return t > 0 && t < length }
	onLine := func(v r3.Vec) bool { return r3.Norm2(r3.Cross(v, ab)) <= sine*sine*length*r3.Norm2(v) }
	return deepest*deepest <= sine*sine*length && between(am) != between(an) && onLine(am) && onLine(an)
}

// Limits say which readings are candidates.
type Limits struct {
	MaxK   float64 // the largest |k|; 0 is no limit
	Remote int     // remote electrodes at hand: 1 adds pole–dipole readings, 2 also pole–pole
	Most   int     // Candidates gives up with ErrTooMany soon after so many; 0 is no limit
}

// ErrTooMany means that there are more candidates than Limits.Most.
var ErrTooMany = errors.New("there are too many readings")

// Allows reports whether a reading, in any of its eight forms, is a candidate.
func (s *Spread) Allows(r Reading, l Limits) bool { return s.Within(r, l.MaxK) && !s.Interleaved(r) }

// Candidates returns each distinct reading within the limits once: first those of four
// electrodes, canonical and ascending, then those whose B is remote. It tries about E⁴/8.
func (s *Spread) Candidates(ctx context.Context, l Limits) ([]Reading, error) {
	const readingBytes = 8
	var all []Reading
	count := len(s.At)
	for a := 1; a <= count; a++ {
		for b := a + 1; b <= count; b++ {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			if most := len(all) + Pairs(count); most > cap(all) {
				what := fmt.Sprintf("a list of more than %d readings", len(all))
				if err := memory.Check("quadrupoles.max_k", what, 3*readingBytes*float64(most)); err != nil {
					return nil, err
				}
				all = append(make([]Reading, 0, 2*most), all...)
			}
			if all = s.appendDipoles(all, a, b, l); l.exceeded(all) {
				return nil, ErrTooMany
			}
		}
	}
	if all = s.appendPoles(all, l); l.exceeded(all) {
		return nil, ErrTooMany
	}
	return all, nil
}

func (l Limits) exceeded(all []Reading) bool { return l.Most > 0 && len(all) > l.Most }

// appendDipoles adds the candidates of one injection whose lowest electrode is a.
func (s *Spread) appendDipoles(all []Reading, a, b int, l Limits) []Reading {
	least := 0.0 // a quick test, which lets pass all that the full one does
	if l.MaxK > 0 {
		least = (1 - 1e-9) / l.MaxK
	}
	voltage := make([]float64, len(s.At)+1)
	for e := a + 1; e <= len(s.At); e++ {
		if e != b {
			voltage[e] = s.Poles[Pair(a, e)] - s.Poles[Pair(b, e)]
		}
	}
	for m := a + 1; m <= len(s.At); m++ {
		for n := m + 1; n <= len(s.At) && m != b; n++ {
			if r := Of(a, b, m, n); n != b && math.Abs(voltage[m]-voltage[n]) >= least && s.Allows(r, l) {
				all = append(all, r)
			}
		}
	}
	return all
}

// appendPoles adds the candidates with a remote electrode, and these have it as B.
func (s *Spread) appendPoles(all []Reading, l Limits) []Reading {
	for a := 1; a <= len(s.At) && l.Remote > 0 && !l.exceeded(all); a++ {
		for m := 1; m <= len(s.At); m++ {
			for n := m + 1; n <= len(s.At) && m != a; n++ {
				if r := Of(a, Remote, m, n); n != a && s.Within(r, l.MaxK) {
					all = append(all, r)
				}
			}
			if r := Of(a, Remote, m, Remote); l.Remote > 1 && m > a && s.Within(r, l.MaxK) {
				all = append(all, r)
			}
		}
	}
	return all
}

// Lines cuts the electrodes, in their order, wherever the cable turns by more than
// 75°, as from one borehole or row to the next. Each is its first and last electrode.
func (s *Spread) Lines() (lines [][2]int) {
	const cosine = 0.26
	for first := 0; first < len(s.At); {
		last := min(first+1, len(s.At)-1)
		for last+1 < len(s.At) && r3.Cos(r3.Sub(s.At[last], s.At[last-1]), r3.Sub(s.At[last+1], s.At[last])) > cosine {
			last++
		}
		lines = append(lines, [2]int{first + 1, last + 1})
		first = last + 1
	}
	return lines
}

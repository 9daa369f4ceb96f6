package quadrupole

import "cmp"

// An Array is a standard pattern of readings, named as in a scenario.
type Array string

// The arrays. In each, a is the length of a dipole in electrodes, and n a multiple of it.
const (
	Wenner       Array = "wenner"        // A M N B, each a apart
	Schlumberger Array = "schlumberger"  // A M N B, with n·a on each side of M N
	DipoleDipole Array = "dipole-dipole" // B A M N, with n·a between the dipoles
	Gradient     Array = "gradient"      // n dipoles in a row between A and B
	PoleDipole   Array = "pole-dipole"   // A M N and N M A, with n·a from A to M; B is remote
	PolePole     Array = "pole-pole"     // A M, up to n·a apart; B and N are remote
	CrossHole    Array = "cross-hole"    // A in one borehole and B in the next, up to n electrodes higher or lower; M and N likewise, beside them
)

// Arrays lists them all.
var Arrays = []Array{Wenner, Schlumberger, DipoleDipole, Gradient, PoleDipole, PolePole, CrossHole}

// Remotes returns the number of remote electrodes that the array needs.
func (a Array) Remotes() int { return map[Array]int{PoleDipole: 1, PolePole: 2}[a] }

// Extent bounds an array. A zero takes the usual value.
type Extent struct {
	MaxA int     // usually all that fit for Wenner and gradient, 1 for cross-hole, else a tenth of the line and at least 3
	MaxN int     // usually 8 for gradient and Schlumberger, else 6
	MaxK float64 // usually no limit
}

// Array returns the readings of a standard array along each of the spread's Lines,
// or between neighbouring boreholes. There are none where it does not fit.
func (s *Spread) Array(array Array, e Extent) (readings []Reading) {
	lines, seen := s.Lines(), map[Reading]bool{}
	for i, line := range lines {
		p := pattern{first: line[0], last: line[1], keep: func(r Reading) {
			if s.Within(r, e.MaxK) && !seen[r] {
				readings, seen[r] = append(readings, r), true
			}
		}}
		maxA, maxN := e.along(array, line[1]-line[0]+1, len(s.At))
		for a := 1; a <= maxA; a++ {
			if array != CrossHole {
				p.along(array, a, maxN)
			} else if i > 0 && s.borehole(lines[i-1]) && s.borehole(line) {
				p.across(s.downwards(lines[i-1]), s.downwards(line), a, maxN)
			}
		}
	}
	return readings
}

// along returns the bounds on a and n for a line of so many electrodes.
func (e Extent) along(array Array, electrodes, most int) (maxA, maxN int) {
	maxA, maxN = max(3, electrodes/10), 6
	if array == Wenner || array == Gradient {
		maxA = electrodes
	}
	if array == CrossHole {
		maxA = 1
	}
	if array == Gradient || array == Schlumberger {
		maxN = 8
	}
	return min(cmp.Or(e.MaxA, maxA), most), min(cmp.Or(e.MaxN, maxN), most)
}

// borehole reports whether a line runs more down than across.
func (s *Spread) borehole(line [2]int) bool {
	p, q := s.At[line[0]-1], s.At[line[1]-1]
	return (p.Z-q.Z)*(p.Z-q.Z) > (p.X-q.X)*(p.X-q.X)+(p.Y-q.Y)*(p.Y-q.Y)
}

// downwards lists a line's electrodes from the top.
func (s *Spread) downwards(line [2]int) (electrodes []int) {
	for e := line[0]; e <= line[1]; e++ {
		if s.At[line[0]-1].Z <= s.At[line[1]-1].Z {
			electrodes = append(electrodes, e)
		} else {
			electrodes = append(electrodes, line[0]+line[1]-e)
		}
	}
	return electrodes
}

// A pattern moves along one line.
type pattern struct {
	first, last int
	keep        func(Reading)
}

// add keeps a reading if it is on the line. Its last electrodes may be left out as remote.
func (p pattern) add(a, m int, nb ...int) {
	all := [4]int{a, m}
	for _, e := range all[:2+copy(all[2:], nb)] {
		if e < p.first || e > p.last {
			return
		}
	}
	p.keep(Of(all[0], all[3], all[1], all[2]))
}

// along adds the readings with dipoles of length a. Those of one injection follow
// each other, as a chain.
func (p pattern) along(array Array, a, maxN int) {
	if array == Gradient {
		maxN = min(maxN, p.last-p.first-2)
	}
	for at := p.first; at <= p.last; at++ {
		for n := 1; n <= maxN; n++ {
			m := at + n*a
			switch {
			case array == Wenner && n == 1, array == Schlumberger:
				p.add(at, m, m+a, m+a+n*a)
			case array == DipoleDipole:
				p.add(at, m, m+a, at-a)
			case array == Gradient:
				p.add(at, m, m+a, at+(maxN+2)*a)
			case array == PoleDipole:
				p.add(at, m, m+a)
				p.add(at, at-n*a, at-n*a-a)
			case array == PolePole:
				p.add(at, at+n+(a-1)*maxN)
			}
		}
	}
}

// across adds the bipole–bipole readings of two boreholes. From each A and B a chain runs
// to and fro between them, a electrodes at a time, up or down as there is more room.
func (p pattern) across(left, right []int, a, maxN int) {
	const links = 8
	for i := range left {
		for j := max(0, i-maxN); j <= i+maxN && j < len(right); j++ {
			step, room := a, min(len(left)-1-i, len(right)-1-j)
			if min(i, j) > room {
				step, room = -a, min(i, j)
			}
			var chain []int
			for level := 1; level*a <= room; level++ {
				chain = append(chain, left[i+level*step], right[j+level*step])
			}
			for link := 1; link < min(len(chain), links+1); link++ {
				p.keep(Of(left[i], right[j], chain[link-1], chain[link]))
			}
		}
	}
}

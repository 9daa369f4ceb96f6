// Package quadrupole lists the readings of a resistivity survey: all that a set of
// electrodes allows, the standard arrays, and their packing into injections.
package quadrupole

import (
	"fmt"
	"math"
)

// Remote is the number of an electrode that is too far away to matter.
const Remote = 0

// MaxElectrodes is the highest number that a Reading can hold.
const MaxElectrodes = math.MaxUint16

// A Reading is the voltage from M to N for a unit current that enters the ground
// at A and leaves at B. Electrodes count from 1.
type Reading struct{ A, B, M, N uint16 }

// Of returns the reading of four electrodes.
func Of(a, b, m, n int) Reading { return Reading{uint16(a), uint16(b), uint16(m), uint16(n)} }

// Electrodes returns A, B, M and N.
func (r Reading) Electrodes() [4]int { return [4]int{int(r.A), int(r.B), int(r.M), int(r.N)} }

func (r Reading) String() string { return fmt.Sprintf("%d %d %d %d", r.A, r.B, r.M, r.N) }

// Reciprocal exchanges the pairs, which leaves the value as it is.
func (r Reading) Reciprocal() Reading { return Reading{r.M, r.N, r.A, r.B} }

// Renumbered gives electrode e the number to[e], where to[Remote] is Remote.
func (r Reading) Renumbered(to []uint16) Reading { return Reading{to[r.A], to[r.B], to[r.M], to[r.N]} }

// Canonical returns one reading for all eight that differ only by sign or reciprocity.
func (r Reading) Canonical() Reading {
	// Subtracting 1 wraps the remote electrode around to the end.
	if r.A-1 > r.B-1 {
		r.A, r.B = r.B, r.A
	}
	if r.M-1 > r.N-1 {
		r.M, r.N = r.N, r.M
	}
	if r.A-1 > r.M-1 {
		return r.Reciprocal()
	}
	return r
}

// Sign returns the reading's value over that of its canonical form: 1 or −1.
func (r Reading) Sign() float64 {
	if (r.A-1 > r.B-1) != (r.M-1 > r.N-1) {
		return -1
	}
	return 1
}

// SignAgainst returns 1 if a reading has the value of another form of it, and −1 if the opposite.
func (r Reading) SignAgainst(form Reading) float64 {
	if (r.A > r.B) != (r.M > r.N) == ((form.A > form.B) != (form.M > form.N)) {
		return 1
	}
	return -1
}

// Check says why a reading cannot be taken with so many electrodes.
func (r Reading) Check(electrodes int) error {
	all := r.Electrodes()
	for i, e := range all {
		if e > electrodes {
			return fmt.Errorf("there is no electrode %d: they count from 1 to %d, and 0 is remote", e, electrodes)
		}
		for _, other := range all[:i] {
			if e == other && e != Remote {
				return fmt.Errorf("the reading %s uses electrode %d twice", r, e)
			}
		}
	}
	if r.A == r.B || r.M == r.N {
		return fmt.Errorf("the reading %s has a pair of which both are remote (0); electrodes count from 1", r)
	}
	return nil
}

// Pairs returns the number of pairs of so many electrodes.
func Pairs(electrodes int) int { return electrodes * (electrodes - 1) / 2 }

// Pair returns the index of two different electrodes, neither remote, in the order
// (2,1), (3,1), (3,2), (4,1), … It is the same either way round.
func Pair(i, j int) int { return Pairs(max(i, j)-1) + min(i, j) - 1 }

// UsedPairs returns, ascending, the pairs that some readings on so many electrodes combine.
func UsedPairs(readings []Reading, electrodes int) (pairs []int) {
	used := make([]bool, Pairs(electrodes))
	for _, r := range readings {
		for _, pair := range r.Terms() {
			if pair >= 0 {
				used[pair] = true
			}
		}
	}
	for pair, is := range used {
		if is {
			pairs = append(pairs, pair)
		}
	}
	return pairs
}

// Signs are those of the terms AM, AN, BM and BN in a reading.
var Signs = [4]float64{1, -1, -1, 1}

func (r Reading) ends() [4][2]uint16 {
	return [4][2]uint16{{r.A, r.M}, {r.A, r.N}, {r.B, r.M}, {r.B, r.N}}
}

// Terms returns the pairs AM, AN, BM and BN, with −1 for one that has a remote end.
func (r Reading) Terms() [4]int {
	return [4]int{term(r.A, r.M), term(r.A, r.N), term(r.B, r.M), term(r.B, r.N)}
}

func term(current, potential uint16) int {
	if current == Remote || potential == Remote {
		return -1
	}
	return Pair(int(current), int(potential))
}

// From combines the reading from a value for each pair.
func (r Reading) From(poles []float64) (value float64) {
	for t, pair := range r.Terms() {
		if pair >= 0 {
			value += Signs[t] * poles[pair]
		}
	}
	return value
}

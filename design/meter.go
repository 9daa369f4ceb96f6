package design

import "github.com/oed/oed/prior"

// A Reading is the voltage from electrode M to N over the current from A to B.
// Electrodes count from 1, and 0 is remote.
type Reading struct{ A, B, M, N uint16 }

// A Meter says what the measurements of a resistivity survey are.
//
// Where each candidate is one reading, a count of experiments is one of injections: a
// current dipole with up to Channels readings, each M being the N before it.
type Meter struct {
	Electrodes []prior.Point
	Readings   []Reading // one for each measurement
	// K is each reading's geometric factor, which is 1/reading on ground of unit
	// resistivity. It may be infinite, and the slice nil.
	K          []float64
	Channels   int    // the most readings of one injection; 0 means 1
	SpreadFile string // what a Terrameter's protocol names as its spread
	// AsListed forbids taking a reading as its reciprocal, which swaps the electrodes that carry current.
	AsListed bool
	// Arrays are what a design among the readings is measured against.
	Arrays []Array
}

// An Array is a standard pattern of readings, such as Wenner's.
type Array struct {
	Name     string      // empty for the candidates' own list
	Variants [][]Reading // its readings at several extents, of which the best counts
}

// An ArrayBaseline is an array with as many injections as a design: thinned evenly, or
// else repeated. Its Measurements then repeat too.
type ArrayBaseline struct {
	Name string
	Baseline
}

package design

import "github.com/oed/oed/prior"

// A Reading is the voltage from electrode M to N over the current from A to B.
// Electrodes count from 1, and 0 is remote.
type Reading struct{ A, B, M, N uint16 }

// A Meter says what the measurements of a resistivity survey are.
type Meter struct {
	Electrodes []prior.Point
	Readings   []Reading // one for each measurement
	// K is each reading's geometric factor, which is 1/reading on ground of unit
	// resistivity. It may be infinite, and the slice nil.
	K          []float64
	Channels   int    // the most readings of one injection; 0 means 1
	SpreadFile string // what a Terrameter's protocol names as its spread
}

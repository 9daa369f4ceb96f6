package design

import (
	"fmt"

	"github.com/oed/oed/prior"
)

// Kind is the sort of an item. Counts and spacing apply within a kind.
type Kind int

// The kinds of item.
const (
	Source     Kind = iota // a transmitter or pumping well
	Receiver               // a sensor, observation well or sample site
	Experiment             // rows of a Jacobian that are bought together; it has no position
)

const kinds = int(Experiment) + 1

// String returns "source", "receiver" or "experiment".
func (k Kind) String() string {
	if k < 0 || int(k) >= kinds {
		return fmt.Sprintf("Kind(%d)", int(k))
	}
	return [kinds]string{"source", "receiver", "experiment"}[k]
}

// A Borehole is a cost that is paid once if any of its items is used. Its items
// share the one pointer, and may be of different kinds.
type Borehole struct {
	Name      string
	SetupCost float64
}

// An Item is something to buy: a site or an experiment.
type Item struct {
	Name     string
	Kind     Kind
	At       prior.Point // not read for an Experiment
	Cost     float64
	Fixed    bool      // installed already
	Borehole *Borehole // nil if the item has no setup cost
}

// A Pool holds the candidate measurements and the items that bring them about.
type Pool struct {
	Items []Item
	// Needs gives for each measurement two items that it needs, or the same
	// item twice if it needs one. [Pool.Needed] reads it together with AlsoNeeds.
	Needs [][2]int
	// AlsoNeeds is nil, or gives for each measurement any further items that it needs.
	AlsoNeeds [][]int
	// Jacobians have a row per measurement and are not whitened. With several,
	// such as linearizations about prior samples, criteria are their mean. A
	// pool without measurements needs none.
	Jacobians []prior.Operator
	// NoiseStd is the standard deviation of each measurement's noise.
	NoiseStd []float64
	// Drawdowns is nil, or describes each measurement of a pumping test. Searches do
	// not read it.
	Drawdowns []Drawdown
	// Meter is nil unless the measurements are the readings of a resistivity survey.
	Meter *Meter
}

// A Drawdown is what a report tells of one measurement of a pumping test.
type Drawdown struct {
	Rate     float64 // of its test
	Time     float64 // since that began; 0 in steady flow
	Expected float64 // its value at the prior mean
}

package physics

import (
	"math"

	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Survey is a list of measurements between sources and receivers.
type Survey struct {
	Sources, Receivers []prior.Point

	// Pairs holds each measurement's index in Sources and its index in Receivers.
	// A pair given twice counts twice. A source and a receiver at one position make
	// no measurement, so such a pair is an error; [PairRule] leaves them out.
	Pairs [][2]int
}

// A PairRule says which sources and receivers make a measurement together. Its
// limits are inclusive, and zero is no limit.
type PairRule struct {
	MinDistance, MaxDistance float64
	MaxAngle                 float64 // degrees from the horizontal; the last axis is the vertical
}

// sameSite is the distance, relative to the size of the coordinates, within which
// two positions differ only by rounding.
const sameSite = 1e-14

// Allows reports whether the rule admits a pair in a domain of dim axes. It never
// admits two sites at one position.
func (r PairRule) Allows(dim int, source, receiver prior.Point) bool {
	var flat, rise, scale float64
	for axis := range source {
		lag := receiver[axis] - source[axis]
		if axis == dim-1 {
			rise = math.Abs(lag)
		} else {
			flat = math.Hypot(flat, lag)
		}
		scale = max(scale, math.Abs(source[axis]), math.Abs(receiver[axis]))
	}
	distance, slack := math.Hypot(flat, rise), sameSite*scale
	switch {
	case distance <= slack, distance+slack < r.MinDistance:
		return false
	case r.MaxDistance > 0 && distance-slack > r.MaxDistance:
		return false
	}
	return r.MaxAngle <= 0 || math.Atan2(rise-slack, flat+slack) <= r.MaxAngle*math.Pi/180
}

// Pairs lists the pairs that the rule admits, source by source.
func (r PairRule) Pairs(dim int, sources, receivers []prior.Point) [][2]int {
	var pairs [][2]int
	for i, source := range sources {
		for j, receiver := range receivers {
			if r.Allows(dim, source, receiver) {
				pairs = append(pairs, [2]int{i, j})
			}
		}
	}
	return pairs
}

// locate checks the survey and returns its sites in the grid's cell units.
func (s Survey) locate(m *mesh) (sources, receivers []position, err error) {
	if sources, err = m.locateAll("source", s.Sources); err != nil {
		return nil, nil, err
	}
	if receivers, err = m.locateAll("receiver", s.Receivers); err != nil {
		return nil, nil, err
	}
	if len(s.Pairs) == 0 {
		return nil, nil, fault.New("the survey has no pair of a source and a receiver, so it measures nothing")
	}
	for i, pair := range s.Pairs {
		source, receiver := pair[0], pair[1]
		if source < 0 || source >= len(sources) || receiver < 0 || receiver >= len(receivers) {
			return nil, nil, fault.New("pair %d is %v, but the survey has %d sources and %d receivers, indexed from 0",
				i+1, pair, len(sources), len(receivers))
		}
		if s.Sources[source] == s.Receivers[receiver] {
			return nil, nil, fault.New("pair %d has its source and its receiver both at %g, which makes no measurement",
				i+1, s.Sources[source][:m.dim])
		}
	}
	return sources, receivers, nil
}

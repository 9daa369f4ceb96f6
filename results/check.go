package results

import (
	"github.com/oed/oed/design"
)

// A Check is the result of validating a scenario: what was understood and what it will take.
type Check struct {
	Header
	Unknowns   int     `json:"unknowns"`
	Candidates Tally   `json:"candidates"`
	Layouts    []Tally `json:"layouts"`
	// CorrelationRange gives for each axis of the kernel the distance at which correlation falls to 5%.
	CorrelationRange []Number `json:"correlation_range"`
	MemoryBytes      Number   `json:"memory_bytes"`
	Seconds          Number   `json:"estimated_seconds"`
	Provenance

	scene scene
	setup Setup
}

// A Tally counts what a pool holds.
type Tally struct {
	Name         string `json:"name"`
	Sources      int    `json:"sources"`
	Receivers    int    `json:"receivers"`
	Experiments  int    `json:"experiments"`
	Fixed        int    `json:"fixed"` // of all three kinds
	Measurements int    `json:"measurements"`
}

// A Setup is what a scenario describes. Of its pools, only Items and Needs are read.
type Setup struct {
	Candidates design.Pool
	Layouts    []Layout
	// CorrelationRange is as in [Check], and nil without a kernel. Its first axis
	// points Angle degrees counter-clockwise from +x.
	CorrelationRange []float64
	Angle            float64
	// MemoryBytes and Seconds are rough needs of a run; zero is unknown.
	MemoryBytes, Seconds float64
}

// NewCheck makes the result of validating a scenario. The setting's assumptions
// and warnings are its main text.
func NewCheck(s Setting, setup Setup) (*Check, error) {
	if err := (selection{pool: setup.Candidates}).check(); err != nil {
		return nil, err
	}
	c := &Check{
		Header:           newHeader("check", s),
		Candidates:       newTally("candidates", setup.Candidates),
		Layouts:          []Tally{},
		CorrelationRange: numbers(setup.CorrelationRange),
		MemoryBytes:      Number(setup.MemoryBytes),
		Seconds:          Number(setup.Seconds),
		Provenance:       newProvenance(s),
		scene:            scene{s},
		setup:            setup,
	}
	if s.Domain != nil {
		c.Unknowns = s.Domain.Len()
	}
	for _, l := range setup.Layouts {
		if err := (selection{pool: l.Problem.Pool}).check(); err != nil {
			return nil, err
		}
		c.Layouts = append(c.Layouts, newTally(l.Name, l.Problem.Pool))
	}
	return c, nil
}

func newTally(name string, pool design.Pool) Tally {
	s := pick(pool, nil).sites(0)
	return Tally{name, len(s.Sources), len(s.Receivers), len(s.Experiments), len(pick(pool, isFixed).items), len(pool.Needs)}
}

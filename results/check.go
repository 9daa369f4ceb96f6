package results

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/output/plots"
	"github.com/oed/oed/internal/output/report"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/prior"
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

func (c *Check) page() report.Page {
	t := report.Table{Columns: slices.Concat(report.Labels(""), report.Numbers("sources", "receivers", "experiments", "fixed", "measurements"))}
	some := func(n int) string { return when(n > 0, strconv.Itoa(n)) }
	for _, tally := range append([]Tally{c.Candidates}, c.Layouts...) {
		if tally.Sources+tally.Receivers+tally.Experiments > 0 {
			t.Add(tally.Name, some(tally.Sources), some(tally.Receivers), some(tally.Experiments), some(tally.Fixed), strconv.Itoa(tally.Measurements))
		}
	}
	understood := assumptionsSection(c.Assumptions)
	understood.Title = "What was understood"
	return report.Page{
		Kind:     "Check of the scenario",
		Answer:   c.answer(),
		Sections: []report.Section{understood, {Title: "Candidates and layouts", Table: t, Pictures: c.picture()}},
	}
}

func (c *Check) answer() string {
	parts := []string{count(c.Unknowns, "unknown")}
	if n := c.Candidates.Measurements; n > 0 {
		parts = append(parts, count(n, "candidate measurement"))
	}
	if n := len(c.Layouts); n > 0 {
		parts = append(parts, count(n, "layout"))
	}
	text := fmt.Sprintf("The scenario is valid%s. It has %s.", when(len(c.Warnings) > 0, ", with "+count(len(c.Warnings), "warning")), list(parts))
	var needs []string
	if c.Seconds > 0 && c.Seconds.finite() {
		needs = append(needs, duration(float64(c.Seconds)))
	}
	if c.MemoryBytes > 0 && c.MemoryBytes.finite() {
		needs = append(needs, "about "+memory.Format(float64(c.MemoryBytes))+" of memory")
	}
	return text + when(needs != nil, " A run should take "+list(needs)+".")
}

// duration writes a rough time.
func duration(seconds float64) string {
	switch {
	case seconds < 1:
		return "under a second"
	case seconds < 100:
		return "roughly " + count(int(math.Round(seconds)), "second")
	case seconds < 6000:
		return "roughly " + count(int(math.Round(seconds/60)), "minute")
	}
	return "roughly " + count(int(math.Round(seconds/3600)), "hour")
}

func (c *Check) picture() []report.Picture {
	return c.scene.mapPicture("setup.png", "The domain, with the sites and areas of the scenario."+c.scene.raysCaption("the prior mean"), func() plots.Map {
		m := c.scene.newMap("", plots.Property)
		add := func(title string, pool design.Pool) {
			all := pick(pool, nil)
			m.Panels = append(m.Panels, c.scene.withRays(plots.Panel{Title: title, Groups: c.scene.groups(all, true)}, all, c.scene.Guess))
		}
		if len(c.setup.Candidates.Items) > 0 || len(c.setup.Layouts) == 0 {
			add("Candidates", c.setup.Candidates)
		}
		for _, l := range c.setup.Layouts[:min(len(c.setup.Layouts), mostPanels-len(m.Panels))] {
			add(l.Name, l.Problem.Pool)
		}
		if reach := c.setup.CorrelationRange; len(reach) > 0 {
			radii := prior.Point{reach[0], reach[0], reach[0]}
			copy(radii[:], reach)
			m.Correlation = &plots.Ellipse{Label: "5% correlation with the centre", Radii: radii, Angle: c.setup.Angle}
		}
		return m
	})
}

func (c *Check) files() []file { return nil }

package model

import (
	"fmt"
	"strings"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/physics"
)

var darcy = Model{
	Traits: spec.Traits{
		Name: "darcy", Measures: spec.SitePairs, OnGrid: true,
		Keys:  []string{"physics.rate", "physics.no_flow", "physics.linearize"},
		Check: checkDarcy,
	},
	Words:    Words{Source: "pumping well", Receiver: "observation well", Field: "hydraulic conductivity", Logarithm: true},
	Build:    buildDarcy,
	Describe: describeDarcy,
	Cost:     darcyCost,
	Warn:     warnOfDarcy,
}

func checkDarcy(c spec.Checker) error {
	if err := c.Require(true, "darcy needs the volume pumped per unit time", "physics", "rate"); err != nil {
		return err
	}
	if c.Physics.Rate == 0 {
		return c.Errorf("physics.rate", "must not be 0: nothing would flow")
	}
	return nil
}

func buildDarcy(s Setting, pool *catalog.Pool) (physics.Model, error) {
	o := physics.DarcyOptions{Rate: s.Physics.Rate}
	for _, side := range s.Physics.NoFlow {
		o.NoFlow = append(o.NoFlow, spec.ByName(side, physics.XMin, physics.XMax, physics.YMin, physics.YMax, physics.ZMin, physics.ZMax))
	}
	return physics.Darcy(s.grid(), pool.Survey(), o)
}

func describeDarcy(s Setting) string {
	p := s.Physics
	c := text.Clauses{fmt.Sprintf("steady drawdown in a field of ln K, pumping %g", p.Rate)}
	c.AddIf(len(p.NoFlow) == 0, "no drawdown on the boundary")
	c.AddIf(len(p.NoFlow) > 0, "no flow through %s, and no drawdown on the other sides", strings.Join(p.NoFlow, ", "))
	return append(c, describeLinearization(p.Linearize)).String()
}

func darcyCost(s Setting, pool effort.Size) effort.Jacobian {
	const ( // seconds on one core
		perSolved = 2e-7  // cell and site, in solving for the flow
		perEntry  = 6e-11 // entry of the Jacobian, which is never stored
	)
	m := float64(s.Domain.Len())
	return effort.Jacobian{Build: m * (pool.Items + 30) * perSolved, Products: m * pool.Measurements * perEntry, Bytes: m * (1000 + 8*pool.Items)}
}

func warnOfDarcy(s Setting, warn func(format string, args ...any)) {
	if !s.Has("prior.mean") {
		warn("prior.mean is not given, so darcy takes ln K = 0, a conductivity of 1")
	}
	warnOfCloseWells(s, warn)
	if !s.Has("physics.extend") {
		warnOfBoundaryWells(s, warn)
	}
}

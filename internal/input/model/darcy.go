package model

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/infer/gram"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/memory"
	"github.com/oed/oed/physics"
)

var darcy = Model{
	Traits: spec.Traits{
		Name: "darcy", Measures: spec.SitePairs, OnGrid: true, Wells: true,
		Keys: []string{
			"physics.rate", "physics.no_flow", "physics.linearize", "physics.leakance", "physics.extend",
			"physics.storage", "physics.storage_std", "physics.times", "physics.duration",
		},
		Check: checkDarcy,
	},
	Words: Words{
		Source: "pumping well", Receiver: "observation well",
		Field: "hydraulic conductivity", PlaneField: "transmissivity", Logarithm: true,
	},
	Build:    buildDarcy,
	Describe: describeDarcy,
	Cost:     darcyCost,
	Warn:     warnOfDarcy,
}

func checkDarcy(c spec.Checker) error {
	p := c.Physics
	if p.Rate == 0 && c.Has("physics.rate") {
		return c.Errorf("physics.rate", spec.NoRate)
	}
	for i := 1; i < len(p.Times); i++ {
		if p.Times[i] <= p.Times[i-1] {
			return c.Errorf(strictyaml.Index("physics.times", i), "%g does not come after %g; list each time once, in order", p.Times[i], p.Times[i-1])
		}
	}
	timed := c.Has("physics.times") || c.Has("physics.duration") || p.StorageStd > 0
	return c.Require(timed, "times, duration and storage_std describe transient flow, which needs the storativity, or in 3-D the specific storage", "physics", "storage")
}

func buildDarcy(s Setting, pool *catalog.Pool) (physics.Model, error) {
	p := s.Physics
	o := physics.DarcyOptions{Leakance: p.Leakance, Extend: p.Extend, Storage: p.Storage, Duration: p.Duration}
	for _, side := range p.NoFlow {
		o.NoFlow = append(o.NoFlow, spec.ByName(side, physics.XMin, physics.XMax, physics.YMin, physics.YMax, physics.ZMin, physics.ZMax))
	}
	for _, m := range pool.Measurements {
		if o.Rates = append(o.Rates, cmp.Or(m.Rate, p.Rate)); p.Transient() {
			o.Times = append(o.Times, m.Time)
		}
	}
	return physics.Darcy(s.grid(), pool.Survey(), o)
}

// aquiferWords returns the symbol of the field and the name of the storage.
func aquiferWords(s Setting) (symbol, storage string) {
	if s.InPlan() {
		return "T", "storativity"
	}
	return "K", "specific storage"
}

func describeDarcy(s Setting) string {
	p := s.Physics
	symbol, storage := aquiferWords(s)
	c := text.Clauses{fmt.Sprintf("steady drawdown in a field of ln %s, %s", symbol, describeRates(s))}
	if p.Transient() {
		c[0] = "transient" + strings.TrimPrefix(c[0], "steady")
		c.AddIf(p.Duration > 0, "until time %g", p.Duration)
		c.AddIf(len(p.Times) == 1, "read at time %s", strings.Trim(fmt.Sprint(p.Times), "[]"))
		if n := len(p.Times); n > 1 {
			c.AddIf(true, "read at %d times from %g to %g", n, p.Times[0], p.Times[n-1])
		}
		c.AddIf(p.StorageStd == 0, "a known %s of %g", storage, p.Storage)
		c.AddIf(p.StorageStd > 0, "a %s of %g give or take a factor of %.3g", storage, p.Storage, math.Exp(p.StorageStd))
	}
	c.AddIf(p.Leakance > 0, "a leakance of %g", p.Leakance)
	beyond := ""
	if p.Extend > 0 {
		beyond = fmt.Sprintf(", moved out by %g", p.Extend)
	}
	c.AddIf(len(p.NoFlow) == 0, "no drawdown on the boundary%s", beyond)
	c.AddIf(len(p.NoFlow) > 0, "no flow through %s, and no drawdown on the other sides%s", strings.Join(p.NoFlow, ", "), beyond)
	return append(c, describeLinearization(p.Linearize)).String()
}

func describeRates(s Setting) string {
	least, most := math.Inf(1), math.Inf(-1)
	for _, pool := range s.Pools {
		for _, m := range pool.Measurements {
			rate := cmp.Or(m.Rate, s.Physics.Rate)
			least, most = min(least, rate), max(most, rate)
		}
	}
	switch {
	case least < most:
		return fmt.Sprintf("pumping from %g to %g", least, most)
	case least == most:
		return fmt.Sprintf("pumping %g", least)
	}
	return fmt.Sprintf("pumping %g", s.Physics.Rate)
}

// flowCells returns about how many cells the flow is solved on.
func flowCells(s Setting) float64 {
	g, cells := s.grid(), 1.0
	growth := [...]float64{2: 1.2, 3: 1.4}[g.Dim()]
	for axis := range g.Dim() {
		pad, n := math.Log1p(s.Physics.Extend/g.Spacing()[axis]*(1-1/growth))/math.Log(growth), float64(g.Cells()[axis])
		for _, side := range []physics.Side{physics.Side(2 * axis), physics.Side(2*axis + 1)} {
			if !slices.Contains(s.Physics.NoFlow, side.String()) {
				n += math.Ceil(pad)
			}
		}
		cells *= n
	}
	return cells
}

// transientCost counts a solve for each shift, then the entries, which are stored if they fit.
func transientCost(s Setting, pool effort.Size, steady effort.Jacobian) effort.Jacobian {
	const (
		parts      = 32    // real and imaginary, of a typical contour
		perProduct = 5e-11 // seconds for each term of a matrix product
		perPair    = 7e-8  // for a pair of wells on a face
	)
	m, faces := flowCells(s), flowCells(s)*float64(s.Domain.Dim())
	shifts, pairs := 6*(1+1.5*max(0, 1-pool.Items/64)), pool.Measurements/float64(max(len(s.Physics.Times), 1))
	snapshots, entries := shifts*pool.Items, pool.Measurements*float64(s.Domain.Len())
	cost := effort.Jacobian{Build: shifts*steady.Build + m*snapshots*parts*pool.Items*perProduct, Bytes: m * (1000 + 8*snapshots)}
	if transforms := 8 * m * parts * pool.Items; 8*entries > max(transforms, memory.Limit()/4) {
		cost.Products, cost.Bytes = steady.Products*2*parts*pairs/pool.Measurements, cost.Bytes+transforms
		return cost
	}
	cost.Build += faces * (min(pairs, pool.Items*pool.Items/2)*perPair + pool.Measurements*parts*perProduct)
	cost.Products, cost.Bytes = entries*effort.PerEntry, cost.Bytes+8*entries
	return cost
}

func darcyCost(s Setting, pool effort.Size) effort.Jacobian {
	const ( // seconds on one core
		perSolved = 2e-7  // cell and site, in solving for the flow
		perEntry  = 6e-11 // entry of the Jacobian, which is never stored
	)
	m := flowCells(s)
	steady := effort.Jacobian{Build: m * (pool.Items + 30) * perSolved, Products: m * pool.Measurements * perEntry, Bytes: m * (1000 + 8*pool.Items)}
	if s.Physics.Transient() {
		return transientCost(s, pool, steady)
	}
	if e := s.Engine; m >= gram.SweepCells && e.Cutoff == nil && (e.Rank > 0 || pool.Measurements > 512) {
		entries := [...]float64{2: 100, 3: 400}[s.Domain.Dim()] // of its tiles, for each cell
		if 3*entries < pool.Measurements {
			steady.Products, steady.Bytes = 3*m*entries*perEntry, steady.Bytes+4*m*entries
		}
	}
	return steady
}

func warnOfDarcy(s Setting, warn func(format string, args ...any)) {
	if !s.Has("prior.mean") {
		warn("prior.mean is not given, so darcy takes ln K = 0, a conductivity of 1")
	}
	warnOfTests(s, warn)
	warnOfCloseWells(s, warn)
	if s.Physics.Extend == 0 {
		warnOfBoundaryWells(s, warn)
	}
}

package model

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
)

var resistivity = Model{
	Traits: spec.Traits{
		Name: "ert", Measures: spec.Readings, OnGrid: true, Topography: true,
		Keys:  []string{"physics.linearize", "quadrupoles", "design.experiments"},
		Check: checkERT,
	},
	Words:    Words{Experiment: "injection", Field: "resistivity", Logarithm: true, Unit: "Ω·{length}"},
	Sounds:   true,
	Build:    buildERT,
	Describe: describeERT,
	Cost:     ertCost,
	Warn:     warnOfERT,
}

func checkERT(c spec.Checker) error {
	listed := c.Quadrupoles.File != "" || c.Survey != nil
	return cmp.Or(
		c.Require(true, "ert needs the natural logarithm of the usual resistivity, such as 4.6 for 100 ohm metres", "prior", "mean"),
		c.Refuse(c.Survey != nil, "beside a survey, which lists the candidates already", "quadrupoles", "file"),
		c.Refuse(listed, "to a list of candidates, in which 0 is a remote electrode", "quadrupoles", "remote"),
		c.Refuse(true, "to the model ert, whose effort is the number of injections: give design.experiments", "design", "budget"))
}

func buildERT(s Setting, pool *catalog.Pool) (physics.Model, error) {
	const mostLog = 20 // dry rock in ohm metres is 14
	mean := s.Mean()
	if i := slices.IndexFunc(mean, func(v float64) bool { return math.Abs(v) > mostLog }); i >= 0 {
		return nil, fault.Key("prior.mean", "is %.4g, and the field of ert is the natural logarithm of resistivity: 100 ohm metres are 4.6", mean[i])
	}
	if pool.Offered {
		return pool.Electrodes.Earth.PairModel(pool.Readings())
	}
	return pool.Electrodes.Earth.Model(pool.Readings())
}

func describeERT(s Setting) string {
	c := text.Clauses{"resistance in a field of ln resistivity, in 3-D"}
	if s.Domain.Dim() == 2 {
		c[0] = "resistance in a field of ln resistivity that does not change across the section (2.5-D)"
	}
	q := s.Quadrupoles
	if s.Electrodes != nil {
		c.AddIf(true, "%s", text.Counted(len(s.Electrodes.At), "electrode"))
	}
	c.AddIf(q.Remote > 0, "%d remote", q.Remote)
	c.AddIf(q.MaxK > 0, "geometric factors up to %g", q.MaxK)
	c.AddIf(q.Channels > 1, "up to %d readings in an injection", q.Channels)
	c.AddIf(s.Surface == nil, "flat ground at the top of the grid")
	return append(c, describeLinearization(s.Physics.Linearize)).String()
}

func ertCost(s Setting, pool effort.Size) effort.Jacobian {
	if s.Electrodes == nil {
		return effort.Jacobian{}
	}
	rows := min(pool.Measurements, float64(quadrupole.Pairs(len(s.Electrodes.At))))
	cost := s.Electrodes.Earth.Cost(int(rows))
	return effort.Jacobian{Build: cost.Seconds, Products: rows * float64(s.Domain.Len()) * effort.PerEntry, Bytes: cost.Bytes + catalog.CandidateBytes*pool.Measurements}
}

func warnOfERT(s Setting, warn func(format string, args ...any)) {
	q := s.Quadrupoles
	if s.Design.Experiments != nil && q.MaxK == 0 && s.Noise.Std == 0 && q.File == "" && s.Survey == nil {
		warn("without quadrupoles.max_k or noise.std, the design may choose voltages that are too small for any meter")
	}
	if s.Electrodes == nil {
		return
	}
	warnOfFaintReadings(s, warn)
	if lo, _ := s.Domain.Bounds(); s.Electrodes.AllAtBottom() && lo[s.Domain.Dim()-1] == 0 {
		warn("all electrodes lie at the bottom of the grid, since its last axis points up; if that axis is depth, give domain.vertical: depth")
	}
}

// warnOfFaintReadings compares noise.std with the largest reading on uniform ground.
func warnOfFaintReadings(s Setting, warn func(format string, args ...any)) {
	if s.Noise.Std == 0 {
		return
	}
	largest := math.Exp(slices.Max(s.Mean())) * slices.Max(s.Electrodes.HalfSpace().Poles)
	if s.Noise.Std > largest {
		warn("noise.std is in ohms, and at %g it is above the largest reading, about %.2g; for a share of each reading, give noise.relative", s.Noise.Std, largest)
	}
}

package scenarios

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/infer/criteria"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/prior"
)

// A Fact is a line of the assumptions, such as "Prior" and a description of it.
type Fact struct{ Label, Text string }

func (s *Scenario) facts() []Fact {
	return slices.DeleteFunc([]Fact{
		{"Domain", s.describeDomain()},
		{"Coordinates", s.describePlace()},
		{"Field", s.describeField()},
		{"Prior", s.describePrior()},
		{"Correlation", s.describeCorrelation()},
		{"Mean", s.describeMean()},
		{"Physics", s.describePhysics()},
		{"Noise", s.describeNoise()},
		{"Shared errors", s.describeShared()},
		{"Pairs", s.describePairs()},
		{"Target", s.describeTarget()},
		{"Tables", s.describeTables()},
		{"Design", s.describeDesign()},
		{"Computation", s.describeEngine()},
	}, func(f Fact) bool { return f.Text == "" })
}

// product writes values as in "70 × 40".
func product[T int | float64](verb string, values []T) string {
	parts := make([]string, len(values))
	for i, v := range values {
		parts[i] = fmt.Sprintf(verb, v)
	}
	return strings.Join(parts, " × ")
}

func (s *Scenario) describeDomain() string {
	d := s.unknowns.Domain
	if d.Dim() == 0 {
		return text.Counted(d.Len(), "unknown") + " without coordinates"
	}
	what := text.Counted(d.Len(), "point")
	if grid, ok := d.(*prior.Grid); ok {
		spacing, cells := grid.Spacing(), grid.Cells()
		what = fmt.Sprintf("%s cells of %s", product("%d", cells[:d.Dim()]), product("%.4g", spacing[:d.Dim()])+s.lengthUnit())
	}
	lo, hi := d.Bounds()
	c := text.Clauses{fmt.Sprintf("%s, from %s to %s", what, s.rules.Format(lo), s.rules.Format(hi))}
	s.describeGround(&c)
	return c.String()
}

func (s *Scenario) describePhysics() string {
	setting := s.setting()
	setting.Pools = s.measuringPools()
	return s.model.Describe(setting)
}

func (s *Scenario) describeMean() string {
	p := s.spec.Prior
	mean := fmt.Sprintf("%g", p.Mean.Value)
	if natural, ok := s.labels.natural(p.Mean.Value); ok {
		mean += " (" + natural + ")"
	}
	if p.Mean.File != "" {
		mean = "the field in " + filepath.Base(p.Mean.File)
	}
	if p.Mean.Profile.Points != nil {
		mean = p.Mean.Profile.String()
	}
	return mean + ", " + s.describeDrift()
}

func (s *Scenario) describeNoise() string {
	var parts text.Clauses
	n := s.spec.Noise
	parts.AddIf(n.Std > 0, "%g", n.Std)
	parts.AddIf(n.Relative > 0, "%.6g%% of the value at the mean", 100*n.Relative)
	if parts == nil {
		return "each measurement's own standard deviation"
	}
	description := "standard deviation " + strings.Join(parts, " together with an independent ")
	for _, c := range s.catalogs() {
		if slices.ContainsFunc(c.Measurements, hasNoise) {
			return description + ", where a measurement has none of its own"
		}
	}
	return description
}

func (s *Scenario) describePairs() string {
	var c text.Clauses
	p := s.spec.Pairs
	c.AddIf(p.MinDistance > 0, "at least %g%s apart", p.MinDistance, s.lengthUnit())
	c.AddIf(p.MaxDistance > 0, "at most %g%s apart", p.MaxDistance, s.lengthUnit())
	if p.MaxAngle != nil {
		c.AddIf(true, "within %g° of the horizontal", *p.MaxAngle)
	}
	return c.String()
}

func (s *Scenario) describeTarget() string {
	c := text.Clauses{"the whole domain alike"}
	if s.target != nil {
		var weights text.Clauses
		for _, part := range s.target {
			weights.AddIf(true, "%g", part.weight)
		}
		if c[0] = text.Counted(len(weights), "region"); len(weights) > 1 {
			c[0] += " of weights " + strings.Join(weights, ", ")
		}
	}
	for _, p := range s.predictions {
		c.AddIf(true, "predicting %s", p.name)
	}
	return c.String()
}

func (s *Scenario) describeDesign() string {
	d := s.spec.Design
	constraints, _ := s.Search()
	var c text.Clauses
	until, exact := s.accuracy(), d.Budget == 0 && s.accuracy() == nil
	if until != nil {
		c.AddIf(true, "%s", describeUntil(*until))
		d.Criterion = spec.Criterion(until.Criterion().String())
	}
	for _, kind := range []design.Kind{design.Source, design.Receiver, design.Experiment} {
		n, given := constraints.Count[kind]
		exact := exact && (kind != design.Receiver || d.ReceiversPerSource == 0)
		c.AddIf(given && exact, "%s", text.Counted(n, "new "+s.model.Noun(kind)))
		c.AddIf(given && !exact, "at most %s", text.Counted(n, "new "+s.model.Noun(kind)))
	}
	c.AddIf(d.ReceiversPerSource > 0, "up to %s for each source", text.Counted(d.ReceiversPerSource, "receiver"))
	c.AddIf(d.Budget > 0, "a budget of %.12g", d.Budget)
	if c == nil {
		return ""
	}
	c.AddIf(len(s.variants) > 0, "%s", s.describeAcross())
	c.AddIf(len(d.Base) > 0, "added to %s", strings.Join(d.Base, ", "))
	c.AddIf(d.MinSpacing > 0, "sites of one kind at least %g%s apart", d.MinSpacing, s.lengthUnit())
	c.AddIf(len(s.within) > 0, "within %s", text.Counted(len(s.within), "region"))
	c.AddIf(len(s.excluded) > 0, "%s", text.Counted(len(s.excluded), "excluded region"))
	meaning := criteria.Of(d.Criterion.Value()).Meaning
	c.AddIf(d.Optimizer == "greedy", "minimizing %s (%s) by adding the best candidate each time", meaning, d.Criterion)
	c.AddIf(d.Optimizer != "greedy", "minimizing %s (%s) by exchanging candidates, from up to %s", meaning, d.Criterion, text.Counted(d.Starts, "first layout"))
	return c.String()
}

func (s *Scenario) describeEngine() string {
	var c text.Clauses
	o := s.engine()
	c.AddIf(o.Exact, "exact")
	c.AddIf(o.Tolerance > 0, "variances to within about %.3g%%", 100*o.Tolerance)
	c.AddIf(o.Cutoff > 0, "only the patterns of the field whose signal is above %g times the noise, in variance", o.Cutoff)
	c.AddIf(o.Rank > 0, "only the %s of the field that the data see best", text.Counted(o.Rank, "pattern"))
	c.AddIf(o.SinglePass, "by the quicker, rougher single pass")
	return c.String()
}

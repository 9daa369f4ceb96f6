package spec

import (
	"cmp"

	"github.com/oed/oed/internal/input/strictyaml"
)

// A Term is one structure of a nested covariance.
type Term struct {
	Kernel   string                        `json:"kernel" required:"true" oneof:"matern exponential gaussian spherical" doc:"The shape of this structure's correlation."`
	Nu       float64                       `json:"nu,omitzero" above:"0" doc:"The smoothness of the Matérn kernel. Default: 1.5."`
	Variance float64                       `json:"variance" required:"true" above:"0" doc:"Its part of the field's variance: the partial sill."`
	Length   strictyaml.OneOrMore[float64] `json:"length" required:"true" above:"0" doc:"Its correlation length: one value, or one per axis."`
	Angle    float64                       `json:"angle,omitzero" doc:"The direction of the first length, in degrees from +x towards +y."`
	Dip      float64                       `json:"dip,omitzero" min:"-90" max:"90" doc:"In 3-D: how far the first length points down, in degrees below the horizontal."`
}

// Structures returns the terms of a spatial covariance, of which a plain kernel is one.
func (p Prior) Structures() []Term {
	if p.Terms != nil || !p.Spatial() {
		return p.Terms
	}
	return []Term{{p.Kernel, p.Nu, p.Variance, p.Length, p.Angle, p.Dip}}
}

// TermKey returns the key that holds structure i.
func (p Prior) TermKey(i int) string {
	if p.Terms == nil {
		return "prior"
	}
	return strictyaml.Index("prior.terms", i)
}

// mostTerms is far more than a variogram can tell apart.
const mostTerms = 8

func (c Checker) terms() error {
	switch n := len(c.Prior.Terms); {
	case !c.doc.Has("prior.terms"):
		return nil
	case n == 0 || n > mostTerms:
		return c.doc.Errorf("prior.terms", "has %d terms, and must have from 1 to %d", n, mostTerms)
	}
	err := c.Refuse(true, "beside terms, each of which has its own", "prior", "nu", "variance", "length", "angle", "dip")
	for i, term := range c.Prior.Terms {
		err = cmp.Or(err, c.Refuse(term.Kernel != "matern", "to the kernel "+term.Kernel, c.Prior.TermKey(i), "nu"))
	}
	return err
}

func (p *Prior) fillTerms() {
	for i, term := range p.Terms {
		if term.Kernel == "matern" && term.Nu == 0 {
			p.Terms[i].Nu = 1.5
		}
	}
}

// AtPoints reports whether a sample is the field at its own position, wherever that
// is, and not one of the domain's unknowns or a mean of several.
func (s *Scenario) AtPoints() bool {
	return s.Physics.Sampled() && s.Prior.Spatial() && s.Physics.Support != "cell"
}

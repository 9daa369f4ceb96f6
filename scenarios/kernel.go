package scenarios

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/infer/variogram"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/prior"
)

// kernel returns the spatial kernel, or nil.
func (s *Scenario) kernel() *prior.Kernel {
	terms := s.structures()
	if terms == nil {
		return nil
	}
	k := &terms[0]
	if k.Nugget = s.spec.Prior.Nugget; len(terms) > 1 {
		k.Nested = terms[1:]
	}
	return k
}

// structures returns each term of the spatial kernel by itself, without the nugget.
func (s *Scenario) structures() (terms []prior.Kernel) {
	for _, t := range s.spec.Prior.Structures() {
		k := prior.Kernel{
			Family: spec.ByName(t.Kernel, prior.Matern, prior.Exponential, prior.Gaussian, prior.Spherical),
			Nu:     t.Nu, Variance: t.Variance, Length: slices.Clone(t.Length), Angle: t.Angle, Dip: t.Dip,
		}
		if t.Dip != 0 && s.spec.Domain.Downward() { // a kernel dips towards −z
			k.Dip = -t.Dip
		}
		terms = append(terms, k)
	}
	return terms
}

// sill returns the variance of an unknown under the spatial kernel.
func (s *Scenario) sill() float64 {
	sill := s.spec.Prior.Nugget
	for _, t := range s.spec.Prior.Structures() {
		sill += t.Variance
	}
	return sill
}

func (s *Scenario) describePrior() string {
	p := s.spec.Prior
	switch {
	case p.Covariance != "":
		return "the covariance in " + filepath.Base(p.Covariance)
	case !p.Spatial():
		return "independent, with the standard deviations in " + filepath.Base(s.spec.Domain.File)
	}
	var terms []string
	for _, t := range p.Structures() {
		c := text.Clauses{t.Kernel}
		if t.Kernel == "matern" {
			c[0] = fmt.Sprintf("Matérn with ν = %g", t.Nu)
		}
		c.AddIf(len(p.Terms) < 2, "variance %g (standard deviation %.3g)", t.Variance, math.Sqrt(t.Variance))
		c.AddIf(len(p.Terms) > 1, "variance %g", t.Variance)
		c.AddIf(true, "length %s", product("%g", t.Length)+s.lengthUnit())
		c.AddIf(len(p.Terms) < 2 && p.Nugget > 0, "nugget %g", p.Nugget)
		terms = append(terms, c.String())
	}
	if len(terms) == 1 {
		return terms[0]
	}
	if p.Nugget > 0 {
		terms = append(terms, fmt.Sprintf("nugget %g", p.Nugget))
	}
	return fmt.Sprintf("the sum of (%s); standard deviation %.3g in all", strings.Join(terms, ") and ("), math.Sqrt(s.sill()))
}

func (s *Scenario) describeCorrelation() string {
	var parts []string
	given := s.spec.Prior.Structures()
	for i, k := range s.structures() {
		parts = append(parts, "falls to 5% at a distance of "+s.describeReach(k.Range(0.05), given[i]))
		if len(given) > 1 {
			parts[i] = fmt.Sprintf("that of term %d %s", i+1, parts[i])
		}
	}
	return strings.Join(parts, "; ")
}

func (s *Scenario) describeReach(reach []float64, t spec.Term) string {
	if len(reach) == 1 {
		return fmt.Sprintf("%.4g%s, in every direction", reach[0], s.lengthUnit())
	}
	directions := []string{"along x", "along y", "along z"}
	if s.frame.System != nil {
		directions[0], directions[1] = "from west to east", "from south to north"
	}
	if t.Angle != 0 {
		sense := "counter-clockwise"
		if s.domain.Dim() == 2 && s.spec.Domain.Downward() {
			sense = "dipping down to the right, so clockwise as drawn"
		}
		directions[0] = fmt.Sprintf("in the direction %g° from +x towards +y (%s)", t.Angle, sense)
		if s.frame.System != nil {
			directions[0] = fmt.Sprintf("in the direction %g° from east towards north", t.Angle)
		}
		directions[1] = "across it"
	}
	if t.Dip != 0 {
		directions[0] += fmt.Sprintf(" and %g° below the horizontal", t.Dip)
		directions[2] = "at right angles to both"
	}
	parts := make([]string, len(reach))
	for axis := range reach {
		parts[axis] = fmt.Sprintf("%.4g%s %s", reach[axis], s.lengthUnit(), directions[axis])
	}
	return strings.Join(parts, ", ")
}

// warnOfCoarseCells looks at the structure that reaches farthest along each axis.
// A shorter one beside it acts as a nugget, which is what it is there for.
func (s *Scenario) warnOfCoarseCells() {
	grid, isGrid := s.unknowns.Domain.(*prior.Grid)
	var along prior.Point
	for _, k := range s.structures() {
		for axis := range along {
			if k.Variance > 0 {
				along[axis] = max(along[axis], lengthAlong(k, axis))
			}
		}
	}
	if !isGrid || along[0] == 0 {
		return
	}
	for axis := range grid.Dim() {
		if width := grid.Spacing()[axis]; width > along[axis]*(1+1e-9) && grid.Cells()[axis] > 1 {
			s.warn("the cells are coarser than the correlation length along %c (%.3g against %.3g), so the grid cannot show the prior; use more cells",
				"xyz"[axis], width, along[axis])
			return
		}
	}
}

// lengthAlong returns the lag along an axis of the domain whose scaled distance is 1.
func lengthAlong(k prior.Kernel, axis int) float64 {
	scaled := 0.0
	for own, unit := range variogram.Axes(k) {
		scaled = math.Hypot(scaled, unit[axis]/k.Length[min(own, len(k.Length)-1)])
	}
	return 1 / scaled
}

// warnOfIdleAngles finds directions that turn nothing.
func (s *Scenario) warnOfIdleAngles() {
	for i, t := range s.spec.Prior.Structures() {
		key := s.spec.Prior.TermKey(i)
		if len(t.Length) == 1 && t.Angle != 0 {
			s.warn("%s.angle has no effect with one length; give a length for each axis", key)
		}
		if t.Dip != 0 && t.Length[0] == t.Length[len(t.Length)-1] {
			s.warn("%s.dip has no effect where the first length is the third; give a length for each axis", key)
		}
	}
}

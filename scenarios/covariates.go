package scenarios

import (
	"math"
	"path/filepath"
	"slices"

	"gonum.org/v1/gonum/mat"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/formats/raster"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A covariate is a further column of the drift.
type covariate struct {
	catalog.Covariate // its name, and what the sites' files say of it
	key               string
	file              bool      // the name is that of a file, and not of a column
	values            []float64 // of the domain's own unknowns, and at last of all
	lo, hi            float64   // their range over the former
}

// sameValue is the part of a covariate's range within which two values agree.
const sameValue = 1e-4

// readCovariates reads each covariate over the domain's own unknowns.
func (s *Scenario) readCovariates() error {
	defer s.unknowns.CloseTable()
	for i, name := range s.spec.Prior.Covariates {
		c := &covariate{Covariate: catalog.Covariate{Name: name}, key: strictyaml.Index("prior.covariates", i)}
		var err error
		switch {
		case s.unknowns.HasColumn(name):
			c.values, err = s.unknowns.Column(name)
		case filepath.Ext(name) != "":
			c.file = true
			c.values, err = s.readField(c.key, name)
		case s.unknowns.Columns() == nil:
			err = fault.Key(c.key, "%s names a column, and the domain is no table; name a raster, or a file with a value for each unknown", text.Quote(name))
		default:
			err = fault.Key(c.key, "the domain's file has no column %s; the columns are %s", text.Quote(name), text.List(s.unknowns.Columns()))
		}
		if err != nil {
			return err
		}
		if c.lo, c.hi = slices.Min(c.values), slices.Max(c.values); !(c.hi-c.lo > 1e-12*math.Abs(c.hi)) {
			return fault.Key(c.key, "%s is %g all over the domain, so it explains nothing", text.Quote(name), c.lo)
		}
		s.covariates = append(s.covariates, c)
	}
	return s.checkCovariates()
}

// checkCovariates refuses one that no data could tell from the drift before it.
func (s *Scenario) checkCovariates() error {
	if s.covariates == nil {
		return nil
	}
	drift, err := s.driftOn(s.unknowns.Domain)
	if err != nil {
		return err
	}
	x := dense.Of(drift)
	products := dense.Mul(dense.T, dense.N, x, x)
	for i, c := range s.covariates {
		n := x.Cols - len(s.covariates) + i + 1
		l := products.View(0, n, 0, n).Clone()
		if dense.Cholesky(l) != nil || l.At(n-1, n-1) < 1e-6*math.Sqrt(products.At(n-1, n-1)) {
			return fault.Key(c.key, "%s is a sum of multiples of the %s drift and the covariates before it, so no data could tell them apart; leave it out",
				text.Quote(c.Name), s.spec.Prior.Drift)
		}
	}
	return nil
}

// siteColumns returns the covariates that the files of sample sites may give.
func (s *Scenario) siteColumns() (columns []*catalog.Covariate) {
	for _, c := range s.covariates {
		if !c.file && s.spec.Physics.Sampled() {
			columns = append(columns, &c.Covariate)
		}
	}
	return columns
}

// extendCovariates gives them their values at the positions that joined the domain.
func (s *Scenario) extendCovariates() (err error) {
	for _, c := range s.covariates {
		switch {
		case !c.file:
			err = s.extendColumn(c)
		case slices.ContainsFunc(s.files.pathsOf(c.key, c.Name), raster.Is):
			err = s.extendRaster(c)
		default:
			c.values = s.unknowns.Extend(c.values, s.domain)
		}
		if err != nil {
			return err
		}
		width := c.hi - c.lo
		if i := slices.IndexFunc(c.values, func(v float64) bool { return v < c.lo-width || v > c.hi+width }); i >= 0 {
			s.warn("the covariate %s is %g at %s, far beyond its range in the domain, %g to %g; are the units the same?",
				text.Quote(c.Name), c.values[i], s.rules.Format(s.domain.At(i)), c.lo, c.hi)
		}
	}
	return nil
}

// extendRaster reads the raster at each position. A candidate where it has no data
// is most often one that the design excludes, and takes its value from the domain.
func (s *Scenario) extendRaster(c *covariate) error {
	own := len(c.values)
	c.values = s.unknowns.Extend(c.values, s.domain)
	positions := make([]prior.Point, len(c.values)-own)
	for k := range positions {
		positions[k] = s.domain.At(own + k)
	}
	if len(positions) == 0 {
		return nil
	}
	r, err := readFile(s, c.key, c.Name, s.openRaster)
	if err != nil {
		return err
	}
	values, err := r.At(positions)
	var lacking []prior.Point
	for k, v := range values {
		if math.IsNaN(v) {
			lacking = append(lacking, positions[k])
		} else {
			c.values[own+k] = v
		}
	}
	if lacking != nil {
		s.warn("%s has no data at %s, such as %s; there the covariate is taken from the nearest of the domain's unknowns",
			filepath.Base(r.Path), text.Counted(len(lacking), "position"), s.rules.Format(lacking[0]))
	}
	return err
}

// extendColumn takes a site's own value, and failing that the nearest unknown's.
func (s *Scenario) extendColumn(c *covariate) error {
	own := len(c.values)
	c.values = s.unknowns.Extend(c.values, s.domain)
	given, differing := make([]bool, len(c.values)), 0
	for _, r := range c.Given {
		switch i, ok := s.unknownAt(r.At); {
		case !ok:
		case i >= own && !given[i]:
			c.values[i], given[i] = r.Value, true
		case math.Abs(r.Value-c.values[i]) <= sameValue*(c.hi-c.lo):
		case i >= own:
			return fault.At(r.File, r.Line, "%s is %g, and another site at %s has %g; a covariate has one value at one position",
				c.Name, r.Value, s.rules.Format(r.At), c.values[i])
		case differing == 0:
			s.warn("%s, line %d: %s is %g, and the domain's point there has %g; at every site on one of its points, the domain's value is used",
				filepath.Base(r.File), r.Line, c.Name, r.Value, c.values[i])
			differing++
		}
	}
	if lacking := len(slices.DeleteFunc(given[own:], func(has bool) bool { return has })); lacking > 0 {
		s.warn("the covariate %s is taken from the domain's nearest point at %s between its points; give a column %s in a file of sites to use their own",
			text.Quote(c.Name), text.Counted(lacking, "position"), text.Quote(c.Name))
	}
	return nil
}

// driftOn returns X on the domain or on its own unknowns: the trend, and then each
// covariate, mapped to [−1, 1] over its range.
func (s *Scenario) driftOn(d prior.Domain) (*mat.Dense, error) {
	trend, err := prior.Drift(d, s.trend())
	if err != nil || s.covariates == nil {
		return trend, err
	}
	var monomials dense.Matrix
	if trend != nil {
		monomials = dense.Of(trend)
	}
	drift := dense.New(d.Len(), monomials.Cols+len(s.covariates))
	if trend != nil {
		drift.ColRange(0, monomials.Cols).CopyFrom(monomials)
	}
	for k, c := range s.covariates {
		for i := range d.Len() {
			drift.Set(i, monomials.Cols+k, 2*(c.values[i]-c.lo)/(c.hi-c.lo)-1)
		}
	}
	return drift.Mat(), nil
}

// describeDrift ends the description of the mean.
func (s *Scenario) describeDrift() string {
	var c text.Clauses
	c.AddIf(s.trend() != prior.NoTrend, "plus an unknown %s drift", s.spec.Prior.Drift)
	for _, v := range s.covariates {
		c.AddIf(true, "plus an unknown multiple of %s (%.4g to %.4g, mapped to ±1)", v.Name, v.lo, v.hi)
	}
	c.AddIf(c == nil, "taken as known")
	return c.String()
}

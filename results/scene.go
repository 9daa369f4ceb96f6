package results

import "github.com/oed/oed/prior"

// A scene is a setting as output uses it. That of a result read back is zero.
type scene struct{ Setting }

// dim is the number of coordinates that sites are given with.
func (s scene) dim() int {
	if s.Domain == nil {
		return len(prior.Point{})
	}
	return s.Domain.Dim()
}

// overTarget qualifies a number that covers the target only, if there is one.
func (s scene) overTarget() string { return when(len(s.Target) > 0, " over the target") }

// trim leaves out the values of unknowns that are not the domain's.
func (s scene) trim(field []float64) []float64 {
	if s.Domain == nil || field == nil {
		return field
	}
	return field[:s.Domain.Len()]
}

func (s scene) checkLayout(l Layout) error {
	if err := (selection{pool: l.Problem.Pool}).check(); err != nil {
		return err
	}
	return s.checkFields(l.Problem.Prior, l.Score.Variance)
}

// checkFields reports a prior or a field that does not cover the domain. Either may be absent.
func (s scene) checkFields(p prior.Prior, fields ...[]float64) error {
	var lengths []int
	if p.Covariance != nil {
		lengths = append(lengths, p.Covariance.Len())
	}
	for _, f := range fields {
		if f != nil {
			lengths = append(lengths, len(f))
		}
	}
	for _, n := range lengths {
		if s.Domain != nil && n < s.Domain.Len() {
			return invalid("a field of %d values does not cover a domain of %d", n, s.Domain.Len())
		}
		if s.Domain == nil && n != lengths[0] {
			return invalid("fields have %d and %d values", lengths[0], n)
		}
	}
	if s.Domain != nil && s.Unknowns != nil && len(s.Unknowns) < s.Domain.Len() {
		return invalid("there are %d names for %d unknowns", len(s.Unknowns), s.Domain.Len())
	}
	return nil
}

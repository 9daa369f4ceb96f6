package pest

import (
	"math"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A spread is what a control file says of a parameter's uncertainty.
type spread struct {
	log                         bool
	lower, upper, scale, offset float64
	given                       float64 // a table's standard_deviation, or NaN
}

// std returns the standard deviation, if the bounds are so many of them apart.
//
// pyEMU applies the scale and the offset to the bounds, and takes the logarithm of
// a log parameter's standard_deviation. PEST++ does neither.
func (s spread) std(c Convention, sigmas float64) float64 {
	given, lower, upper := s.given, s.lower, s.upper
	if c != PESTPP {
		lower, upper = lower*s.scale+s.offset, upper*s.scale+s.offset
	}
	if s.log && c != PESTPP {
		given, lower, upper = math.Log10(given), math.Abs(lower), math.Abs(upper)
	}
	if s.log {
		lower, upper = math.Log10(lower), math.Log10(upper)
	}
	if math.IsNaN(given) {
		return math.Abs(upper-lower) / sigmas
	}
	return math.Abs(given)
}

func isUsable(std float64) bool { return std > 0 && !math.IsInf(std, 0) }

// usualRange is how many standard deviations lie between the bounds by default.
const usualRange = 4

func (r *controlReader) addParameter(from record) error {
	e := entry{record: from}
	p := Parameter{Name: e.name(parName, r.parameters), Group: e.word(parGroup, "")}
	transform := e.word(parTransform, "log")
	if transform == "fixed" || transform == "tied" {
		return e.err
	}
	none := math.NaN()
	e.number(parValue) // of no use here, but a line that lacks it has its fields out of place
	s := spread{transform == "log", e.number(parLower), e.number(parUpper), e.numberOr(parScale, 1), e.numberOr(parOffset, 0), e.numberOr(givenStd, none)}
	p.At = prior.Point{e.coordinate(atX), e.coordinate(atY), e.coordinate(atZ)}
	switch {
	case e.err != nil:
		return e.err
	case !s.log && transform != "none":
		return from.errorf("the transformation of %s is %s, and must be none, log, fixed or tied", text.Quote(p.Name), text.Quote(transform))
	case s.given <= 0 || table.IsNoData(s.given):
		s.given, r.unsoundPrior = none, append(r.unsoundPrior, p.Name)
	}
	if !isUsable(s.std(r.convention, usualRange)) && r.NoPrior == nil {
		r.NoPrior = from.errorf("%s has no usable prior: %s", text.Quote(p.Name), s.fault())
	}
	r.Parameters, r.spreads = append(r.Parameters, p), append(r.spreads, s)
	return nil
}

// coordinate returns NaN for a cell that holds none.
func (e *entry) coordinate(f field) float64 {
	value, err := text.Number(e.cell(f))
	if err != nil || table.IsNoData(value) && value != -999 {
		return math.NaN()
	}
	return value
}

// fault says why a spread gives no standard deviation.
func (s spread) fault() string {
	switch {
	case !isUsable(s.std(PESTPP, usualRange)):
		return "its bounds must differ, and under a log transformation be positive"
	case math.IsNaN(s.given):
		return "with its scale and offset applied, as pyEMU does, its bounds are equal or one is 0 under a log transformation; pest.convention: pestpp takes them as they are written"
	}
	return "pyEMU takes log10 of a log parameter's standard_deviation, and that of 1 is 0; pest.convention: pestpp takes it as it is written"
}

// settlePrior gives the parameters their standard deviations, once the options are known.
func (r *controlReader) settlePrior() error {
	sigmas, err := r.sigmas()
	if err != nil {
		return err
	}
	var scaled, logged []string
	for i, s := range r.spreads {
		p := &r.Parameters[i]
		p.Std = s.std(r.convention, sigmas)
		switch other := s.std(PESTPP, sigmas); {
		case r.convention != "" || math.Abs(other-p.Std) <= 1e-9*p.Std:
		case math.IsNaN(s.given):
			scaled = append(scaled, p.Name)
		default:
			logged = append(logged, p.Name)
		}
	}
	if scaled != nil {
		r.notePrior("the prior of %s is from the bounds after scale and offset, as in pyEMU, while PEST's Jacobians are by the parameter before them; "+
			"pest.convention: pestpp takes the bounds as they are written, and pyemu keeps this", text.List(scaled))
	}
	if logged != nil {
		r.notePrior("the prior of %s is log10 of the standard_deviation, as in pyEMU, while PEST++ takes that column to be in log10 already; "+
			"pest.convention: pestpp takes it so, and pyemu keeps this", text.List(logged))
	}
	if r.unsoundPrior != nil {
		r.notePrior("the standard_deviation of %s is not above 0, or is a no-data code, so the bounds hold", text.List(r.unsoundPrior))
	}
	if o, given := r.options[parEn]; given {
		r.notePrior("%s is not used: the prior does not come from an ensemble", o)
	}
	if o, given := r.options[parcov]; given {
		r.PriorFile = r.Locate(o.value)
	}
	return nil
}

func (r *controlReader) notePrior(format string, args ...any) {
	r.PriorNotes = append(r.PriorNotes, r.note(format, args...))
}

// sigmas returns how many standard deviations lie between a parameter's bounds.
func (r *controlReader) sigmas() (float64, error) {
	o, given := r.options[sigmaRange]
	sigmas, err := text.Number(o.value)
	switch {
	case !given || sigmas == usualRange:
	case r.convention != PESTPP:
		r.notePrior("%s is not used, and the bounds are %d standard deviations apart, as in pyEMU; pest.convention: pestpp uses it", o, usualRange)
	case err != nil || sigmas <= 0:
		return 0, fault.At(r.path, o.line, "%s must be a number above 0", o)
	default:
		return sigmas, nil
	}
	return usualRange, nil
}

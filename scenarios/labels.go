package scenarios

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/fault"
)

// Labels say what a scenario's numbers are of. Any may be empty.
type Labels struct {
	Field, Unit string   // the quantity, such as nitrate in mg/l
	Transform   string   // "log" or "log10" where the unknowns are that logarithm of it
	Values      []string // the predictions that are values or means of the field
	Threshold   *float64 // a limit on the quantity, in its unit

	Axes   []string // the names of the coordinates
	Length string   // their unit
	CRS    string   // their system, as an EPSG code or a PROJ string
	// Section holds two points of the map, if x is the distance from the first towards the second.
	Section [][]float64
}

// readLabels fills in what the keys field and domain.unit leave open.
func (s *Scenario) readLabels() error {
	f, l := s.spec.Field, &s.labels
	*l = Labels{Threshold: f.Threshold, Axes: s.axisNames(), Length: s.spec.Domain.Unit, Section: s.spec.Domain.Section}
	if system := s.frame.System; system != nil {
		l.CRS, l.Length = system.Definition(), cmp.Or(l.Length, system.Unit())
	}
	name, unit, transform := s.measured()
	if own := s.model.Words; own.Field != "" {
		name, unit = own.Field, own.UnitWith(l.Length)
	}
	if s.setting().InPlan() {
		name = cmp.Or(s.model.PlaneField, name)
	}
	if s.model.Logarithm {
		transform = "log"
	}
	if f.Transform != "" && transform != "" && f.Transform != transform {
		return fault.Key("field.transform", "is %s, but the model or the measured values make the unknowns a %s; remove the key", f.Transform, transform)
	}
	l.Field, l.Unit = cmp.Or(strings.TrimSpace(f.Name), name), cmp.Or(strings.TrimSpace(f.Unit), unit)
	if transform = cmp.Or(f.Transform, transform); transform != "none" {
		l.Transform = transform
	}
	if l.Threshold != nil && l.Transform != "" && *l.Threshold <= 0 {
		return fault.Key("field.threshold", "is in the data's units, before the logarithm, and so must be above 0")
	}
	for _, p := range s.spec.Predictions {
		if p.At != nil || p.MeanOver != nil {
			l.Values = append(l.Values, p.Name)
		}
	}
	return nil
}

// headingUnit splits a heading such as "TCE (ug/L)".
var headingUnit = regexp.MustCompile(`^(.+?)\s*[(\[]([^)\]]+)[)\]]$`)

// measured returns what the sets of samples say of their values, where all agree.
func (s *Scenario) measured() (name, unit, transform string) {
	sets := slices.Clone(s.spec.Receivers)
	for _, layout := range s.spec.Layouts {
		sets = append(sets, layout.Value.Receivers...)
	}
	agreed := func(of func(spec.SiteSet) string) (found string) {
		for _, set := range sets {
			if word := of(set); found != "" && word != "" && word != found {
				return ""
			} else if word != "" {
				found = word
			}
		}
		return found
	}
	if name = agreed(func(set spec.SiteSet) string { return set.Value }); strings.EqualFold(name, "value") {
		name = ""
	}
	if part := headingUnit.FindStringSubmatch(name); part != nil {
		name, unit = part[1], part[2]
	}
	return name, unit, agreed(func(set spec.SiteSet) string { return set.Transform })
}

func (s *Scenario) axisNames() []string {
	d, dim := s.spec.Domain, s.unknowns.Domain.Dim()
	names := []string{"x", "y", "z"}
	switch {
	case s.frame.System != nil:
		names[0], names[1] = "easting", "northing"
	case dim == 2 && (d.Section != nil || d.Surface != ""):
		names[0] = "distance"
	}
	switch {
	case d.Surface != "":
		names[1] = "elevation"
	case d.Vertical != "" && dim >= 2:
		names[dim-1] = d.Vertical
	}
	return names[:dim]
}

// lengthUnit follows a length in a sentence.
func (s *Scenario) lengthUnit() string { return strings.TrimRight(" "+s.labels.Length, " ") }

// natural writes a value of the unknowns as one of the quantity, if they are its logarithm.
func (l Labels) natural(value float64) (string, bool) {
	if l.Transform == "log10" {
		value *= math.Ln10
	}
	return strings.TrimSpace(fmt.Sprintf("%.3g %s", math.Exp(value), l.Unit)), l.Transform != ""
}

func (s *Scenario) describeField() string {
	l := s.labels
	if l.Field+l.Unit+l.Transform == "" {
		return ""
	}
	what := cmp.Or(l.Field, "values")
	if l.Unit != "" {
		what += " in " + l.Unit
	}
	if base, ok := map[string]string{"log": "natural", "log10": "decimal"}[l.Transform]; ok {
		return fmt.Sprintf("the %s logarithm of %s", base, what)
	}
	return what
}

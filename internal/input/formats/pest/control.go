package pest

import (
	"math"
	"regexp"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// Control is what a control file says about priors and noise.
type Control struct {
	Parameters   []Parameter // the adjustable ones: neither fixed nor tied
	Observations []Observation
	Forecasts    []string // named by ++forecasts or ++predictions
	Files        []string // every file that was read
}

// A Parameter has its numbers in log10 if it is log-transformed.
type Parameter struct {
	Name  string
	Value float64 // the initial one
	Std   float64 // a quarter of the range between its bounds, unless a table gives it
}

// An Observation with weight 0 is not part of the calibration.
type Observation struct {
	Name, Group   string
	Value, Weight float64
	Std           float64 // 1/Weight unless a table gives it; 0 if neither does
}

// ReadControl reads a control file in the classic form or that of version 2,
// whose sections may name external tables.
func ReadControl(path string) (*Control, error) {
	content, err := text.Read(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return parseControl(path, content)
}

type controlReader struct {
	Control
	path                     string
	lines                    *text.Scanner
	parameters, observations map[string]bool // the names so far, of fixed parameters too
	section                  string
	sectionLines             int
	declared                 []int // the parameters and observations that a classic file promises
}

func parseControl(path, content string) (*Control, error) {
	r := &controlReader{path: path, lines: text.Scan(path, content), parameters: map[string]bool{}, observations: map[string]bool{}}
	r.Files = []string{path}
	for r.lines.Next() && strings.HasPrefix(r.lines.Text(), "#") {
	}
	if !strings.HasPrefix(strings.ToLower(r.lines.Text()), "pcf") {
		return nil, r.lines.Errorf("a PEST control file opens with the line \"pcf\"")
	}
	for r.lines.Next() {
		if err := r.readLine(); err != nil {
			return nil, err
		}
	}
	switch {
	case r.declared != nil && (r.declared[0] != len(r.parameters) || r.declared[1] != len(r.observations)):
		return nil, fault.At(path, 0, "the control data declare %d parameters and %d observations, and the file lists %d and %d: it is cut off or inconsistent",
			r.declared[0], r.declared[1], len(r.parameters), len(r.observations))
	case len(r.Parameters) == 0:
		return nil, fault.At(path, 0, "the file has no adjustable parameter under \"* parameter data\"")
	case len(r.Observations) == 0:
		return nil, fault.At(path, 0, "the file has no observation under \"* observation data\"")
	}
	return &r.Control, nil
}

var forecastOption = regexp.MustCompile(`(?i)^\+\+[^#]*?\b(?:forecasts|predictions)\s*\(([^)]*)\)`)

func (r *controlReader) readLine() error {
	line := r.lines.Text()
	if strings.HasPrefix(line, "++") {
		if option := forecastOption.FindStringSubmatch(line); option != nil {
			r.addForecasts(option[1])
		}
		return nil
	}
	if title, ok := strings.CutPrefix(line, "*"); ok {
		r.section, r.sectionLines = strings.ToLower(strings.Join(words(title), " ")), 0
		return nil
	}
	fields := words(line)
	if len(fields) == 0 {
		return nil
	}
	r.sectionLines++
	return r.readFields(fields)
}

func (r *controlReader) readFields(fields []string) error {
	switch r.section {
	case "control data":
		if r.sectionLines == 2 {
			return r.readCounts(fields)
		}
	case "control data keyword":
		if key := strings.ToLower(fields[0]); key == "forecasts" || key == "predictions" {
			r.addForecasts(strings.Join(fields[1:], ","))
		}
	case "parameter data":
		if len(fields) == 2 && r.parameters[strings.ToLower(fields[0])] {
			return nil // names the parent of a tied parameter
		}
		return r.addParameter(lineRecord{r.lines, fields, parameterFields})
	case "observation data":
		return r.addObservation(lineRecord{r.lines, fields, observationFields})
	case "parameter data external":
		return r.readExternal(fields, parameterFields, r.addParameter)
	case "observation data external":
		return r.readExternal(fields, observationFields, r.addObservation)
	}
	return nil
}

func (r *controlReader) readCounts(fields []string) error {
	for k, what := range []string{"parameters", "observations"} {
		count, err := r.lines.Count(append(fields, "")[k], what)
		if err != nil {
			return err
		}
		r.declared = append(r.declared, count)
	}
	return nil
}

func (r *controlReader) addForecasts(list string) {
	r.Forecasts = append(r.Forecasts, strings.Fields(strings.ToLower(strings.ReplaceAll(list, ",", " ")))...)
}

func (r *controlReader) addParameter(from record) error {
	e := entry{record: from}
	p := Parameter{Name: e.name(parName, r.parameters)}
	transform := e.word(parTransform, "log")
	if transform == "fixed" || transform == "tied" {
		return e.err
	}
	scale, offset := e.numberOr(parScale, 1), e.numberOr(parOffset, 0)
	p.Value, p.Std = e.number(parValue), e.numberOr(givenStd, math.NaN())
	lower, upper := e.number(parLower)*scale+offset, e.number(parUpper)*scale+offset
	switch {
	case e.err != nil:
		return e.err
	case transform == "log":
		p.Value, p.Std = math.Log10(p.Value), math.Log10(p.Std)
		lower, upper = math.Log10(math.Abs(lower)), math.Log10(math.Abs(upper))
	case transform != "none":
		return from.errorf("the transformation of %s is %s, and must be none, log, fixed or tied", text.Quote(p.Name), text.Quote(transform))
	}
	if math.IsNaN(p.Std) {
		p.Std = (upper - lower) / 4
	}
	if p.Std = math.Abs(p.Std); !(p.Std > 0) || math.IsInf(p.Std, 0) || math.IsNaN(p.Value) || math.IsInf(p.Value, 0) {
		return from.errorf("%s has no usable prior: its bounds must differ, and under a log transformation they and its value must be positive", text.Quote(p.Name))
	}
	r.Parameters = append(r.Parameters, p)
	return nil
}

func (r *controlReader) addObservation(from record) error {
	e := entry{record: from}
	o := Observation{Name: e.name(obsName, r.observations), Group: e.word(obsGroup, "")}
	o.Value, o.Weight, o.Std = e.number(obsValue), e.number(obsWeight), e.numberOr(givenStd, 0)
	if e.err != nil {
		return e.err
	}
	if o.Std == 0 && o.Weight > 0 {
		o.Std = 1 / o.Weight
	}
	if o.Weight < 0 || o.Std < 0 || math.IsInf(o.Std, 0) {
		return from.errorf("the weight or the standard deviation of %s is negative or out of range", text.Quote(o.Name))
	}
	r.Observations = append(r.Observations, o)
	return nil
}

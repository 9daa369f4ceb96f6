package pest

import (
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Convention is one of the two meanings that a control file has. Without one,
// that of pyEMU holds, and each place where PEST++ would differ is noted.
type Convention string

// The conventions, as the key pest.convention names them.
const (
	PyEMU  Convention = "pyemu"
	PESTPP Convention = "pestpp"
)

// Control is what a control file says about priors and noise.
type Control struct {
	Parameters   []Parameter // the adjustable ones: neither fixed nor tied
	Observations []Observation
	Forecasts    []string // rows or files, as ++forecasts or ++predictions writes them
	Files        []string // every file that was read

	// PriorFile is the covariance that ++parcov names, or "".
	PriorFile string
	// NoPrior says why some parameter has no standard deviation. PriorNotes and
	// NoiseNotes are warnings for whoever uses the standard deviations of the
	// parameters or of the observations.
	NoPrior                error
	PriorNotes, NoiseNotes []string
}

// A Parameter is an adjustable one.
type Parameter struct {
	Name, Group string
	Std         float64     // in log10 if it is log-transformed
	At          prior.Point // with NaN for the coordinates that no table gives
}

// An Observation with weight 0 is not part of the calibration.
type Observation struct {
	Name, Group   string
	Value, Weight float64
	Std           float64 // 1/Weight unless a table gives it; 0 if neither does
	Experiment    string  // from a table's column of that name
	Cost          float64 // likewise
}

// ReadControl reads a control file in the classic form or that of version 2,
// whose sections may name external tables.
func ReadControl(path string, c Convention) (*Control, error) {
	content, err := text.Read(path, text.MaxSize)
	if err != nil {
		return nil, err
	}
	return parseControl(path, content, c)
}

// Locate returns the path of a file that the control file names.
func (c *Control) Locate(name string) string { return beside(c.Files[0], name) }

type controlReader struct {
	Control
	path                     string
	convention               Convention
	lines                    *text.Scanner
	parameters, observations map[string]bool // the names so far, of fixed parameters too
	section                  string
	sectionLines             int
	declared                 []int // the parameters and observations that a classic file promises

	spreads   []spread          // of Parameters
	options   map[string]option // those of PEST++ that bear on the result
	equations int               // of prior information
	// The groups that name a covariance file, and the observations and parameters whose table has
	// a standard deviation that cannot be one.
	correlated, unsound, unsoundPrior []string
}

func parseControl(path, content string, c Convention) (*Control, error) {
	r := &controlReader{path: path, convention: c, options: map[string]option{},
		lines: text.Scan(path, content), parameters: map[string]bool{}, observations: map[string]bool{}}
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
	if err := r.settlePrior(); err != nil {
		return nil, err
	}
	return &r.Control, r.settleNoise()
}

func (r *controlReader) readLine() error {
	line := r.lines.Text()
	if strings.HasPrefix(line, "++") {
		r.readOptions(line)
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
		r.setOption(fields[0], fields[1:])
	case "observation groups":
		if _, err := text.Number(fields[len(fields)-1]); len(fields) > 1 && err != nil {
			r.correlated = append(r.correlated, fields[0])
		}
	case "prior information", "prior information external":
		if fields[0] != "&" {
			r.equations++
		}
	case "parameter data":
		if len(fields) == 2 && r.parameters[strings.ToLower(fields[0])] {
			return nil // names the parent of a tied parameter
		}
		return r.addParameter(lineRecord{r.lines, fields, parameterFields})
	case "observation data":
		return r.addObservation(lineRecord{r.lines, fields, observationFields})
	case "parameter data external":
		return r.readExternal(fields, slices.Concat(parameterFields, parameterExtras), r.addParameter)
	case "observation data external":
		return r.readExternal(fields, slices.Concat(observationFields, observationExtras), r.addObservation)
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

func (r *controlReader) addObservation(from record) error {
	e := entry{record: from}
	o := Observation{Name: e.name(obsName, r.observations), Group: e.word(obsGroup, "")}
	o.Value, o.Weight, o.Std = e.number(obsValue), e.number(obsWeight), e.numberOr(givenStd, 0)
	o.Experiment, o.Cost = e.cell(obsExperiment), e.numberOr(obsCost, 0)
	if e.err != nil {
		return e.err
	}
	if o.Std < 0 || table.IsNoData(o.Std) {
		o.Std, r.unsound = 0, append(r.unsound, o.Name)
	}
	if o.Std == 0 && o.Weight > 0 {
		o.Std = 1 / o.Weight
	}
	if o.Weight < 0 || o.Cost < 0 || math.IsInf(o.Std, 0) {
		return from.errorf("the weight or the cost of %s is negative or out of range", text.Quote(o.Name))
	}
	r.Observations = append(r.Observations, o)
	return nil
}

package pest

import (
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// An option is a setting of PEST++.
type option struct {
	key, value string // as they are written
	line       int
}

func (o option) String() string { return fmt.Sprintf("++%s(%s)", o.key, o.value) }

// The options that bear on the result, by their usual names.
const (
	forecasts  = "forecasts"
	parcov     = "parcov"
	obscov     = "obscov"
	sigmaRange = "par_sigma_range"
	tieByGroup = "tie_by_group"
	parEn      = "ies_par_en"
	obsEn      = "ies_obs_en"
	weightEn   = "ies_weight_en"
)

// optionNames gives the usual name for each of the others.
var optionNames = map[string]string{
	"predictions":          forecasts,
	"parameter_covariance": parcov, "parcov_filename": parcov,
	"observation_covariance": obscov, "obscov_filename": obscov,
	"ies_parameter_ensemble": parEn, "ies_observation_ensemble": obsEn,
	"ies_weights_ensemble": weightEn, "ies_weight_ensemble": weightEn, "ies_weights_en": weightEn,
}

var plusOption = regexp.MustCompile(`(\w+)\s*\(([^)]*)\)`)

// readOptions reads a line that starts with ++, and may hold several options.
func (r *controlReader) readOptions(line string) {
	line, _, _ = strings.Cut(line, "#")
	for _, part := range plusOption.FindAllStringSubmatch(line, -1) {
		r.setOption(part[1], words(part[2]))
	}
}

func (r *controlReader) setOption(key string, values []string) {
	name := strings.ToLower(key)
	if usual, known := optionNames[name]; known {
		name = usual
	}
	switch {
	case name == forecasts:
		for item := range strings.SplitSeq(strings.Join(values, ","), ",") {
			if item = strings.Trim(item, `"' `); item != "" && !slices.ContainsFunc(r.Forecasts, func(f string) bool { return strings.EqualFold(f, item) }) {
				r.Forecasts = append(r.Forecasts, item)
			}
		}
	case len(values) > 0:
		r.options[name] = option{key, strings.Join(values, " "), r.lines.Line()}
	}
}

// note words a warning about the control file.
func (r *controlReader) note(format string, args ...any) string {
	return filepath.Base(r.path) + ": " + fmt.Sprintf(format, args...)
}

// settleNoise applies or notes all that bears on the observations' noise.
func (r *controlReader) settleNoise() error {
	notef := func(format string, args ...any) { r.NoiseNotes = append(r.NoiseNotes, r.note(format, args...)) }
	if r.unsound != nil {
		notef("the standard_deviation of %s is negative or a no-data code, so the weight holds", text.List(r.unsound))
	}
	if r.correlated != nil {
		notef("the covariance files of the observation groups %s are not used: their noise is taken as independent, at 1/weight", text.List(r.correlated))
	}
	if r.equations > 0 {
		notef("the prior information is not used; the prior is the scenario's")
	}
	for _, name := range []string{obsEn, weightEn} {
		if o, given := r.options[name]; given {
			notef("%s is not used: the noise is 1/weight, or a table's standard_deviation", o)
		}
	}
	if o, given := r.options[tieByGroup]; given && strings.ContainsAny(o.value[:1], "tT1") {
		notef("%s is not used: each adjustable parameter is an unknown of its own", o)
	}
	o, given := r.options[obscov]
	switch {
	case given && r.convention == PESTPP:
		return r.readNoise(o)
	case given:
		notef("%s is not used, and the noise is 1/weight; pest.convention: pestpp takes the file's variances", o)
	}
	return nil
}

// readNoise gives the observations their variances from the file of ++obscov. It
// must have those that carry weight.
func (r *controlReader) readNoise(o option) error {
	u, err := ReadCovariance(r.Locate(o.value))
	if err != nil {
		return err
	}
	r.Files = append(r.Files, u.Files...)
	listed := map[string]bool{}
	for _, name := range u.Names {
		listed[name] = true
	}
	var names []string
	var rows []int
	for i, observation := range r.Observations {
		if observation.Weight > 0 || listed[observation.Name] {
			names, rows = append(names, observation.Name), append(rows, i)
		}
	}
	std, correlated, err := u.Select(names)
	if err != nil {
		return err
	}
	for k, i := range rows {
		r.Observations[i].Std = std[k]
	}
	if correlated != nil {
		r.NoiseNotes = append(r.NoiseNotes, r.note("the correlations in %s are not used: only its variances are, and the noise is taken as independent", o))
	}
	return nil
}

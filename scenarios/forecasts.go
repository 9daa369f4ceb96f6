package scenarios

import (
	"cmp"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/formats/matrix"
	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/nearest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/text"
)

// readExperiments reads the candidates of the model matrix. The forecasts of a
// PEST control file are the predictions of a scenario that has none.
func (s *Scenario) readExperiments(r *catalog.Reader) (*catalog.Catalog, error) {
	listing, err := r.Listing()
	if err != nil {
		return nil, err
	}
	if listing.Control != nil {
		if err := s.files.note("physics.measurements", listing.Control.Files); err != nil {
			return nil, err
		}
	}
	if control := cmp.Or(listing.Control, s.unknowns.Control); control != nil {
		if err := s.takeForecasts(control); err != nil {
			return nil, err
		}
	}
	var predicted []int
	for _, p := range s.spec.Predictions {
		// A row that is missing is reported with the other faults of predictions.
		if row, err := s.jacobian.Find("", p.Row); err == nil {
			predicted = append(predicted, row)
		}
	}
	return r.Experiments(listing, predicted, s.spec.Noise.Std > 0 || s.spec.Noise.Relative > 0)
}

// takeForecasts makes a prediction of each forecast, or says why it does not.
func (s *Scenario) takeForecasts(control *pest.Control) error {
	source := filepath.Base(control.Files[0])
	var replaced []string
	for _, written := range control.Forecasts {
		name := strings.ToLower(written)
		isRow := slices.ContainsFunc(s.jacobian.RowNames, func(row string) bool { return strings.EqualFold(row, name) })
		switch {
		case s.doc.Has("predictions"):
			if !slices.ContainsFunc(s.spec.Predictions, func(p spec.Prediction) bool {
				return strings.EqualFold(p.Row, name) || strings.EqualFold(filepath.Base(p.File), filepath.Base(name))
			}) {
				replaced = append(replaced, written)
			}
		case isRow:
			s.spec.Predictions = append(s.spec.Predictions, spec.Prediction{Name: name, Row: name})
		case isFile(control.Locate(written)):
			if err := s.readForecasts(control.Locate(written)); err != nil {
				return err
			}
		default:
			s.warn("%s: the forecast %s is neither a row of %s nor a file, and is left out; the nearest row is %s",
				source, text.Quote(written), s.spec.Physics.Jacobian, text.Quote(nearest.Word(name, s.jacobian.RowNames)))
		}
	}
	if replaced != nil {
		s.warn("%s: the forecasts %s are not predicted, since the scenario lists its own predictions", source, text.List(replaced))
	}
	return nil
}

// readForecasts keeps the sensitivities in a file, for readGoal to add.
func (s *Scenario) readForecasts(path string) error {
	m, err := matrix.Read(path)
	if err != nil {
		return err
	}
	names, weights, err := s.unknowns.Sensitivities(m)
	if err != nil {
		return err
	}
	for i, name := range names {
		s.forecasts = append(s.forecasts, prediction{key: "physics.measurements", name: strings.ToLower(name), weights: weights[i]})
	}
	return s.files.note("physics.measurements", []string{path})
}

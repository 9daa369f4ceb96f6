package catalog

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/physics"
	"github.com/oed/oed/prior"
)

// survey reads a file with a row per measurement.
func (r *Reader) survey(key string, given spec.Survey) (*Catalog, error) {
	if r.Physics.Listed() {
		return r.observed(key, given)
	}
	path, err := r.Find(key+".file", given.File)
	if err != nil {
		return nil, err
	}
	o := given.OptionsWith(given.Values)
	o.Ledger, o.Frame, o.Elevations = r.Ledger, r.Frame, r.hangs()
	s, err := survey.Read(path, survey.Options{Dim: r.Domain.Dim(), Solid: r.Section != nil, Pumped: r.Schedule != nil, Timed: r.Physics.Transient(), Options: o})
	switch {
	case err != nil:
		return nil, err
	case r.Physics.Paired() && len(s.Sources) == 0:
		return nil, fault.At(path, 0, "the model %s needs a source and a receiver in each row (sx, sy, rx, ry), and this file has one site", r.Physics.Model)
	case !r.Physics.Paired() && len(s.Sources) > 0:
		return nil, fault.At(path, 0, "the model %s needs one site in each row (x, y), and this file has sources and receivers", r.Physics.Model)
	case len(s.Pairs) > MaxMeasurements:
		return nil, fault.At(path, 0, "%d measurements are more than the limit of %d", len(s.Pairs), MaxMeasurements)
	case max(len(s.Sources), len(s.Receivers)) > MaxSites:
		return nil, tooManySites(key+".file", float64(max(len(s.Sources), len(s.Receivers))))
	}
	for _, warning := range s.Warnings {
		r.Warn("%s", warning)
	}
	c := &Catalog{Items: slices.Concat(
		surveySites(s.Sources, design.Source, given.SourceCost),
		surveySites(s.Receivers, design.Receiver, given.ReceiverCost))}
	if s.Values == nil {
		c.NoValues = cmp.Or(s.NoValues, fault.At(path, 0, "there is no column of measured values (value, or t), or it is empty; name it with the survey's key value"))
	}
	if err = r.addRows(c, path, s); err == nil {
		r.shareWells(c)
	}
	return c, err
}

func surveySites(positions []prior.Point, kind design.Kind, cost float64) []Item {
	items := make([]Item, len(positions))
	for i, at := range positions {
		items[i].Item = design.Item{Kind: kind, At: at, Cost: cost}
		items[i].Name = fmt.Sprint(series(items[i]), i+1)
	}
	return items
}

// addRows lists a survey's measurements in a catalog that has its sites.
func (r *Reader) addRows(c *Catalog, path string, s *survey.Survey) error {
	var coincident, barred, early int
	for row := range s.Pairs {
		m, err := r.surveyRow(c, s, row, origin{file: path, line: s.Lines[row]})
		if err != nil {
			return err
		}
		started, err := r.timed(&m, s, row, origin{file: path, line: s.Lines[row]})
		if err != nil {
			return err
		}
		from, to := c.Items[m.Needs[0]].At, c.Items[m.Needs[1]].At
		switch paired := r.Physics.Paired(); {
		case !started:
			early++
		case paired && !(physics.PairRule{}).Allows(r.Domain.Dim(), from, to):
			coincident++
		case paired && !r.Pairs.Allows(r.Domain.Dim(), from, to):
			barred++
		case s.Std != nil && s.Std[row] <= 0:
			return fault.At(path, s.Lines[row], noNoise, m.Std)
		default:
			c.Measurements = append(c.Measurements, m)
		}
	}
	if coincident > 0 {
		r.Warn("%s: %d of its %d rows have source and receiver at one position, and are left out", path, coincident, len(s.Pairs))
	}
	if early > 0 {
		r.Warn("%s: %d of its %d rows have a time of 0 or less, before anything flows, and are left out", path, early, len(s.Pairs))
	}
	if barred > 0 {
		r.Warn("%s: the key pairs leaves out %d of its %d rows", path, barred, len(s.Pairs))
	}
	return nil
}

// surveyRow returns the measurement in a row, and admits its sites to the domain.
func (r *Reader) surveyRow(c *Catalog, s *survey.Survey, row int, from origin) (Measurement, error) {
	source, receiver := s.Pairs[row][0], len(s.Sources)+s.Pairs[row][1]
	if source == survey.NoSource {
		source = receiver
	}
	m := Measurement{Needs: [2]int{source, receiver}, Value: math.NaN()}
	if s.Values != nil {
		m.Value, m.Blank = s.Values[row], math.IsNaN(s.Values[row])
	}
	if s.Std != nil && !math.IsNaN(s.Std[row]) {
		m.Std = s.Std[row]
	}
	for _, i := range m.Needs {
		var given prior.Point
		if i < len(s.Sources) {
			given = s.Sources[i]
		} else {
			given = s.Receivers[i-len(s.Sources)]
		}
		var err error
		if c.Items[i].At, err = r.settle(given, s.Dim, from); err != nil {
			return m, err
		}
	}
	return m, nil
}

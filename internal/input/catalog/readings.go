package catalog

import (
	"context"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
)

// Readings returns the candidates of a resistivity survey: an item for each reading of
// the user's list, or else the limits within which every reading is one.
func (r *Reader) Readings(s spec.Sites) (*Catalog, error) {
	e, err := r.electrodes("electrodes", s.Electrodes)
	if err != nil {
		return nil, err
	}
	key, given := "survey", s.Survey
	if file := r.Quadrupoles.File; file != "" {
		key, given = "quadrupoles", &spec.Survey{File: file}
	}
	if given == nil {
		if e == nil {
			return &Catalog{NoItems: fault.Key("electrodes", "missing; the candidates are the readings of electrodes, or those of quadrupoles.file")}, nil
		}
		return &Catalog{Electrodes: e, Every: &quadrupole.Limits{MaxK: r.Quadrupoles.MaxK, Remote: r.Quadrupoles.Remote}}, nil
	}
	c, _, err := r.readingsFile(key, *given, e)
	if err != nil || r.Gathered != nil {
		return c, err
	}
	if err := r.keepWithinK(given.File, c); err != nil {
		return nil, err
	}
	c.group(quadrupole.Pack(readingsOf(c.Measurements), 1))
	return c, nil
}

func (r *Reader) keepWithinK(file string, c *Catalog) error {
	maxK, listed := r.Quadrupoles.MaxK, len(c.Measurements)
	if maxK == 0 {
		return nil
	}
	spread, err := c.Electrodes.Earth.Spread(context.Background())
	if err != nil {
		return err
	}
	c.Measurements = slices.DeleteFunc(c.Measurements, func(m Measurement) bool { return !spread.Within(m.Reading, maxK) })
	if len(c.Measurements) == 0 {
		return fault.Key("quadrupoles.max_k", "every reading of %s has a larger geometric factor", file)
	}
	if left := listed - len(c.Measurements); left > 0 {
		r.Warn("%s: quadrupoles.max_k leaves out %d of its %d readings", file, left, listed)
	}
	return nil
}

// readingsLayout reads a layout of a resistivity survey. Its items are injections.
func (r *Reader) readingsLayout(key, name string, given spec.Layout) (Layout, error) {
	e, err := r.electrodes(key+".electrodes", given.Electrodes)
	if err != nil {
		return Layout{}, err
	}
	c := &Catalog{Electrodes: e}
	var labels []string
	switch {
	case given.Survey != nil:
		c, labels, err = r.readingsFile(key+".survey", *given.Survey, e)
	case given.File != "":
		c, labels, err = r.readingsFile(key, spec.Survey{File: given.File}, e)
	case e == nil:
		err = fault.Key("electrodes", "missing; the layout %s needs electrodes to number", text.Quote(name))
	case r.Gathered != nil:
	case given.Array != "":
		c.Measurements, err = r.array(key+".array", given.Pattern, e)
	default:
		c.Measurements, labels, err = listedReadings(key, given, e)
	}
	if err != nil {
		return Layout{}, err
	}
	if given.Array == "" {
		r.takeCandidatesData(c)
	}
	c.group(injectionsOf(readingsOf(c.Measurements), labels, r.Quadrupoles.Channels))
	return c.All(name), nil
}

func (r *Reader) array(key string, given spec.Pattern, e *Electrodes) ([]Measurement, error) {
	spread, err := e.Earth.Spread(context.Background())
	if err != nil {
		return nil, err
	}
	array, extent := quadrupole.Array(given.Array), quadrupole.Extent{MaxA: given.MaxA, MaxN: given.MaxN, MaxK: r.Quadrupoles.MaxK}
	all := spread.Array(array, extent)
	switch extent.MaxK = 0; {
	case len(all) > MaxMeasurements:
		return nil, fault.Key(key, "%d readings are more than the limit of %d", len(all), MaxMeasurements)
	case all != nil:
		return inMeasuringOrder(all, r.Quadrupoles.Channels), nil
	case spread.Array(array, extent) != nil:
		return nil, fault.Key(key, "every reading of the array has a geometric factor above quadrupoles.max_k")
	case array == quadrupole.CrossHole:
		return nil, fault.Key(key, "needs two boreholes, whose electrodes are listed one borehole after the other")
	}
	return nil, fault.Key(key, "needs at least four electrodes that follow each other along a line")
}

// inMeasuringOrder packs readings into injections, and orders those against polarization.
func inMeasuringOrder(readings []quadrupole.Reading, channels int) (all []Measurement) {
	var injections [][]quadrupole.Reading
	for _, rows := range quadrupole.Pack(readings, channels) {
		injections = append(injections, operator.Pick(readings, rows))
	}
	for _, reading := range slices.Concat(operator.Pick(injections, quadrupole.Order(injections))...) {
		all = append(all, Measurement{Reading: reading, Value: math.NaN()})
	}
	return all
}

// listedReadings returns the readings that a layout gives by number, or by the names of
// their injections, with which they are then labelled.
func listedReadings(key string, given spec.Layout, e *Electrodes) (all []Measurement, labels []string, err error) {
	add := func(key string, numbers []int) error {
		if len(numbers) != 4 {
			return fault.Key(key, "a reading is four electrodes, A, B, M and N, not %d", len(numbers))
		}
		reading := quadrupole.Of(numbers[0], numbers[1], numbers[2], numbers[3])
		if err := reading.Check(len(e.At)); err != nil {
			return fault.Key(key, "%w", err)
		}
		all = append(all, Measurement{Reading: reading, Value: math.NaN()})
		return nil
	}
	for i, numbers := range given.Quadrupoles {
		if err := add(strictyaml.Index(key+".quadrupoles", i), numbers); err != nil {
			return nil, nil, err
		}
	}
	for i, name := range given.Use {
		key, chain := strictyaml.Index(key+".use", i), quadrupole.ParseName(name)
		if chain == nil {
			return nil, nil, fault.Key(key, "%s is not the name of an injection, such as \"1 2 | 3 4\"", text.Quote(name))
		}
		for _, reading := range chain {
			numbers := reading.Electrodes()
			if err := add(key, numbers[:]); err != nil {
				return nil, nil, err
			}
			labels = append(labels, key)
		}
	}
	return all, labels, nil
}

// readingsFile returns a catalog without items, and the labels of the file's injections.
func (r *Reader) readingsFile(key string, given spec.Survey, known *Electrodes) (*Catalog, []string, error) {
	path, err := r.Find(key+".file", given.File)
	if err != nil {
		return nil, nil, err
	}
	o := given.OptionsWith(given.Values)
	o.Ledger, o.Elevations = r.Ledger, r.hangs()
	s, err := survey.ReadReadings(path, survey.Options{Dim: r.Domain.Dim(), Solid: r.Section != nil, Options: o})
	if err != nil {
		return nil, nil, err
	}
	if len(s.List) > MaxMeasurements {
		return nil, nil, fault.At(path, 0, "%d readings are more than the limit of %d", len(s.List), MaxMeasurements)
	}
	for _, warning := range s.Warnings {
		r.Warn("%s", warning)
	}
	c := &Catalog{Measurements: make([]Measurement, len(s.List))}
	if c.Electrodes, err = r.electrodesOf(path, s, known); err != nil {
		return nil, nil, err
	}
	if s.Values == nil {
		c.NoValues = fault.At(path, 0, "there are no measured values: a column r (or value), the columns u and i, or rhoa")
	} else if s.Apparent && r.Gathered == nil {
		err = toResistances(path, s, c.Electrodes)
	}
	at := func(column []float64, row int, absent float64) float64 {
		if column == nil {
			return absent
		}
		return column[row]
	}
	for i, reading := range s.List {
		c.Measurements[i] = Measurement{Reading: reading, Value: at(s.Values, i, math.NaN()), Std: at(s.Std, i, 0), Relative: at(s.Relative, i, 0)}
		c.Measurements[i].Blank = s.Values != nil && math.IsNaN(s.Values[i])
	}
	return c, s.Injections, err
}

func toResistances(path string, s *survey.Readings, e *Electrodes) error {
	spread, err := e.Earth.Spread(context.Background())
	for i := 0; i < len(s.List) && err == nil; i++ {
		k := spread.K(s.List[i])
		if s.Values[i] /= k; math.IsInf(k, 0) {
			err = fault.At(path, s.Lines[i], "the reading is 0 on uniform ground, so it has no apparent resistivity")
		}
	}
	return err
}

// takeCandidatesData gives readings without values what the user's list of candidates says
// of them, so that a written layout has the noise that its design had, and can be inverted.
func (r *Reader) takeCandidatesData(c *Catalog) {
	if c.Electrodes != r.Candidates.Electrodes {
		return
	}
	listed := map[quadrupole.Reading][]Measurement{}
	for _, m := range r.Candidates.Measurements {
		listed[m.Reading.Canonical()] = append(listed[m.Reading.Canonical()], m)
	}
	for i := range c.Measurements {
		m := &c.Measurements[i]
		form := m.Reading.Canonical()
		if len(listed[form]) == 0 || !math.IsNaN(m.Value) {
			continue
		}
		j := max(0, slices.IndexFunc(listed[form], func(own Measurement) bool { return own.Reading == m.Reading }))
		own := listed[form][j]
		if m.Value = own.Value * own.Reading.Sign() * m.Reading.Sign(); m.Std == 0 && m.Relative == 0 {
			m.Std, m.Relative = own.Std, own.Relative
		}
		if len(listed[form]) > 1 {
			listed[form] = slices.Delete(listed[form], j, j+1)
		}
	}
}

func readingsOf(measurements []Measurement) []quadrupole.Reading {
	readings := make([]quadrupole.Reading, len(measurements))
	for i, m := range measurements {
		readings[i] = m.Reading
	}
	return readings
}

// injectionsOf groups the neighbours that share a label, A and B, or without labels packs the readings.
func injectionsOf(readings []quadrupole.Reading, labels []string, channels int) (injections [][]int) {
	if labels == nil {
		return quadrupole.Pack(readings, channels)
	}
	for i, r := range readings {
		if i == 0 || labels[i] == "" || labels[i] != labels[i-1] || r.A != readings[i-1].A || r.B != readings[i-1].B {
			injections = append(injections, nil)
		}
		injections[len(injections)-1] = append(injections[len(injections)-1], i)
	}
	return injections
}

// group makes an item of each injection.
func (c *Catalog) group(injections [][]int) {
	readings := readingsOf(c.Measurements)
	c.Items = make([]Item, len(injections))
	for i, rows := range injections {
		c.Items[i].Item = design.Item{Kind: design.Experiment, Name: string(quadrupole.AppendName(nil, operator.Pick(readings, rows)...))}
		for _, row := range rows {
			c.Measurements[row].Needs = [2]int{i, i}
		}
	}
}

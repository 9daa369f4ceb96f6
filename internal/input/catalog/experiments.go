package catalog

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/input/unknowns"
	"github.com/oed/oed/internal/sys/fault"
)

// An entry is a row of a Jacobian that could be measured.
type entry struct {
	Measurement
	experiment string
	cost       float64
	fixed      bool
	from       origin
}

// A Listing is what physics.measurements says of a Jacobian's rows.
type Listing struct {
	Control *pest.Control // if the file is one; entries without noise then have weight 0

	entries  []entry
	noValues error
}

// Listing reads physics.measurements; without that key, it lists every row. Rows
// that have no names take those of the listing.
func (r *Reader) Listing() (*Listing, error) {
	l, err := r.readListing()
	if err != nil {
		return nil, err
	}
	if len(l.entries) > MaxMeasurements {
		return nil, fault.Key("physics.jacobian", "%d measurements are more than the limit of %d", len(l.entries), MaxMeasurements)
	}
	if r.Jacobian.RowNames == nil {
		for _, e := range l.entries {
			r.Jacobian.RowNames = append(r.Jacobian.RowNames, e.Name)
		}
	}
	return l, nil
}

func (r *Reader) readListing() (*Listing, error) {
	const key = "physics.measurements"
	if r.Physics.Measurements == "" {
		l := &Listing{entries: make([]entry, min(r.Jacobian.Rows, MaxMeasurements+1))}
		for row := range l.entries {
			l.entries[row] = entry{Measurement: Measurement{Row: row, Name: r.rowName(row), Value: math.NaN()}, from: origin{key: "physics.jacobian"}}
		}
		return l, nil
	}
	if pest.IsControl(r.Physics.Measurements) {
		path, err := r.Find(key, r.Physics.Measurements)
		if err != nil {
			return nil, err
		}
		return r.controlListing(path)
	}
	t, err := r.open(key, r.Physics.Measurements, r.Physics.Options())
	if err != nil {
		return nil, err
	}
	return r.tableListing(t)
}

func (r *Reader) rowName(row int) string {
	if r.Jacobian.RowNames != nil {
		return r.Jacobian.RowNames[row]
	}
	return fmt.Sprint("M", row+1)
}

func (r *Reader) tableListing(t *columns) (*Listing, error) {
	names, rows, err := r.rowsIn(t)
	if err != nil {
		return nil, err
	}
	stds, experiments := t.noise(table.Std), t.names(table.Experiment)
	costs, fixed := t.costs(table.Cost, 0), t.flags(table.Fixed)
	if t.err != nil {
		return nil, t.err
	}
	l := &Listing{entries: make([]entry, t.Len())}
	values, err := t.Measured(table.Value)
	blank, err := blanks(t.Path(), values, err)
	l.noValues = err
	t.warnOfLookalikes(table.Experiment, experiments)
	t.warnOfCosts(spec.SiteSet{}, fixed, experiments)
	for i := range l.entries {
		m := Measurement{Row: rows[i], Name: names[i], Std: stds[i], Value: math.NaN(), Blank: blank(i)}
		if err == nil {
			m.Value = values[i]
		}
		l.entries[i] = entry{m, experiments[i], costs[i], fixed[i], origin{file: t.Path(), line: t.Line(i)}}
	}
	return l, nil
}

// rowsIn returns the name and the Jacobian's row of each row of a table.
func (r *Reader) rowsIn(t *columns) (names []string, rows []int, err error) {
	if names, err = unknowns.ReadNames(t.Table); err != nil {
		return nil, nil, err
	}
	t.names(table.Name) // for its check of the characters
	if names == nil {
		if t.Len() != r.Jacobian.Rows {
			return nil, nil, fault.At(t.Path(), 0, "the table has no column \"name\", so it needs a row for each of the Jacobian's %d, not %d", r.Jacobian.Rows, t.Len())
		}
		for row := range t.Len() {
			names = append(names, r.rowName(row))
		}
	}
	rows, err = r.Jacobian.FindRows(names, t.Path())
	return names, rows, cmp.Or(err, t.err)
}

// Experiments returns the candidates of the model matrix. A row that is predicted
// is none, unless a table gives it noise of its own; nor is an observation of
// weight 0, unless the scenario has noise for it.
func (r *Reader) Experiments(l *Listing, predicted []int, hasNoise bool) (*Catalog, error) {
	listed, forecasts := slices.Clone(predicted), map[string]bool{}
	if l.Control != nil {
		for _, name := range l.Control.Forecasts {
			forecasts[Fold(name)] = true
		}
	}
	var entries []entry
	var unweighted, weighted []string
	for _, e := range l.entries {
		listed = append(listed, e.Row)
		switch isPredicted := slices.Contains(predicted, e.Row); {
		case e.Std == 0 && (isPredicted || forecasts[Fold(e.Name)]):
		case l.Control != nil && e.fixed && isPredicted:
			weighted = append(weighted, e.Name)
		case e.Std == 0 && l.Control != nil && !hasNoise:
			unweighted = append(unweighted, e.Name)
		case e.Std == 0 && !hasNoise && e.from.line > 0:
			return nil, e.from.errorf("%s has no std, and the scenario has no noise to stand in for it", text.Quote(e.Name))
		default:
			entries = append(entries, e)
		}
	}
	if weighted != nil {
		r.Warn("the predicted observations %s have a weight; as in pyEMU, they do not count as measured", text.List(weighted))
	}
	if spare := unknowns.Spare(r.Jacobian.RowNames, listed); spare != nil {
		r.Warn("%d rows of %s are not in %s, and are left out: %s", len(spare), r.Physics.Jacobian, r.Physics.Measurements, text.List(spare))
	}
	if l.Control != nil {
		splitMeasured(entries)
	}
	c, err := bundle(entries, l.noValues)
	if err == nil && unweighted != nil {
		leftOut := fmt.Sprintf("%d observations of weight 0 are left out: %s; give noise.std to make them candidates", len(unweighted), text.List(unweighted))
		r.Warn("%s", leftOut)
		if entries == nil {
			c.NoItems = fault.Key("physics.measurements", "there is nothing to measure, since %s", leftOut)
		}
	} else if err == nil && entries == nil {
		c.NoItems = fault.Key("predictions", "there is nothing to measure, since every row is predicted")
	}
	return c, err
}

// bundle makes an item of each experiment, at the sum of its rows' costs. A row
// of no experiment is one by itself.
func bundle(entries []entry, noValues error) (*Catalog, error) {
	c := &Catalog{NoValues: noValues}
	index := map[string]int{}
	for _, e := range entries {
		name := cmp.Or(e.experiment, e.Name)
		i, known := index[Fold(name)]
		if !known {
			i, index[Fold(name)] = len(c.Items), len(c.Items)
			c.Items = append(c.Items, Item{Item: design.Item{Name: name, Kind: design.Experiment, Fixed: e.fixed}})
		}
		if c.Items[i].Fixed != e.fixed {
			return nil, e.from.errorf("the experiment %s has rows that are fixed and rows that are not, and its rows go together", text.Quote(name))
		}
		c.Items[i].Cost += e.cost
		e.Needs = [2]int{i, i}
		c.Measurements = append(c.Measurements, e.Measurement)
	}
	return c, nil
}

// observed reads the survey of the model matrix: rows by name, with their values.
// What it does not say of a row is as for the candidates.
func (r *Reader) observed(key string, given spec.Survey) (*Catalog, error) {
	t, err := r.open(key+".file", given.File, given.OptionsWith(given.Values))
	if err != nil {
		return nil, err
	}
	l, err := r.tableListing(t)
	if err != nil {
		return nil, err
	}
	candidates := map[int]Measurement{}
	for _, m := range r.Candidates.Measurements {
		candidates[m.Row] = m
	}
	for i := range l.entries {
		e := &l.entries[i]
		if m, known := candidates[e.Row]; known {
			e.Std, e.experiment = cmp.Or(e.Std, m.Std), r.Candidates.Items[m.Needs[0]].Name
		}
	}
	return bundle(l.entries, l.noValues)
}

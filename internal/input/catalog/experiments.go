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
	Forecasts []string // the rows that a PEST control file predicts
	Files     []string // those that such a file led to

	entries  []entry
	control  bool // entries without noise are observations of weight 0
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
	t, err := r.open(key, r.Physics.Measurements, table.Options{Sheet: r.Physics.Sheet})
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

// controlListing takes the observations that have a weight as made already.
func (r *Reader) controlListing(path string) (*Listing, error) {
	control, err := pest.ReadControl(path)
	if err != nil {
		return nil, err
	}
	l := &Listing{Forecasts: control.Forecasts, Files: control.Files, control: true,
		noValues: fault.At(path, 0, "a control file's values belong to the full model, not to its Jacobian; to invert, give a layout whose survey has the columns name and value")}
	names := make([]string, len(control.Observations))
	for i, o := range control.Observations {
		names[i] = o.Name
	}
	rows, err := r.Jacobian.FindRows(names, path)
	if err != nil {
		return nil, err
	}
	for i, o := range control.Observations {
		m := Measurement{Row: rows[i], Name: o.Name, Std: o.Std, Value: math.NaN()}
		l.entries = append(l.entries, entry{Measurement: m, fixed: o.Weight > 0, from: origin{file: path}})
	}
	return l, nil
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
	values, err := t.NumbersOr(table.Value, math.NaN())
	l.noValues = cmp.Or(err, fault.At(t.Path(), 0, "some measurements of the layout have nothing in a column \"value\""))
	for i := range l.entries {
		m := Measurement{Row: rows[i], Name: names[i], Std: stds[i], Value: math.NaN()}
		if values != nil {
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
// is none, unless it has noise of its own; nor is an observation of weight 0,
// unless the scenario has noise for it.
func (r *Reader) Experiments(l *Listing, predicted []int, hasNoise bool) (*Catalog, error) {
	listed := slices.Clone(predicted)
	var entries []entry
	var unweighted []string
	for _, e := range l.entries {
		listed = append(listed, e.Row)
		isForecast := slices.ContainsFunc(l.Forecasts, func(name string) bool { return Fold(name) == Fold(e.Name) })
		switch {
		case e.Std == 0 && (isForecast || slices.Contains(predicted, e.Row)):
		case e.Std == 0 && l.control && !hasNoise:
			unweighted = append(unweighted, e.Name)
		case e.Std == 0 && !hasNoise && e.from.line > 0:
			return nil, e.from.errorf("%s has no std, and the scenario has no noise to stand in for it", text.Quote(e.Name))
		default:
			entries = append(entries, e)
		}
	}
	if unweighted != nil {
		r.Warn("%d observations of weight 0 are left out: %s; give noise.std to make them candidates", len(unweighted), text.List(unweighted))
	}
	if spare := unknowns.Spare(r.Jacobian.RowNames, listed); spare != nil {
		r.Warn("%d rows of %s are not in %s, and are left out: %s", len(spare), r.Physics.Jacobian, r.Physics.Measurements, text.List(spare))
	}
	return bundle(entries, l.noValues)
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
	t, err := r.open(key+".file", given.File, table.Options{Columns: given.Columns, Sheet: given.Sheet})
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

package catalog

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/internal/input/formats/pest"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// controlListing takes the observations that have a weight as made already. Those
// of weight 0 need no row in the Jacobian.
func (r *Reader) controlListing(path string) (*Listing, error) {
	control, err := pest.ReadControl(path, pest.Convention(r.Pest.Convention))
	if err != nil {
		return nil, err
	}
	for _, note := range control.NoiseNotes {
		r.Warn("%s", note)
	}
	l := &Listing{Control: control,
		noValues: fault.At(path, 0, "a control file's values belong to the full model, not to its Jacobian; to invert, give a layout whose survey has the columns name and value")}
	var absent []string
	hasRow := r.Jacobian.HasRow(namesOf(control.Observations))
	observations := slices.DeleteFunc(slices.Clone(control.Observations), func(o pest.Observation) bool {
		lacks := o.Weight == 0 && !hasRow(o.Name)
		if lacks {
			absent = append(absent, o.Name)
		}
		return lacks
	})
	if absent != nil {
		r.Warn("%d observations of weight 0 have no row in %s, and are left out: %s", len(absent), r.Physics.Jacobian, text.List(absent))
	}
	rows, err := r.Jacobian.FindRows(namesOf(observations), path)
	if err != nil {
		return nil, err
	}
	for i, o := range observations {
		e := entry{Measurement: Measurement{Row: rows[i], Name: o.Name, Std: o.Std, Value: math.NaN()},
			experiment: o.Experiment, cost: o.Cost, fixed: o.Weight > 0, from: origin{file: path}}
		if r.Pest.Experiments == "groups" {
			e.experiment = cmp.Or(o.Group, e.experiment)
		}
		l.entries = append(l.entries, e)
	}
	return l, nil
}

func namesOf(observations []pest.Observation) []string {
	names := make([]string, len(observations))
	for i, o := range observations {
		names[i] = o.Name
	}
	return names
}

// splitMeasured renames the part of an experiment that is measured already, where
// the rest is still to buy, as in a well whose series goes on.
func splitMeasured(entries []entry) {
	offered := map[string]bool{}
	for _, e := range entries {
		offered[Fold(e.experiment)] = offered[Fold(e.experiment)] || !e.fixed
	}
	for i, e := range entries {
		if e.fixed && e.experiment != "" && offered[Fold(e.experiment)] {
			entries[i].experiment += "-measured"
		}
	}
}

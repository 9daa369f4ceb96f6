package catalog

import (
	"cmp"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/spec"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/prior"
)

// A Schedule says how a pair of wells is measured, where its file does not.
type Schedule struct {
	Rate      float64
	Transient bool
	Times     []float64
}

// ScheduleOf returns the schedule of a model whose sites are wells, and otherwise nil.
func ScheduleOf(p spec.Physics) *Schedule {
	if !p.Traits.Wells {
		return nil
	}
	return &Schedule{Rate: p.Rate, Transient: p.Transient(), Times: p.Times}
}

// schedule gives each measurement the rate of its source, and repeats it at each time if it has none.
func (u *union) schedule(pairs []Measurement) ([]Measurement, error) {
	s := u.Schedule
	if s == nil {
		return pairs, nil
	}
	var all []Measurement
	for _, m := range pairs {
		source := u.members[m.Needs[0]]
		if m.Rate = cmp.Or(m.Rate, source.rate); m.Rate == 0 && s.Rate == 0 {
			return nil, fault.Key("physics.rate", "missing; give the volume pumped per unit time, since the source %s has no rate of its own", text.Quote(source.Name))
		}
		switch {
		case !s.Transient || m.Time > 0:
			all = append(all, m)
		case len(s.Times) == 0:
			return nil, fault.Key("physics.times", "missing; with a storage, say when each pair is read, or give a survey with a column time")
		case len(all)+len(s.Times) > MaxMeasurements:
			return nil, fault.Key("physics.times", "%d pairs at %d times are more than the limit of %d measurements", len(pairs), len(s.Times), MaxMeasurements)
		default:
			for _, m.Time = range s.Times {
				all = append(all, m)
			}
		}
	}
	return all, nil
}

// rates returns a table's column of rates, with 0 where none is given. A rate of 0 is a
// mistake in the rows of sources.
func (r *Reader) rates(t *columns, kind design.Kind, rows []int) []float64 {
	if r.Schedule == nil {
		return make([]float64, t.Len())
	}
	rates, err := t.NumbersOr(table.Rate, math.NaN())
	t.keep(err)
	for _, row := range rows {
		switch {
		case err != nil:
		case kind == design.Receiver || math.IsNaN(rates[row]):
			rates[row] = 0
		case rates[row] == 0:
			t.keep(t.Errorf(row, "the rate %s; leave the cell empty for the common rate, or keep this well out of the sources with the key where", spec.NoRate))
		}
	}
	return rates
}

// timed gives a survey's measurement its rate and time. It reports false for a reading
// at or before the start of its test, which says nothing of the aquifer.
func (r *Reader) timed(m *Measurement, s *survey.Survey, row int, from origin) (bool, error) {
	if s.Rates != nil && !math.IsNaN(s.Rates[row]) {
		if m.Rate = s.Rates[row]; m.Rate == 0 {
			return false, from.errorf("the rate %s; for a reading of the recovery, give the rate that was pumped, and physics.duration", spec.NoRate)
		}
	}
	switch {
	case r.Schedule == nil || !r.Schedule.Transient:
	case s.Times != nil && !math.IsNaN(s.Times[row]):
		m.Time = s.Times[row]
		return m.Time > 0, nil
	case !math.IsNaN(m.Value) && len(r.Schedule.Times) != 1:
		return false, from.errorf("this value has no time; give the time since its test began in a column \"time\"")
	}
	return true, nil
}

// shareWells makes one well of a source and a receiver at one position. What both cost,
// the lesser of the two, becomes a borehole's setup, and so is paid once.
func (r *Reader) shareWells(c *Catalog) {
	if r.Schedule == nil {
		return
	}
	sources := map[place]*Item{}
	for i, p := range r.places(c.Items) {
		if c.Items[i].Kind == design.Source {
			p.kind = design.Receiver
			sources[p] = &c.Items[i]
			continue
		}
		source, receiver := sources[p], &c.Items[i]
		if source == nil || source.Borehole != nil || receiver.Borehole != nil || min(source.Cost, receiver.Cost) == 0 {
			continue
		}
		well := &design.Borehole{Name: source.Name, SetupCost: min(source.Cost, receiver.Cost)}
		if Fold(source.Name) != Fold(receiver.Name) {
			well.Name = "the well at " + r.Format(source.At)
		}
		for _, role := range []*Item{source, receiver} {
			role.Cost, role.Borehole = role.Cost-well.SetupCost, well
		}
	}
}

// waiveDrilled makes the wells free that stand where a past layout has one.
func (u *union) waiveDrilled() {
	if u.Schedule == nil || !slices.ContainsFunc(u.members, func(m member) bool { return m.past }) {
		return
	}
	items := make([]Item, len(u.members))
	for i, m := range u.members {
		items[i].At = m.At
	}
	places, drilled := u.places(items), map[prior.Point]bool{}
	for i, m := range u.members {
		drilled[places[i].at] = drilled[places[i].at] || m.past
	}
	for i := range u.members {
		if m := &u.members[i]; !m.past && drilled[places[i].at] {
			if m.Kind == design.Receiver && m.Borehole == nil {
				m.Cost = 0
			}
			m.Borehole = nil
		}
	}
}

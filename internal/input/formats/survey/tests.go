package survey

import (
	"math"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/sys/fault"
)

var timeColumn = table.Column{Name: "time", Aliases: []string{"t", "elapsed", "elapsedtime", "seconds", "minutes", "hours", "days"}}

// readTests reads the rates and the times of pumping tests.
func (s *Survey) readTests(t *table.Table, o Options) (err error) {
	if !o.Pumped {
		return nil
	}
	if s.Rates, err = t.NumbersOr(table.Rate, math.NaN()); err != nil {
		return err
	}
	if t.Has(table.Named("duration")) {
		t.Warnf("the column duration is not read; every test lasts physics.duration")
	}
	t.Reserve(timeColumn)
	switch {
	case o.Timed:
		s.Times, err = t.NumbersOr(timeColumn, math.NaN())
	case t.Has(timeColumn) && !t.HasValues(valueColumn):
		err = fault.At(t.Path(), 0, "its only values are times, and the model measures drawdown; name the column of drawdown with the key value")
	case t.Has(timeColumn):
		t.Warnf("its column of times is not read, and each row is taken as steady drawdown; give physics.storage for drawdown that changes with time")
	}
	return err
}

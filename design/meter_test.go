package design

import (
	"slices"
	"testing"
)

func TestListedReadingsKeepTheirCurrentElectrodes(t *testing.T) {
	for _, asListed := range []bool{false, true} {
		p := readingsOn(7, 2, 0, 0)
		p.Pool.Meter.AsListed = asListed
		best := must(must(NewPlanner(p)).Search(t.Context(), injections(6), Options{Starts: 1})).Best
		turned := 0
		for i, r := range best.Readings {
			if listed := p.Pool.Meter.Readings[best.Items[i]]; !slices.Contains([]uint16{listed.A, listed.B}, r.A) {
				turned++
			}
		}
		if asListed != (turned == 0) {
			t.Errorf("with AsListed %v, %d readings are reciprocals", asListed, turned)
		}
	}
}

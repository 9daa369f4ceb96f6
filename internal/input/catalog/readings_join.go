package catalog

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/num/quadrupole"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// CandidateBytes is about the memory that a search takes for each candidate reading.
const CandidateBytes = 450

// A readingsPool gathers the injections of layouts.
type readingsPool struct {
	Pool
	measured map[quadrupole.Reading]bool // the canonical readings of the bases
	names    map[string]int
}

// joinReadings is Join for resistivity. The bases come first, and all that they hold counts.
// The other parts do not repeat it. The electrodes keep the numbers of the first part's.
func (r Rules) joinReadings(parts []Part) (*Pool, error) {
	p := &readingsPool{measured: map[quadrupole.Reading]bool{}, names: map[string]int{}}
	parts = slices.DeleteFunc(slices.Clone(parts), func(part Part) bool { return len(part.Items) == 0 && !part.offersEvery() })
	numbers := make([][]uint16, len(parts))
	for i, part := range parts {
		var err error
		p.Offered = p.Offered || part.Role == Offered
		if p.Electrodes, numbers[i], err = r.merge(p.Electrodes, part.Catalog.Electrodes); err != nil {
			return nil, err
		}
	}
	for _, bases := range []bool{true, false} {
		for i, part := range parts {
			repeated := slices.ContainsFunc(parts[:i], func(q Part) bool { return q.Name == part.Name && q.Role == part.Role })
			switch {
			case bases != (part.Role == Base) || repeated:
			case part.offersEvery():
				if err := p.addEvery(part, numbers[i]); err != nil {
					return nil, err
				}
			default:
				p.addListed(part, numbers[i])
			}
		}
	}
	return &p.Pool, nil
}

// offersEvery reports whether a layout is every reading within its catalog's limits.
func (l Layout) offersEvery() bool { return l.whole && l.Catalog.Every != nil }

// merge returns the first electrodes, which may be nil, followed by those of the
// second that stand elsewhere, and the numbers that the second's have among them.
func (r Rules) merge(first, second *Electrodes) (all *Electrodes, numbers []uint16, err error) {
	if first == nil {
		first = second
	}
	numbers, at := first.match(second.At, r.Domain.Dim()), slices.Clone(first.At)
	for i, p := range second.At {
		if numbers[i+1] == 0 {
			at = append(at, p)
			numbers[i+1] = uint16(len(at))
		}
	}
	if len(at) == len(first.At) {
		return first, numbers, nil
	}
	all, err = r.plant(at, origin{})
	return all, numbers, err
}

func (p *readingsPool) addListed(part Part, numbers []uint16) {
	first, itemOf := len(p.Items), slices.Repeat([]int{-1}, len(part.Catalog.Items))
	chosen := make([]bool, len(itemOf))
	for _, i := range part.Items {
		chosen[i] = true
	}
	var injections [][]quadrupole.Reading
	for _, m := range part.Catalog.Measurements {
		own := m.Needs[0]
		if m.Reading = m.Reading.Renumbered(numbers); !chosen[own] || part.Role != Base && p.measured[m.Reading.Canonical()] {
			continue
		}
		if itemOf[own] < 0 {
			itemOf[own], injections = len(injections), append(injections, nil)
		}
		injections[itemOf[own]] = append(injections[itemOf[own]], m.Reading)
		m.Needs = [2]int{first + itemOf[own], first + itemOf[own]}
		if p.Measurements = append(p.Measurements, m); part.Role == Base {
			p.measured[m.Reading.Canonical()] = true
		}
	}
	for _, readings := range injections {
		name := string(quadrupole.AppendName(nil, readings...))
		if p.names[name]++; p.names[name] > 1 {
			name = fmt.Sprintf("%s (%d)", name, p.names[name])
		}
		p.Items = append(p.Items, design.Item{Name: name, Kind: design.Experiment, Fixed: part.Role == Base})
	}
}

// addEvery adds an item for each candidate. There may be millions, so their names share one string.
func (p *readingsPool) addEvery(part Part, numbers []uint16) error {
	readings, err := part.Catalog.every()
	if err != nil {
		return err
	}
	p.Items, p.Measurements = slices.Grow(p.Items, len(readings)), slices.Grow(p.Measurements, len(readings))
	first, names, ends := len(p.Items), make([]byte, 0, 14*len(readings)), make([]int, 1, len(readings)+1)
	for _, reading := range readings {
		if reading = reading.Renumbered(numbers); len(p.measured) > 0 && p.measured[reading.Canonical()] {
			continue
		}
		item := first + len(ends) - 1
		p.Measurements = append(p.Measurements, Measurement{Needs: [2]int{item, item}, Reading: reading, Value: math.NaN()})
		names = quadrupole.AppendName(names, reading)
		ends = append(ends, len(names))
	}
	all := string(names)
	for i, end := range ends[1:] {
		p.Items = append(p.Items, design.Item{Name: all[ends[i]:end], Kind: design.Experiment, Fixed: part.Role == Base})
	}
	return nil
}

// every lists the readings within the catalog's limits. It takes at most a few seconds
// for each gigabyte that they may fill.
func (c *Catalog) every() ([]quadrupole.Reading, error) {
	const key = "quadrupoles.max_k"
	spread, err := c.Electrodes.Earth.Spread(context.Background())
	if err != nil {
		return nil, err
	}
	limits := *c.Every
	limits.Most = max(1, int(min(memory.Limit()/CandidateBytes, math.MaxInt32/4)))
	readings, err := spread.Candidates(context.Background(), limits)
	switch {
	case errors.Is(err, quadrupole.ErrTooMany):
		return nil, fault.Key(key, "%d electrodes give more than %d readings, which is all that %s of memory can hold; lower max_k, or list the candidates in quadrupoles.file",
			len(spread.At), limits.Most, memory.Format(memory.Limit()))
	case err == nil && len(readings) == 0 && len(spread.At)+limits.Remote < 4:
		return nil, fault.Key("electrodes", "a reading takes four electrodes, and there are %d", len(spread.At)+limits.Remote)
	case err == nil && len(readings) == 0:
		return nil, fault.Key(key, "no reading has so small a geometric factor; the least on a line is 2π times the spacing")
	}
	return readings, err
}

// Sample returns a pool of one reading on the electrodes, to stand for all the candidates in checks.
func (c *Catalog) Sample() *Pool {
	return &Pool{
		Items:        []design.Item{{Kind: design.Experiment}},
		Measurements: []Measurement{{Reading: quadrupole.Of(1, quadrupole.Remote, 2, quadrupole.Remote)}},
		Electrodes:   c.Electrodes,
	}
}

// Some returns the pool with some of its measurements alone.
func (p *Pool) Some(rows ...int) *Pool {
	some := *p
	some.Measurements = operator.Pick(p.Measurements, rows)
	return &some
}

// Readings returns that of each measurement.
func (p *Pool) Readings() []quadrupole.Reading { return readingsOf(p.Measurements) }

// meter returns the electrodes and the readings, or nil for other measurements.
func (p *Pool) meter() *design.Meter {
	if p.Electrodes == nil {
		return nil
	}
	m := &design.Meter{Electrodes: p.Electrodes.At, Readings: make([]design.Reading, len(p.Measurements))}
	for i := range m.Readings {
		m.Readings[i] = design.Reading(p.Measurements[i].Reading)
	}
	return m
}

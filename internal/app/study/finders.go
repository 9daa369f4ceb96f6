package study

import (
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/num/quadrupole"
)

// A finder returns the items of a pool that make a peer's design, or names one that the pool lacks.
type finder func(*entrant) (items []int, lacking string)

func byName(pool design.Pool) finder {
	index := make(map[string]int, len(pool.Items))
	for i, item := range pool.Items {
		index[itemKey(item.Kind, item.Name)] = i
	}
	return func(e *entrant) (items []int, lacking string) {
		for _, key := range e.items {
			i, ok := index[key]
			if !ok {
				return nil, key
			}
			items = append(items, i)
		}
		return items, ""
	}
}

// byReading finds the designs of some entrants among resistivity readings. Their names would
// not do: an injection is a chain of candidates, each of which it may take as its reciprocal.
func byReading(pool design.Pool, entrants []*entrant) finder {
	reading := func(e [4]int) quadrupole.Reading { return quadrupole.Of(e[0], e[1], e[2], e[3]) }
	rows := map[quadrupole.Reading][]int{} // of the chosen readings alone, since a pool may have millions
	for _, e := range entrants {
		for _, electrodes := range e.result.Best.Quadrupoles {
			rows[reading(electrodes).Canonical()] = nil
		}
	}
	for row, r := range pool.Meter.Readings {
		form := quadrupole.Reading(r).Canonical()
		if alike, chosen := rows[form]; chosen && !pool.Items[pool.Needs[row][0]].Fixed {
			rows[form] = append(alike, row)
		}
	}
	return func(e *entrant) (items []int, lacking string) {
		taken := map[int]bool{} // a user's list may repeat a reading
		for _, electrodes := range e.result.Best.Quadrupoles {
			r := reading(electrodes)
			alike := slices.DeleteFunc(slices.Clone(rows[r.Canonical()]), func(row int) bool { return taken[row] })
			if len(alike) == 0 {
				return nil, "reading " + r.String()
			}
			row := alike[max(0, slices.IndexFunc(alike, func(row int) bool { return pool.Meter.Readings[row] == design.Reading(r) }))]
			items, taken[row] = append(items, pool.Needs[row][0]), true
		}
		return items, ""
	}
}

// readingsDigest is equal for pools with the same readings, of which the same are taken.
func readingsDigest(pool design.Pool) []byte {
	sum := sha256.New()
	var line []byte
	for row, r := range pool.Meter.Readings {
		line = line[:0]
		for _, e := range [...]uint16{r.A, r.B, r.M, r.N} {
			line = binary.LittleEndian.AppendUint16(line, e)
		}
		if line = append(line, 0); pool.Items[pool.Needs[row][0]].Fixed {
			line[len(line)-1] = 1
		}
		sum.Write(line)
	}
	return sum.Sum(nil)
}

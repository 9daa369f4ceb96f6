package design

import (
	"slices"

	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/internal/sys/fault"
)

// Needed returns the distinct items that a measurement needs: those of Needs, then
// those of AlsoNeeds. The caller must not change them.
func (p Pool) Needed(row int) []int {
	items := p.Needs[row][:]
	if items[0] == items[1] {
		items = items[:1:1]
	}
	if len(p.AlsoNeeds) > 0 {
		for _, i := range p.AlsoNeeds[row] {
			if !slices.Contains(items, i) {
				items = append(items, i)
			}
		}
	}
	return items
}

func (p Pool) checkNeeds() error {
	if len(p.AlsoNeeds) > 0 && len(p.AlsoNeeds) != len(p.Needs) {
		return fault.New("the pool has %d measurements, and further needs for %d", len(p.Needs), len(p.AlsoNeeds))
	}
	for row := range p.Needs {
		if items := p.Needed(row); slices.Min(items) < 0 || slices.Max(items) >= len(p.Items) {
			return fault.New("measurement %d needs items %v, but the pool has %d items", row, items, len(p.Items))
		}
	}
	return nil
}

// needsOf returns a pool of the same items with only the needs of some measurements.
func (p Pool) needsOf(rows []int) Pool {
	part := Pool{Items: p.Items, Needs: operator.Pick(p.Needs, rows)}
	if len(p.AlsoNeeds) > 0 {
		part.AlsoNeeds = operator.Pick(p.AlsoNeeds, rows)
	}
	return part
}

// A link is a measurement that needs an item, with the other items that it needs.
type link struct {
	row      int
	partners []int
}

// links returns for each item the measurements that need it, and the most items
// that any needs.
func (p Pool) links() (links [][]link, most int) {
	links = make([][]link, len(p.Items))
	partners := make([][]int, len(p.Items)) // those of an item's links lie together
	for row := range p.Needs {
		items := p.Needed(row)
		most = max(most, len(items))
		for n, i := range items {
			from := len(partners[i])
			partners[i] = append(append(partners[i], items[:n]...), items[n+1:]...)
			links[i] = append(links[i], link{row, partners[i][from:]})
		}
	}
	return links, most
}

// hasAll reports whether every one of the items is marked.
func hasAll(has []bool, items []int) bool {
	for _, i := range items {
		if !has[i] {
			return false
		}
	}
	return true
}

package scenarios

import (
	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/app/effort"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/num/quadrupole"
)

// effortOf estimates the search among the candidates, or else comparing layouts.
func (s *Scenario) effortOf(searches bool, candidates *catalog.Pool, layouts []*catalog.Pool) effort.Need {
	setup := s.model.Effort(s.setting())
	setup.Pace = effort.Measure()
	if searches {
		pool, chosen := sizeOf(candidates), s.likelyDesign(candidates)
		if electrodes := s.setting().Electrodes; electrodes != nil && s.spec.Design.Scoring != "rebuild" {
			pairs, channels := quadrupole.Pairs(len(electrodes.At)), max(s.spec.Quadrupoles.Channels, 1)
			return s.withBrief(setup.SearchReadings(pool, float64(pairs), chosen.Items, float64(channels)))
		}
		return s.withBrief(setup.Search(pool, chosen))
	}
	sizes := make([]effort.Size, len(layouts))
	for i, pool := range layouts {
		sizes[i] = sizeOf(pool)
	}
	return setup.Compare(sizes)
}

func sizeOf(pool *catalog.Pool) effort.Size {
	return effort.Size{Items: float64(len(pool.Items)), Measurements: float64(len(pool.Measurements))}
}

// drillingCost returns the setup costs of the boreholes that have no fixed site.
func drillingCost(items []design.Item) (cost float64) {
	paid := map[*design.Borehole]bool{nil: true}
	for _, item := range items {
		paid[item.Borehole] = paid[item.Borehole] || item.Fixed
	}
	for _, item := range items {
		if !paid[item.Borehole] {
			paid[item.Borehole], cost = true, cost+item.Borehole.SetupCost
		}
	}
	return cost
}

// likelyDesign returns the size of a random design within the counts and the budget.
func (s *Scenario) likelyDesign(pool *catalog.Pool) effort.Size {
	constraints := s.likelyConstraints()
	offered, price := map[design.Kind]float64{}, drillingCost(pool.Items)
	for _, item := range pool.Items {
		if !item.Fixed {
			offered[item.Kind]++
			price += item.Cost
		}
	}
	chance := func(item design.Item) float64 {
		p := 1.0
		if count, limited := constraints.Count[item.Kind]; limited && !item.Fixed {
			p = min(p, float64(count)/offered[item.Kind])
		}
		if each := constraints.ReceiversPerSource; each > 0 && item.Kind == design.Receiver && !item.Fixed {
			p = min(p, float64(each)/offered[item.Kind])
		}
		if constraints.Budget > 0 && !item.Fixed {
			p = min(p, constraints.Budget/price)
		}
		return p
	}
	var size effort.Size
	for _, item := range pool.Items {
		if !item.Fixed {
			size.Items += chance(item)
		}
	}
	for _, m := range pool.Measurements {
		p := chance(pool.Items[m.Needs[0]])
		if m.Needs[0] != m.Needs[1] {
			p *= chance(pool.Items[m.Needs[1]])
		}
		size.Measurements += p
	}
	return size
}

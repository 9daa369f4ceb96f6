package design

import (
	"math"
	"slices"
)

// A ladder has the sizes that a design may take: its cost, or its count if nothing has a
// cost or everything has the same.
type ladder struct {
	pool     Pool
	ceilings Constraints
	items    []Item // the pool's, with a price of 1 if none has any
	byCount  bool   // sizes are exact counts of one kind, and otherwise budgets
	kind     Kind

	unit        float64 // all sizes are multiples of it, or it is next to nothing
	cheapest    float64 // the least price of an item that has one
	floor, most float64 // no design has a size of floor or less, or above most
}

func newLadder(pool Pool, c Constraints) (*ladder, error) {
	l := &ladder{pool: pool, ceilings: c, items: pool.Items}
	if c.Budget == 0 {
		l.ceilings.Budget = math.MaxFloat64
	}
	r, err := feasibleRules(pool, l.ceilings)
	if err != nil {
		return nil, err
	}
	open := slices.DeleteFunc(slices.Clone(r.candidates), func(i int) bool { return r.limit[r.Items[i].Kind] == 0 })
	if r.cost(open) == 0 {
		l.items, l.ceilings.Budget = slices.Clone(pool.Items), math.MaxFloat64
		tests := c.ReceiversPerSource > 0 && len(r.ofKind[Source]) > 0 // the receivers come with those
		for _, i := range open {
			if !tests || l.items[i].Kind == Source {
				l.items[i].Cost = 1
			}
		}
		r.Items = l.items
	}
	if len(open) == 0 {
		return l, nil
	}
	first := r.Items[open[0]]
	l.kind, l.byCount = first.Kind, len(r.holes) == 0 && r.spacing == 0 &&
		!slices.ContainsFunc(open, func(i int) bool { return r.Items[i].Kind != first.Kind || r.Items[i].Cost != first.Cost })
	if l.byCount {
		l.unit, l.cheapest = 1, 1
		l.most = min(float64(min(len(open), r.limit[l.kind])), math.Floor(l.ceilings.Budget/first.Cost*(1+1e-12)))
		return l, nil
	}
	l.price(r, open)
	return l, nil
}

// price sets the sizes of a ladder of budgets.
func (l *ladder) price(r *rules, open []int) {
	var prices []float64
	for _, i := range open {
		prices = append(prices, r.Items[i].Cost)
	}
	free := slices.Contains(prices, 0)
	for _, h := range r.holes {
		prices = append(prices, h.setupCost)
	}
	prices = slices.DeleteFunc(prices, func(price float64) bool { return price == 0 })
	l.most, l.cheapest = min(l.ceilings.Budget, r.cost(open)), slices.Min(prices)
	if l.unit = max(commonUnit(prices), 1e-10*l.most); free {
		l.floor = -l.unit
	}
}

// commonUnit returns the greatest common divisor of prices in whole thousandths, or else 0.
func commonUnit(prices []float64) float64 {
	divisor := 0.0
	for _, price := range prices {
		whole := math.Round(1000 * price)
		if math.Abs(whole-1000*price) > 1e-12*whole || whole > 1<<52 {
			return 0
		}
		for whole > 0 {
			divisor, whole = whole, math.Mod(divisor, whole)
		}
	}
	return divisor / 1000
}

// at returns the constraints of a size.
func (l *ladder) at(size float64) Constraints {
	c := l.ceilings
	if !l.byCount {
		c.Budget = max(size, math.SmallestNonzeroFloat64)
		return c
	}
	c.Count, c.Budget = map[Kind]int{Source: 0, Receiver: 0, Experiment: 0}, 0
	c.Count[l.kind] = int(math.Round(size))
	return c
}

// around returns the constraints of designs like this one: of its cost within
// the ceilings, or of its counts if it costs nothing.
func (l *ladder) around(d Design) Constraints {
	if d.injections != nil {
		return l.at(float64(len(d.injections)))
	}
	c, items := l.ceilings, d.Items
	if c.Budget = l.pool.cost(items); c.Budget > 0 && !l.byCount {
		return c
	}
	c.Count, c.Budget = map[Kind]int{Source: 0, Receiver: 0, Experiment: 0}, 0
	for _, i := range l.pool.picksOf(items) {
		c.Count[l.pool.Items[i].Kind]++
	}
	return c
}

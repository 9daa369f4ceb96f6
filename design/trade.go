package design

import "slices"

// tradeAll trades for as long as that helps, and reports whether it did at all.
func (w *walker) tradeAll() (traded bool) {
	for !w.exact && w.trade() {
		traded = true
	}
	return traded
}

// trade looks for a better split of the budget. For each kind it sells the pick
// that yields least and spends the refund, which trades one item for several,
// and it buys the item that would yield most and sells others to pay for it.
func (w *walker) trade() bool {
	for kind := range Kind(kinds) {
		sale, ok := w.cheapestLoss(w.layout, w.sales(func(i int) bool { return w.Items[i].Kind == kind }))
		if ok && w.adopt(w.replace(sale.drop, sale.drop, byGainPerCost)) {
			return true
		}
		if w.count[kind] < w.limit[kind] {
			if i := w.wish(w.ofKind[kind], byGainPerCost); i != none && w.adopt(w.force(i, nil, byGainPerCost)) {
				return true
			}
		}
	}
	return false
}

// wish returns the best of the items to add if counts and budget did not matter.
func (w *walker) wish(items []int, by policy) int {
	w.changes = w.changes[:0]
	nothing := w.empty()
	for _, i := range items {
		if !w.has[i] && !w.crowds(i, w.picks) && nothing.allows(i) {
			w.changes = append(w.changes, change{add: w.one(i)})
		}
	}
	best, _ := w.favourite(w.layout, w.changes, by, worst)
	if best < 0 {
		return none
	}
	return w.changes[best].add[0]
}

// replace returns the layout without some picks, refilled from the items that
// are not barred; or nil if the counts are then out of reach.
func (w *walker) replace(drop, barred []int, by policy) *layout {
	l := w.clone()
	l.apply(change{drop: drop})
	return w.refill(l, barred, by)
}

// force returns the layout with item i in and the given picks out. It makes room
// for i and refills. It returns nil if that fails.
func (w *walker) force(i int, drop []int, by policy) *layout {
	l := w.clone()
	l.apply(change{drop: drop})
	for _, pick := range slices.Clone(l.picks) {
		if l.crowds(i, l.one(pick)) {
			l.drop(pick)
		}
	}
	l.add(i)
	kind := l.Items[i].Kind
	for l.count[kind] > l.limit[kind] || !l.affords(l.cost) {
		var sales []change
		if l.count[kind] > l.limit[kind] {
			sales = l.sales(func(pick int) bool { return pick != i && l.Items[pick].Kind == kind })
		} else {
			sales = append(l.sales(func(pick int) bool { return pick != i && l.refund(pick) > 0 }), l.closures(l.holeOf[i])...)
		}
		sale, ok := w.cheapestLoss(l, sales)
		if !ok {
			return nil
		}
		l.apply(sale)
	}
	return w.refill(l, drop, by)
}

func (w *walker) refill(l *layout, barred []int, by policy) *layout {
	b := build(l)
	if b == nil {
		return nil
	}
	for _, i := range barred {
		b.barred[i] = true
	}
	w.rate(l)
	w.fill(b, by, func() {})
	if w.stopped() {
		return nil
	}
	return l
}

// sales returns the drop of each pick that is for sale.
func (l *layout) sales(forSale func(int) bool) (sales []change) {
	for _, i := range l.picks {
		if forSale(i) {
			sales = append(sales, change{drop: l.one(i)})
		}
	}
	return sales
}

// closures returns the drop of each whole hole of several picks, but one.
func (l *layout) closures(keep int) (closures []change) {
	for _, h := range l.drilled {
		if h != keep && l.inHole[h] > 1 {
			closures = append(closures, change{drop: l.picksIn(h)})
		}
	}
	return closures
}

// cheapestLoss returns the sale that loses least or, under a budget, least for
// its refund.
func (w *walker) cheapestLoss(l *layout, sales []change) (change, bool) {
	if len(sales) == 0 {
		return change{}, false
	}
	values := w.score(l, append(sales, change{}))
	with, values := values[len(sales)], values[:len(sales)]
	best, lowest := -1, yield{}
	for n, v := range values {
		var y yield
		if !l.exact {
			y = newYield(v, with, l.refund(sales[n].drop...))
		}
		if best < 0 || lowest.exceeds(y) || !y.exceeds(lowest) && v.Less(values[best]) {
			best, lowest = n, y
		}
	}
	return sales[best], !w.stopped()
}

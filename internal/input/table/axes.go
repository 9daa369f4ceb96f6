package table

// Axes returns how many of x, y and a vertical coordinate the table has.
func (t *Table) Axes() (count int) {
	for _, c := range []Column{X, Y, vertical} {
		if t.Has(c) {
			count++
		}
	}
	return count
}

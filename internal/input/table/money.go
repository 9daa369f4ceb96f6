package table

import (
	"regexp"
	"strings"

	"github.com/oed/oed/internal/input/text"
)

// priced matches an amount with a currency before or after it.
var priced = regexp.MustCompile(`^(?:(\p{Sc}|EUR|USD|GBP|CHF)[\s\p{Zs}]*(.+)|(.+?)[\s\p{Zs}]*(\p{Sc}|EUR|USD|GBP|CHF))$`)

// amountReader is NumberAt for money, which a spreadsheet saves as it shows it:
// $1,200.50 or 1.200 €. The column must keep to one currency.
func (t *Table) amountReader() func(row, col int) (float64, error) {
	var first string
	return func(row, col int) (float64, error) {
		part := priced.FindStringSubmatch(strings.TrimSpace(t.TextAt(row, col)))
		if part == nil {
			return t.NumberAt(row, col)
		}
		currency, amount := part[1]+part[4], part[2]+part[3]
		if first != "" && currency != first {
			return 0, t.Errorf(row, "%s mixes the currencies %s and %s; convert them to one", t.label(col), text.Quote(first), text.Quote(currency))
		}
		first = currency
		if mark := twoWays(amount); mark != 0 { // no price has three decimals
			amount = strings.Replace(amount, string(mark), "", 1)
		}
		return t.numberIn(row, col, amount)
	}
}

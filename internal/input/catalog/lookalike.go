package catalog

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
)

// warnOfLookalikes reports names of groups that differ only as slips of typing do:
// in their punctuation, or in the width of their letters.
func (c *columns) warnOfLookalikes(column table.Column, names []string) {
	first := map[string]string{}
	for _, name := range names {
		if name == "" {
			continue
		}
		words := strings.FieldsFunc(norm.NFKC.String(Fold(name)), func(r rune) bool { return unicode.IsSpace(r) || strings.ContainsRune(".,;:_-", r) })
		key := strings.Join(words, " ")
		if other, seen := first[key]; !seen {
			first[key] = name
		} else if Fold(other) != Fold(name) {
			c.Warnf("the names %s and %s look alike, and each is taken as its own %s", text.Quote(other), text.Quote(name), column.Name)
			return
		}
	}
}

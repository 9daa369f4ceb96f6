package report

import (
	"html/template"
	"regexp"
	"strings"
)

// keepNumbersWhole returns a function that escapes text for HTML, and marks what a
// browser might break and should not: a number with an exponent, and one with any
// of the units.
func keepNumbersWhole(units []string) func(string) template.HTML {
	const number, exponent = `[-−±×]?[0-9][0-9.,]*`, `e[-+][0-9]+`
	pattern := number + exponent
	for _, unit := range units {
		if unit = Printable(unit); unit != "" {
			pattern = number + `(` + exponent + `)? ` + regexp.QuoteMeta(strings.ToValidUTF8(unit, "?")) + `|` + pattern
		}
	}
	whole := regexp.MustCompile(pattern)
	return func(text string) template.HTML {
		text = Printable(text)
		var b strings.Builder
		at := 0
		for _, span := range whole.FindAllStringIndex(text, -1) {
			b.WriteString(template.HTMLEscapeString(text[at:span[0]]) + `<span class="whole">` + template.HTMLEscapeString(text[span[0]:span[1]]) + "</span>")
			at = span[1]
		}
		return template.HTML(b.String() + template.HTMLEscapeString(text[at:]))
	}
}

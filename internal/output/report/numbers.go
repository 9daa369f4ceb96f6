package report

import (
	"html/template"
	"regexp"
	"strings"
)

// keepNumbersWhole returns a function that escapes text for HTML, and marks what a
// browser might break and should not: a number with a sign or an exponent, a name
// such as BH1-3, and a number with one of the units.
func keepNumbersWhole(units []string) func(string) template.HTML {
	pattern := `[^\s(]{0,20}[-+−±×]\.?[0-9][^\s)]{0,20}`
	for _, unit := range units {
		if unit = Printable(unit); unit != "" {
			pattern = `[^\s(]{0,20}[0-9] ` + regexp.QuoteMeta(strings.ToValidUTF8(unit, "?")) + `|` + pattern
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

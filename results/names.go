package results

import (
	"cmp"
	"path"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
)

// findDrift is what too few measurements cannot do, as the end of a sentence.
const findDrift = "determine the unknown mean or trend"

var fileExtension = regexp.MustCompile(`(?i)\.(csv|tsv|txt|dat|data|xlsx|sgt|eas|gslib|ohm|geojson|json|shp)$`)

func baseName(file string) string { return path.Base(strings.ReplaceAll(file, `\`, "/")) }

// shownName is the name of a layout for people. One that was given by its path goes by
// its file or, if oed named that, by its folder: out/north/layout.csv is "north".
func shownName(name string) string { return nameFrom(name, 0) }

// nameFrom is shownName with so many more folders.
func nameFrom(name string, more int) string {
	if !fileExtension.MatchString(name) {
		return name
	}
	parts := strings.FieldsFunc(fileExtension.ReplaceAllString(name, ""), func(r rune) bool { return r == '/' || r == '\\' })
	parts = slices.DeleteFunc(parts, func(part string) bool { return strings.Trim(part, ".") == "" })
	if last := len(parts) - 1; last > 0 && more == 0 && (parts[last] == "layout" || parts[last] == "survey") {
		return parts[last-1]
	} else if last < 0 || more > last {
		return name
	}
	return strings.Join(parts[len(parts)-1-more:], " ")
}

// shownNames returns shownName for some layouts, with the folders that tell them apart.
func shownNames(names []string) func(string) string {
	shown := map[string]string{}
	for _, name := range names {
		more := 0
		clashes := func(other string) bool { return other != name && nameFrom(other, more) == nameFrom(name, more) }
		for slices.ContainsFunc(names, clashes) && nameFrom(name, more) != name {
			more++
		}
		shown[name] = nameFrom(name, more)
	}
	return func(name string) string { return shown[name] }
}

func capitalized(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// byName returns the sites in the order in which a crew finds them: B-2 before B-10.
// Experiments stay in their order, which may be that of measuring.
func (s Sites) byName() Sites {
	order := func(a, b Site) int {
		stem := func(site Site) string { return strings.TrimRight(site.Name, "0123456789") }
		return cmp.Or(strings.Compare(stem(a), stem(b)), len(a.Name)-len(b.Name), strings.Compare(a.Name, b.Name))
	}
	for _, kind := range siteKinds {
		sites := slices.Clone(*s.of(kind))
		slices.SortStableFunc(sites, order)
		*s.of(kind) = sites
	}
	return s
}

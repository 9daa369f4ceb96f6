package testfile

import (
	"strconv"
	"strings"
)

// Absent is what Lookup finds where a document has nothing.
const Absent = "<absent>"

// Lookup follows a path through decoded JSON, such as "best.sources[0].name".
// The step "length" is the length of a list.
func Lookup(document any, path string) any {
	for step := range strings.FieldsFuncSeq(path, func(r rune) bool { return strings.ContainsRune(".[]", r) }) {
		found := false
		switch v := document.(type) {
		case map[string]any:
			document, found = v[step]
		case []any:
			if step == "length" {
				document, found = float64(len(v)), true
			} else if i, err := strconv.Atoi(step); err == nil && i >= 0 && i < len(v) {
				document, found = v[i], true
			}
		}
		if !found {
			return Absent
		}
	}
	return document
}

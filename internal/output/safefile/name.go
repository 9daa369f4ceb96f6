package safefile

import (
	"crypto/sha256"
	"fmt"
	"regexp"
	"strings"
	"unicode"
)

// maxName, in bytes, leaves room for a prefix and an extension within the 255
// that file systems allow.
const maxName = 120

// device matches the names that Windows reserves, with any extension.
var device = regexp.MustCompile(`(?i)^(con|prn|aux|nul|com[0-9]|lpt[0-9]) *(\.|$)`)

// Name turns a user's name into one element of a path that is valid on Linux,
// macOS and Windows. A plain name stays as it is. Any other gets a short hash of
// the original, so that different names stay different.
func Name(name string) string {
	var plain strings.Builder
	for _, r := range name {
		if plain.Len() >= maxName {
			break
		}
		if !unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) && !strings.ContainsRune("-_.+ ", r) {
			r = '_'
		}
		plain.WriteRune(r)
	}
	safe := strings.TrimRight(strings.TrimLeft(plain.String(), ".- "), ". ")
	if safe == "" || device.MatchString(safe) {
		safe = "_" + safe
	}
	if safe == name {
		return name
	}
	sum := sha256.Sum256([]byte(name))
	return fmt.Sprintf("%s-%x", safe, sum[:4])
}

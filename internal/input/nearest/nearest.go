// Package nearest finds the word that a user most likely meant.
package nearest

import (
	"math"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// compared bounds the runes that count, and so the cost of a comparison.
const compared = 64

// synonyms are words whose spelling would lead elsewhere: include is nearest to its opposite.
var synonyms = map[string]string{"include": "within", "inside": "within", "epsg": "crs", "srs": "crs", "projection": "crs", "step": "spacing"}

// Word returns the known word that takes the fewest edits to reach from word,
// whatever the letter case. One that contains word, or lies within it, counts as
// near. It returns "" if none is known.
func Word(word string, known []string) string {
	best, least := "", math.Inf(1)
	word = fold(word)
	if meant, ok := synonyms[word]; ok && slices.Contains(known, meant) {
		return meant
	}
	for _, candidate := range known {
		folded := fold(candidate)
		distance := float64(levenshtein.ComputeDistance(word, folded))
		if min(len(word), len(folded)) >= 3 && (strings.Contains(word, folded) || strings.Contains(folded, word)) {
			distance = min(distance, 2+distance/compared)
		}
		if distance < least {
			best, least = candidate, distance
		}
	}
	return best
}

func fold(word string) string {
	runes := []rune(strings.ToLower(word))
	return string(runes[:min(len(runes), compared)])
}

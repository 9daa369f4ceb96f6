package text

// Plural returns the word that goes with a count.
func Plural(count int, one, many string) string {
	if count == 1 {
		return one
	}
	return many
}

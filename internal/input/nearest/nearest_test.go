package nearest

import "testing"

func TestWord(t *testing.T) {
	keys := []string{"kernel", "nu", "variance", "length", "mean", "covariance", "setup_cost", "cost"}
	for typed, want := range map[string]string{
		"legnth":             "length",
		"VARIANCE":           "variance",
		"var":                "variance",
		"correlation_length": "length",
		"setupcost":          "setup_cost",
		"costs":              "cost",
	} {
		if got := Word(typed, keys); got != want {
			t.Errorf("Word(%q) = %q, want %q", typed, got, want)
		}
	}
	if got := Word("x", nil); got != "" {
		t.Errorf("with no known words: %q", got)
	}
}

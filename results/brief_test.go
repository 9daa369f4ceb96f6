package results_test

import (
	"testing"

	"github.com/oed/oed/results"
)

func TestADesignThatFallsShortIsNotShownAsMeetingTheAccuracy(t *testing.T) {
	d := section().design(1)
	d.Until = &results.Until{Std: 1.2, Reached: 1, Cheaper: 1.2001}
	wantPhrases(t, tableOf(d), "one just misses that")
	d.Until.Cheaper = 1.3
	wantPhrases(t, tableOf(d), "one leaves 1.30")
}

// Package criteria is the one table of what sets the criteria apart. Searches and
// reports ask it for a trait, and never for a criterion by its letter.
package criteria

import (
	"strings"

	"github.com/oed/oed/internal/sys/fault"
)

// Traits describe a criterion.
type Traits struct {
	Letter string
	// Meaning says what it measures, to stand in a sentence.
	Meaning string
	// Logarithmic values have no natural zero: they are compared by their
	// difference, and others by their ratio.
	Logarithmic bool
	// Costly values take an iteration or a pass over the cells each. The surrogate finds the best of many
	// far sooner than it scores them all, and its values may be lower bounds.
	Costly bool
	// Plateaus means that it can stand still for a pick, and fall at a later one.
	Plateaus bool
	// Peaked means that it is the largest of many values, of which a swap lowers few.
	// A search then sets out on a softened form of it.
	Peaked bool
	// Rugged means that its local optima can be many and far apart in value. A search
	// then tries many more layouts, on a softened form of it.
	Rugged bool
	// FollowsTarget means that it looks only where the target has weight.
	FollowsTarget bool
	// FollowsPredictions means that predictions, if there are any, take the target's place.
	FollowsPredictions bool
}

// table is in the order of the constants of posterior.Criterion.
var table = [...]Traits{
	{Letter: "A", Meaning: "the mean variance", FollowsTarget: true},
	{Letter: "C", Meaning: "the uncertainty of the predictions", FollowsTarget: true, FollowsPredictions: true},
	{Letter: "D", Meaning: "the log-volume of the uncertainty", Logarithmic: true},
	{Letter: "E", Meaning: "the variance of the worst-known pattern", FollowsTarget: true, Costly: true, Plateaus: true, Rugged: true},
	{Letter: "G", Meaning: "the largest variance", FollowsTarget: true, Costly: true, Plateaus: true, Peaked: true},
}

// Count is the number of criteria, which are numbered from 0.
const Count = len(table)

// Of returns the traits of a posterior.Criterion that passes Check.
func Of[C ~int](c C) Traits { return table[c] }

// All lists the criteria.
func All[C ~int]() []C {
	all := make([]C, Count)
	for i := range all {
		all[i] = C(i)
	}
	return all
}

// Check refuses a number that is no criterion.
func Check[C ~int](c C) error {
	if !Known(c) {
		return fault.Key("design.criterion", "%v is none of %s", c, List("and"))
	}
	return nil
}

// Known reports whether c is a criterion.
func Known[C ~int](c C) bool { return c >= 0 && int(c) < Count }

// Letters lists the letters of the criteria.
func Letters() []string {
	letters := make([]string, Count)
	for i, t := range table {
		letters[i] = t.Letter
	}
	return letters
}

// List writes the letters as in "A, C or D".
func List(conjunction string) string { return list(Letters(), conjunction) }

// Following is List for those that follow the target.
func Following() string {
	var letters []string
	for _, t := range table {
		if t.FollowsTarget {
			letters = append(letters, t.Letter)
		}
	}
	return list(letters, "and")
}

func list(letters []string, conjunction string) string {
	last := len(letters) - 1
	return strings.Join(letters[:last], ", ") + " " + conjunction + " " + letters[last]
}

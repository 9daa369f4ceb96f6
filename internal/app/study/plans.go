package study

import (
	"slices"
	"strings"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/results"
)

// asPlanned returns the problem with only the pairs of some tests, or whole if there are none.
func asPlanned(p design.Problem, tests []results.Test) design.Problem {
	if tests == nil {
		return p
	}
	planned := map[[2]string]bool{}
	for _, test := range tests {
		for _, receiver := range test.Receivers {
			planned[[2]string{test.Source, receiver}] = true
		}
	}
	return p.Only(slices.DeleteFunc(operator.All(len(p.Pool.Needs)), func(row int) bool {
		ends := p.Pool.Needs[row]
		return !planned[[2]string{p.Pool.Items[ends[0]].Name, p.Pool.Items[ends[1]].Name}]
	}))
}

// planDigest tells apart designs of the same items, which ascend, by their tests.
func planDigest(items []string, tests []results.Test) string {
	if tests == nil {
		return digest(items)
	}
	return digest(items, slices.SortedFunc(slices.Values(tests), func(a, b results.Test) int { return strings.Compare(a.Source, b.Source) }))
}

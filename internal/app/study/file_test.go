package study

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

func TestRunsAreEveryCombinationOrAList(t *testing.T) {
	s := newSite(t)
	for body, want := range map[string][]string{
		"vary: {prior.length: [4, [8, 2]], design.criterion: [A, D]}": {
			`prior.length=4, design.criterion="A"`, `prior.length=4, design.criterion="D"`,
			`prior.length=[8,2], design.criterion="A"`, `prior.length=[8,2], design.criterion="D"`,
		},
		"runs: [{}, {noise: {std: 1e-2}, seed: 3}]": {"the scenario as it is", `noise={"std":1e-2}, seed=3`},
		"vary: {design.budget: [null, 50]}":         {"design.budget=null", "design.budget=50"},
	} {
		var got []string
		for _, j := range s.plan(body).jobs {
			got = append(got, j.Variant.String())
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q", body, got)
		}
	}
}

func TestMistakesAreFoundBeforeAnyRun(t *testing.T) {
	s := newSite(t)
	ten := "[1, 2, 3, 4, 5, 6, 7, 8, 9, 10]"
	var vast strings.Builder
	for i := range 30 {
		fmt.Fprintf(&vast, "  key%d: %s\n", i, ten)
	}
	for body, want := range map[string][]string{
		"":                                                     {"vary: missing"},
		"varry: {seed: [1]}":                                   {"study.yaml:2", "vary"},
		"vary: {seed: []}":                                     {"study.yaml:2", "no values"},
		"vary: {seed: [1]}\nruns: [{seed: 1}]":                 {"study.yaml:3", "not both"},
		"command: invert\nvary: {seed: [1]}":                   {"study.yaml:2", "design"},
		"layouts: high\nvary: {seed: [1]}":                     {"study.yaml:2", "belongs to the command compare"},
		"vary: {prior.lenght: [1]}":                            {"study.yaml", "length"},
		"vary: {noise.std: [1, -1]}":                           {"run 2 of 2 (noise.std=-1)", "study.yaml:2"},
		"runs:\n- seed: 1\n- seed: x":                          {"run 2 of 2", "study.yaml:4"},
		"vary: {design.sources: [2, 3, 6]}":                    {"run 3 of 3", "design.sources"},
		"vary:\n" + vast.String():                              {"study.yaml:2", "the limit is 100000"},
		"command: compare\nlayouts: [none]\nvary: {seed: [1]}": {"none"},
		"command: compare\nruns: [{layouts: null}]":            {"no layouts"},
		fmt.Sprintf("vary: {a: %s, b: %[1]s, c: %[1]s, d: %[1]s, e: %[1]s, f: [1, 2]}", ten): {"200000 runs"},
	} {
		_, err := s.tryPlan(body)
		testfile.WantFault(t, err, want...)
	}
	if stored := s.stored("."); len(stored) > 0 {
		t.Errorf("planning wrote %v", stored)
	}
	_, err := s.tryPlan("vary: {seed: [1]}", "seed=2")
	testfile.WantFault(t, err, "the study varies seed")
	_, err = Read(s.write("site.yaml", scenario), nil)
	testfile.WantFault(t, err, "this is a scenario")
}

func TestRunsThatDifferOnlyInTheirSearchShareAPool(t *testing.T) {
	jobs := newSite(t).plan("vary: {design.criterion: [A, E], prior.length: [4, 8], design.budget: [3, 4, 5]}").jobs
	if pools := byPool(jobs); len(pools) != 2 || len(pools[0]) != 6 {
		t.Errorf("got %v", pools)
	}
	for most, sizes := range map[int][]int{2: {6, 6}, 5: {2, 2, 3, 2, 3}, 1001: slices.Repeat([]int{1}, 12)} {
		tasks := pack(jobs, most)
		if !slices.EqualFunc(tasks, sizes, func(task []job, size int) bool { return len(task) == size }) ||
			len(groupBy(slices.Concat(tasks...), func(j job) string { return j.ID })) != 12 || len(byPool(tasks[0])) != 1 {
			t.Errorf("at most %d tasks: got %v", most, tasks)
		}
	}
}

package main

import (
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// TestRankRowsEqualCompare scores each row's layout anew, for every kind of physics.
func TestRankRowsEqualCompare(t *testing.T) {
	for name, base := range map[string][]string{
		"rays":   {"S1", "S4", "R2", "R5", "R8"},
		"wells":  {"S1", "S4", "R2", "R5"},
		"points": {"R1", "R5", "R8"},
		"matrix": {"north", "south"},
	} {
		for _, remove := range []bool{false, true} {
			t.Run(fmt.Sprintf("%s/remove=%t", name, remove), func(t *testing.T) {
				t.Parallel()
				checkRanking(t, filepath.Join("testdata", "scenarios", name+".yaml"), base, remove)
			})
		}
	}
}

func checkRanking(t *testing.T, scenario string, base []string, remove bool) {
	layout := func(name string, use []string) string {
		return fmt.Sprintf("--set=layouts.%s={use: [%s]}", name, strings.Join(use, ", "))
	}
	ranking := result(t, "rank", scenario, exact, layout("base", base), "--base=base", fmt.Sprintf("--remove=%t", remove))
	rows := list(ranking, "candidates")
	if len(rows) < 2 {
		t.Fatalf("the ranking has %d rows", len(rows))
	}
	args := []string{"compare", scenario, exact, layout("base", base), "base"}
	for i, row := range rows {
		name := fmt.Sprint(lookup(row, "name"))
		use := append(slices.Clone(base), name)
		if remove {
			use = slices.DeleteFunc(use, func(item string) bool { return item == name })
		}
		args = append(args, layout(fmt.Sprint("row", i), use), fmt.Sprint("row", i))
	}
	scores := list(result(t, args...), "layouts")
	wantWithin(t, lookup(ranking, "base"), scores[0], "criteria", tight)
	for i, row := range rows {
		wantWithin(t, row, scores[i+1], "criteria", tight)
		gain := math.Abs(number(scores[0], "criteria.A") - number(scores[i+1], "criteria.A"))
		wantWithin(t, row, map[string]any{"gain": gain}, "gain", tight)
		if i > 0 && number(row, "gain") > number(rows[i-1], "gain") {
			t.Errorf("row %d gains more than the row above it", i)
		}
	}
}

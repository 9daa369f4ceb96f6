package results

import (
	"slices"
	"testing"
)

func TestLayoutsFromFilesHaveNames(t *testing.T) {
	names := []string{"mine", "a/b", "/home/x/out/north/layout.csv", `out\south\survey.csv`, "../picks.sgt", "2023/plan.csv", "2024/plan.csv", "layout.csv", "mine.csv"}
	want := []string{"mine", "a/b", "north", "south", "picks", "2023 plan", "2024 plan", "layout", "mine.csv"}
	if got := convert(names, shownNames(names)); !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func TestStandardDeviationsInTheFieldsUnits(t *testing.T) {
	for _, c := range []struct {
		labels   Labels
		model    string
		variance Number
		want     string
	}{
		{Labels{Field: "head", Unit: "m"}, "point", 0.25, "0.500 m"},
		{Labels{Field: "zinc", Unit: "ppm", Transform: "log10"}, "point", 4, "a factor of 100"},
		{Labels{}, "darcy", 1, "a factor of 2.72"},
		{Labels{}, "darcy", 4e-6, "a factor of 1.0020"},
		{Labels{}, "ray", 1.757e-10, "1.33e-05"},
	} {
		if got := c.labels.measure(c.model).std(c.variance); got != c.want {
			t.Errorf("%+v: got %s", c, got)
		}
	}
}

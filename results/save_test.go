package results_test

import (
	"bytes"
	"image/png"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"codeberg.org/sbinet/npyio"
	"gopkg.in/yaml.v3"

	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/results"
)

func TestFolders(t *testing.T) {
	for _, test := range []struct {
		result results.Result
		files  string // besides report.html and result.json
	}{
		{section().design(1), "baselines.png before-after.png curve.csv curve.png even.csv even.png layout.csv layout.png layout.sgt spectrum.png substitutes.csv variance.npy variance.vtk"},
		{parameters().design(1), "baselines.png curve.csv curve.png even.csv layout.csv layout.png spectrum.png substitutes.csv variance.csv variance.npy"},
		{volume().comparison(), "before-after.png comparison.png layout-clustered.csv layout-lone.csv layout-spread.csv layout.png scores.csv spectrum.png " +
			"variance-clustered.npy variance-clustered.vtk variance-spread.npy variance-spread.vtk"},
		{network().ranking(), "base.png rank.csv spectrum.png worth.png"},
		{parameters().ranking(), "rank.csv spectrum.png worth.png"},
		{section().simulation(), "survey.csv survey.sgt truth.npy truth.png truth.vtk"},
		{network().inversion(), "error.png estimate.csv estimate.npy estimate.png estimate.vtk misfit.png realizations.npy realizations.png " +
			"realizations.vtk residuals.csv spectrum.png std.npy std.png"},
		{parameters().inversion(), "estimate.csv estimate.npy estimate.png misfit.png realizations.npy residuals.csv spectrum.png std.npy std.png"},
		{section().fit(), "fit.yaml"},
		{volume().check(), "setup.png"},
		{section().study(), "criterion-prior.length.png layout.csv layout.png robustness.csv sites.csv sites.png summary.csv"},
	} {
		dir := saved(t, test.result)
		want := append(strings.Fields(test.files), "report.html", "result.json")
		slices.Sort(want)
		if got := listing(dir); !slices.Equal(got, want) {
			t.Errorf("%s writes %v, not %v", test.result.About().Command, got, want)
		}
		if contents(dir, "result.json") != string(jsonOf(test.result)) {
			t.Errorf("%s: result.json is not its JSON", test.result.About().Command)
		}
		pictures := must(filepath.Glob(filepath.Join(dir, "*.png")))
		for _, path := range pictures {
			if _, err := png.DecodeConfig(bytes.NewReader(must(os.ReadFile(path)))); err != nil {
				t.Errorf("%s: %v", path, err)
			}
		}
		if n := strings.Count(contents(dir, "report.html"), `src="data:image/png;base64,`); n != len(pictures) {
			t.Errorf("the report of %s has %d of its %d pictures", test.result.About().Command, n, len(pictures))
		}
	}
}

func TestLayoutReadsBack(t *testing.T) {
	s := awkward()
	dir := saved(t, s.design(1))
	layout := must(table.Read(filepath.Join(dir, "layout.csv"), table.Options{}))
	names, fixed := must(layout.Strings(table.Name)), must(layout.Bools(table.Fixed))
	at, _, err := layout.Points(2)
	must(0, err)
	for row, i := range []int{0, 2, 3, 5} {
		if item := s.problem.Pool.Items[i]; names[row] != item.Name || at[row] != item.At || fixed[row] != item.Fixed {
			t.Errorf("%+v was read as %q at %v, fixed %v", item, names[row], at[row], fixed[row])
		}
	}
	if text := contents(dir, "layout.csv"); strings.Contains(text, "\n=") || strings.Contains(text, "\n\"=") {
		t.Errorf("a name is a formula in\n%s", text)
	}
	rays := must(survey.Read(filepath.Join(dir, "layout.sgt"), survey.Options{Dim: 2}))
	if !slices.Equal(rays.Sources, at[:2]) || !slices.Equal(rays.Receivers, at[2:]) || len(rays.Pairs) != 4 {
		t.Errorf("the survey is %+v", rays)
	}
}

func TestSurveyReadsBack(t *testing.T) {
	for _, s := range []site{section(), volume(), network()} {
		got := must(survey.Read(filepath.Join(saved(t, s.simulation()), "survey.csv"), survey.Options{Dim: s.Domain.Dim()}))
		pool := s.problem.Pool
		if !slices.Equal(got.Values, s.data().Values) || !slices.Equal(got.Std, pool.NoiseStd) {
			t.Errorf("%s: the data were read as %v ± %v", s.Model, got.Values, got.Std)
		}
		for row, pair := range got.Pairs {
			if got.Receivers[pair[1]] != pool.Items[pool.Needs[row][1]].At || pair[0] >= 0 && got.Sources[pair[0]] != pool.Items[pool.Needs[row][0]].At {
				t.Errorf("%s: measurement %d has moved", s.Model, row)
			}
		}
	}
}

func TestFieldsCoverTheDomainInItsOrder(t *testing.T) {
	for name, shape := range map[string][]int{"section": {4, 6}, "volume": {2, 3, 4}, "network": {5}, "parameters": {3}} {
		s := sites[name]()
		dir, want := saved(t, s.design(1)), s.score(1).Variance[:s.Domain.Len()]
		array := must(npyio.NewReader(strings.NewReader(contents(dir, "variance.npy"))))
		var values []float64
		must(0, array.Read(&values))
		if !slices.Equal(array.Header.Descr.Shape, shape) || !slices.Equal(values, want) {
			t.Errorf("%s: the array is %v of shape %v", name, values, array.Header.Descr.Shape)
		}
		if _, isGrid := s.Domain.(*prior.Grid); !isGrid {
			rows := must(table.Read(filepath.Join(dir, "variance.csv"), table.Options{}))
			if got := must(rows.Numbers(table.Named("variance"))); !slices.Equal(got, want) {
				t.Errorf("%s: the table has %v, not %v", name, got, want)
			}
		}
	}
}

func TestFitIsYAML(t *testing.T) {
	var got struct {
		Prior struct {
			Kernel              string
			Nu, Variance, Angle float64
			Length              []float64
		}
		Noise struct{ Std, Relative float64 }
	}
	must(0, yaml.Unmarshal([]byte(contents(saved(t, section().fit()), "fit.yaml")), &got))
	p := got.Prior
	if p.Kernel != "matern" || p.Nu != 1.5 || p.Variance != 2.5e-7 || p.Angle != 30 || !slices.Equal(p.Length, []float64{20, 8}) || got.Noise.Relative != 0.004 {
		t.Errorf("it reads as %+v", got)
	}
}

func TestSummaryOfAStudyIsTidy(t *testing.T) {
	want := "id,prior.length,status,name,criterion,measurements,cost,gain,A,C,D,E,error,G\n" +
		"a,10,done,best,A,4,1200,,1,0.3333333333333333,-40,7,,4\n" +
		"b,20,done,best,A,4,1200,,2,0.6666666666666666,-30,14,,8\n" +
		"c,40,failed,,,,,,,,,,out of memory,\n"
	if got := contents(saved(t, section().study()), "summary.csv"); got != want {
		t.Errorf("it is\n%s", got)
	}
}

func TestBeforeFallsBackOnThePrior(t *testing.T) {
	s := section()
	const remark = "The first is the assumed variability alone"
	wantPhrases(t, contents(saved(t, s.design(1)), "report.html"), remark)
	r := s.search(1)
	r.Before = s.score(5)
	if strings.Contains(contents(saved(t, must(results.NewDesign(s.Setting, s.problem, r))), "report.html"), remark) {
		t.Error("the report shows the prior, though the fixed sites identify the drift")
	}
}

func TestSaveSparesInputsAndOtherWork(t *testing.T) {
	dir, s := t.TempDir(), parameters()
	for _, name := range []string{"layout.csv", "layout-2.csv", "notes.txt"} {
		must(0, os.WriteFile(filepath.Join(dir, name), []byte("mine"), 0o666))
	}
	s.Inputs = []results.Input{{Path: "a.csv", Location: filepath.Join(dir, ".", "layout.csv")}, {Path: filepath.Join(dir, "layout-2.csv")}}
	d := s.design(1)
	must(results.Save(dir, d))
	for _, name := range []string{"layout.csv", "layout-2.csv", "notes.txt"} {
		if contents(dir, name) != "mine" {
			t.Errorf("%s was overwritten", name)
		}
	}
	wantPhrases(t, contents(dir, "layout-3.csv"), "name,kind")
	wantPhrases(t, contents(dir, "result.json"), "the new one is layout-3.csv")

	report := contents(dir, "report.html")
	wantPhrases(t, report, "the new one is layout-3.csv")
	must(results.Save(dir, s.check()))
	must(results.Save(dir, s.check()))
	if contents(dir, "result-design.json") != string(jsonOf(d)) || contents(dir, "report-design.html") != report || slices.Contains(listing(dir), "result-check.json") {
		t.Errorf("the design was not kept, alone, among %v", listing(dir))
	}
}

func TestNamesStayInTheFolder(t *testing.T) {
	s := awkward()
	layouts := []results.Layout{s.layout(s.Name, 1), s.layout("../../up", inf), s.layout("Twin", inf), s.layout("twin", inf)}
	dir := filepath.Join(t.TempDir(), "out")
	paths := must(results.Save(dir, must(results.NewComparison(s.Setting, layouts))))
	seen := map[string]bool{}
	for _, path := range paths {
		if filepath.Dir(path) != dir || seen[strings.ToLower(path)] {
			t.Errorf("it wrote %q", path)
		}
		seen[strings.ToLower(path)] = true
	}
	if got := listing(filepath.Dir(dir)); len(got) != 1 || len(listing(dir)) != len(paths) {
		t.Errorf("it made %v, holding %v", got, listing(dir))
	}
	if strings.Contains(contents(dir, "report.html"), "<script") {
		t.Error("a name is markup in the report")
	}
}

func TestOneFailureLosesNothingElse(t *testing.T) {
	dir := t.TempDir()
	must(0, os.MkdirAll(filepath.Join(dir, "rank.csv", "in the way"), 0o777))
	paths, err := results.Save(dir, parameters().ranking())
	if err == nil || !strings.Contains(err.Error(), "rank.csv") || len(paths) != 4 {
		t.Errorf("it wrote %v, with the error %v", paths, err)
	}
}

func TestSameBytesAtAnyThreadCount(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one := saved(t, section().design(1))
	runtime.GOMAXPROCS(4)
	four := saved(t, section().design(1))
	for _, name := range listing(one) {
		if contents(one, name) != contents(four, name) {
			t.Errorf("%s differs", name)
		}
	}
}

func BenchmarkSave(b *testing.B) {
	s := section()
	big := newSite("ray", must(prior.NewGrid(nil, []float64{30, 20}, []int{1024, 1024})), wells(0)...)
	for name, r := range map[string]results.Result{
		"design":  s.design(1),
		"matrix":  parameters().design(1),
		"million": must(results.NewComparison(big.Setting, []results.Layout{big.layout("a", 1)})),
	} {
		b.Run(name, func(b *testing.B) {
			for dir := b.TempDir(); b.Loop(); {
				must(results.Save(dir, r))
			}
		})
	}
}

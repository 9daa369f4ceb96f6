package scenarios_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/oed/oed/scenarios"
)

func change(scenario, from, to string) string { return strings.Replace(scenario, from, to, 1) }

// A mistake is an input with the start of the message that refuses it.
type mistake struct {
	scenario string
	files    files
	set      []string
	want     string
}

var surveyed = rayHead + "survey: {file: picks.csv}\n"

var mistakes = map[string]mistake{
	"misspelt key": {scenario: change(rays, "length", "legnth"),
		want: `s.yaml:2: prior: unknown key "legnth"; the nearest known key is "length"`},
	"key of another section": {scenario: rays + "budget: 5\n",
		want: `s.yaml:7: unknown key "budget"; the nearest known key is "target", and "budget" is a key of design`},
	"repeated key": {scenario: rays + "noise: {std: 1}\n",
		want: `s.yaml:7: the key "noise" is given twice, first on line 4`},
	"newer version": {scenario: "flux: 1\nversion: 2\n" + rays,
		want: `s.yaml:2: version: the file is of version 2`},
	"study":           {scenario: "scenario: a.yaml\nvary: {seed: [1, 2]}\n", want: `s.yaml:1: scenario: this file is a study`},
	"not a number":    {scenario: change(rays, "4e-9", ".nan"), want: `s.yaml:2: prior.variance: ".nan" is not a finite number`},
	"infinite mean":   {scenario: change(rays, "5e-4", "inf"), want: `s.yaml:2: prior.mean: "inf" is not a finite number`},
	"comma in a mean": {scenario: rays, set: []string{"prior.mean=0,5"}, want: `--set "prior.mean=0,5": prior.mean: expected a number, found "0,5"; write decimals with a point`},
	"negative length": {scenario: change(rays, "length: 8", "length: [8, -1]"), want: `s.yaml:2: prior.length[1]: must be above 0, not -1`},
	"three lengths":   {scenario: change(rays, "length: 8", "length: [8, 1, 1]"), want: `s.yaml:2: prior.length: `},
	"unknown kernel":  {scenario: change(rays, "matern", "cubic"), want: `s.yaml:2: prior.kernel: expected one of matern, exponential`},
	"nugget without a kernel": {scenario: change(model, "independent", "independent, nugget: 1"),
		want: `s.yaml:2: prior.nugget: does not apply without a spatial kernel`},
	"spacing of experiments": {scenario: model + "design: {min_spacing: 2}\n", want: `s.yaml:4: design.min_spacing: does not apply to the model matrix`},
	"no variance":            {scenario: change(rays, "variance: 4e-9, ", ""), want: `s.yaml:2: prior.variance: missing`},
	"no physics":             {scenario: change(rays, "physics: {model: ray}\n", ""), want: `s.yaml: physics: missing`},
	"no rate":                {scenario: change(flow, ", rate: 1e-3", ""), want: `s.yaml:3: physics.rate: missing`},
	"side of a plane":        {scenario: change(flow, "rate:", "no_flow: [zmin], rate:"), want: `s.yaml:3: physics.no_flow: `},
	"map without data":       {scenario: flow + "layouts: {a: {use: [S1, R1]}}\n", set: []string{"physics.linearize.map=a"}, want: `s.yaml:7: layouts.a: the layout has no measured values`},
	"rays among points":      {scenario: change(rays, "size: [30, 20], cells: [15, 10]", "file: points.csv"), want: `s.yaml:1: domain.file: does not apply to the model ray`},
	"two rank rules":         {scenario: rays + "engine: {tolerance: 0.01, rank: 5}\n", want: `s.yaml:7: engine.rank: conflicts with tolerance`},
	"cells of one axis":      {scenario: change(rays, "[15, 10]", "[15]"), want: `s.yaml:1: domain.cells: needs 2 values`},
	"grid beyond memory": {scenario: change(rays, "[15, 10]", "[1000000, 1000000]"),
		want: `s.yaml:1: domain.cells: a grid of 1000000000000 cells needs about`},

	"no noise":   {scenario: change(rays, "noise: {std: 5e-5}\n", ""), want: `s.yaml: noise: the noise of the candidates would be zero`},
	"zero noise": {scenario: change(rays, "5e-5", "0"), want: `s.yaml:4: noise: the noise of the candidates would be zero`},
	"relative noise of nothing": {scenario: change(change(rays, "std", "relative"), ", mean: 5e-4", ""),
		want: `s.yaml:4: noise.relative: relative noise is zero where prior.mean is 0`},

	"site outside": {scenario: change(rays, "[30, 19]", "[30, 21]"),
		want: `s.yaml:6: receivers[0].line.to: the position [30, 21] is outside the domain, where y runs from 0 to 20`},
	"site outside, in a file": {scenario: rayHead + "receivers: [{file: wells.csv}]\n", files: files{"wells.csv": "x,y\n1,1\n\n31,1\n"},
		want: `wells.csv:4: the position [31, 1] is outside the domain`},
	"site outside, in a survey": {scenario: surveyed, files: files{"picks.csv": "sx,sy,rx,ry\n0,1,30,1\n0,1,30,-1\n"},
		want: `picks.csv:3: the position [30, -1] is outside the domain`},
	"position of three axes": {scenario: rayHead + "sources: [{points: [[0, 1, 2]]}]\n", want: `s.yaml:5: sources[0].points[0]: the domain has 2 axes`},
	"set of two shapes": {scenario: change(rays, "[{line", "[{points: [[0, 1]], line"),
		want: `s.yaml:5: sources[0].points: conflicts with line`},
	"too many sites": {scenario: change(rays, "count: 5", "count: 1e9"), want: `s.yaml:5: sources[0].line.count: 1000000000 sites are too many`},
	"too many pairs": {scenario: change(change(rays, "count: 5", "count: 3000"), "count: 4", "count: 3000"),
		want: `s.yaml:6: receivers: 3000 sources and 3000 receivers make 9000000 pairs`},
	"no pair allowed": {scenario: rays + "pairs: {max_distance: 5}\n", want: `s.yaml:7: pairs: no source and receiver of the candidates`},
	"missing file":    {scenario: rayHead + "sources: [{file: gone.csv}]\n", want: `s.yaml:5: sources[0].file: there is no file gone.csv`},
	"repeated name": {scenario: rayHead + "sources: [{file: w.csv}]\n", files: files{"w.csv": "name,x,y\nA,0,1\na,0,2\n"},
		want: `w.csv:3: the name "a" is taken by the source at w.csv:2`},
	"negative cost": {scenario: rayHead + "sources: [{file: w.csv}]\n", files: files{"w.csv": "x,y,cost\n0,1,-5\n"},
		want: `w.csv:2: cost is -5`},
	"two prices of a borehole": {
		scenario: rayHead + "sources: [{name: B, points: [[0, 1]], setup_cost: 1}]\nreceivers: [{name: B, points: [[0, 5]], setup_cost: 2}]\n",
		want:     `s.yaml:6: receivers[0]: the borehole "B" has the setup costs 1 and 2`},
	"exact pick": {scenario: surveyed, files: files{"picks.csv": "sx,sy,rx,ry,std\n0,1,30,1,1\n0,1,30,2,0\n"},
		want: `picks.csv:3: std is 0`},
	"survey and sets": {scenario: rays + "survey: {file: picks.csv}\n", want: `s.yaml:5: sources: conflicts with survey`},
	"unknown candidate": {scenario: rays + "layouts:\n  a:\n    use:\n      - S1\n      - R44\n",
		want: `s.yaml:11: layouts.a.use[1]: no candidate is named "R44"; the nearest name is "R4"`},
	"unknown base": {scenario: rays + "design: {base: old}\n", want: `s.yaml:7: design.base: there is no layout "old"`},

	"target outside":     {scenario: rays + "target: {box: [[40, 0], [50, 5]]}\n", want: `s.yaml:7: target: the region holds no cell centre`},
	"box of one corner":  {scenario: rays + "target: [{box: [[4, 0]]}]\n", want: `s.yaml:7: target[0].box: a box is two opposite corners`},
	"weightless target":  {scenario: rays + "target: {box: [[0, 0], [9, 9]], weight: 0}\n", want: `s.yaml:7: target: every weight is 0`},
	"polygon of an edge": {scenario: rays + "design:\n  exclude: [{polygon: [[0, 0], [1, 1]]}]\n", want: `s.yaml:8: design.exclude[0].polygon: `},
	"prediction outside": {scenario: rays + "predictions: [{at: [-1, 0]}]\n", want: `s.yaml:7: predictions[0].at: the position [-1, 0] is outside`},
	"row of a ray":       {scenario: rays + "predictions: [{row: a}]\n", want: `s.yaml:7: predictions[0].row: does not apply to the model ray`},

	"more sites than exist": {scenario: rays + "design:\n  sources: 6\n  receivers: 2\n", want: `s.yaml:8: design.sources: `},
	"receivers alone":       {scenario: rayHead + "receivers: [{points: [[0, 1]]}]\ndesign: {receivers: 1}\n", want: `s.yaml: sources: missing`},

	"sources of samples": {scenario: samples + "sources: [{points: [[0, 0]]}]\n", want: `s.yaml:5: sources: does not apply to the model point`},
	"kernel without coordinates": {scenario: change(model, "independent", "exponential, variance: 1, length: 1"),
		want: `s.yaml:2: prior.kernel: exponential needs coordinates`},
	"unknown that the Jacobian lacks": {scenario: model, files: files{"unknowns.csv": "name,std\nk,1\nrain,2\n"},
		want: `jacobian.csv: no column matches 1 of the 2 names in unknowns.csv: "rain"; the columns left over are "RECHARGE"`},
	"column without a prior": {scenario: model, files: files{"unknowns.csv": "name,std\nk,1\n"},
		want: `jacobian.csv: 1 of the columns are not in unknowns.csv: "RECHARGE"`},
	"measurement that the Jacobian lacks": {scenario: model, files: files{"measurements.csv": "name,std\nh3,1\n"},
		want: `jacobian.csv: no row matches 1 of the 1 names in measurements.csv: "h3"`},
	"measurement without noise": {scenario: model, files: files{"measurements.csv": "name,std\nh1,1\nh2,\n"},
		want: `measurements.csv:3: "h2" has no std`},
	"half-fixed experiment": {scenario: model, files: files{"measurements.csv": "name,std,experiment,fixed\nh1,1,a,true\nh2,1,a,false\n"},
		want: `measurements.csv:3: the experiment "a" has rows that are fixed and rows that are not`},
	"unknown row": {scenario: model + "predictions: [{row: forcast}]\n",
		want: `s.yaml:4: predictions[0].row: jacobian.csv has no row "forcast"; the nearest name is "FORECAST"`},
	"indefinite covariance": {scenario: change(model, "kernel: independent", "covariance: c.csv"), files: files{"c.csv": "1,2\n2,1\n"},
		want: `s.yaml:2: prior.covariance: `},

	"override of an unknown key": {scenario: rays, set: []string{"prior.legnth=3"},
		want: `--set "prior.legnth=3": prior: unknown key "legnth"; the nearest known key is "length"`},
	"override without a value": {scenario: rays, set: []string{"seed"}, want: `--set "seed": an override has the form key.path=value`},
	"override past a list":     {scenario: rays, set: []string{"sources.2.cost=1"}, want: `--set "sources.2.cost=1": sources.2.cost: "2" is no index of a list of 1`},
	"override that a search refuses": {scenario: rays + "design: {sources: 2, receivers: 2}\n", set: []string{"design.receivers=9"},
		want: `--set "design.receivers=9": design.receivers: `},
}

func TestMistakes(t *testing.T) {
	for name, m := range mistakes {
		t.Run(name, func(t *testing.T) {
			write(t, m.scenario, m.files)
			s, err := scenarios.Load("s.yaml", scenarios.Options{Set: m.set})
			if err == nil {
				_, err = s.Review(t.Context())
			}
			if _, ok := errors.AsType[*scenarios.Error](err); !ok || !strings.HasPrefix(err.Error(), m.want) {
				t.Errorf("got  %v\nwant %s…", err, m.want)
			}
		})
	}
}

func TestWarnings(t *testing.T) {
	for want, m := range map[string]mistake{
		"a target does not change criterion D": {scenario: rays + "target: {box: [[0, 0], [9, 9]]}\ndesign: {criterion: D}\n"},
		"coarser than the correlation length along y": {scenario: rays,
			set: []string{"prior.length=[1, 8]", "prior.angle=90"}},
		"look like degrees":           {scenario: samples, files: files{"points.csv": "lon,lat\n5.72,50.96\n5.76,50.99\n"}},
		"repeated sites":              {scenario: rays, set: []string{"sources.1={points: [[0, 2]]}"}},
		"far above the signal":        {scenario: rays, set: []string{"noise.std=0.05"}},
		"far below the signal":        {scenario: rays, set: []string{"noise.std=5e-8"}},
		"would often be negative":     {scenario: rays, set: []string{"prior.variance=6e-5", "noise.std=1e-2"}},
		"far outside the domain":      {scenario: samples + "receivers: [{points: [[5000, 0]]}]\n"},
		"noise has no effect":         {scenario: model + "noise: {std: 1}\n"},
		"starts has no effect":        {scenario: rays + "design: {optimizer: greedy, starts: 4}\n"},
		"holds none of the":           {scenario: rays + "design: {exclude: {box: [[5, 5], [9, 9]]}}\n"},
		`are left out: "FORECAST"`:    {scenario: model},
		"no measurement on its own":   {scenario: rays + "layouts: {a: {use: [S1]}}\n"},
		"at one position":             {scenario: surveyed, files: files{"picks.csv": "sx,sy,rx,ry\n0,1,30,1\n0,1,0,1\n"}},
		"pairs leaves out 1 of its 2": {scenario: surveyed + "pairs: {max_angle: 0}\n", files: files{"picks.csv": "sx,sy,rx,ry\n0,1,30,1\n0,1,30,2\n"}},
	} {
		t.Run(want, func(t *testing.T) {
			if got := warningsOf(t, load(t, m.scenario, m.files, m.set...)); !strings.Contains(got, want) {
				t.Errorf("the warnings are %q", got)
			}
		})
	}
	equal(t, "warnings of a sound scenario", warningsOf(t, load(t, rays, nil)), "")
}

func TestIdleKeysChangeNothing(t *testing.T) {
	for _, c := range []struct{ scenario, set string }{
		{change(change(rays, "matern", "gaussian"), "nu: 1.5, ", ""), "prior.nu=2.5"},
		{rays, "physics.rate=1"},
		{rays, "physics.linearize={samples: 4}"},
		{rays, "physics.jacobian=gone.npy"},
		{rays, "design.experiments=2"},
		{samples, "pairs={max_angle: 45}"},
		{samples, "design.sources=0"},
		{samples, "sources=[]"},
		{model, "prior.length=5"},
		{model, "prior.nugget=0"},
		{model, "design.min_spacing=0"},
		{model, "design.exclude=[]"},
	} {
		t.Run(c.set, func(t *testing.T) {
			with := load(t, c.scenario, nil, c.set).Summary()
			equal(t, "hash", with.Hash, load(t, c.scenario, nil).Summary().Hash)
			key, _, _ := strings.Cut(c.set, "=")
			if !strings.HasPrefix(strings.Join(with.Warnings, "\n"), key+" has no effect") {
				t.Errorf("the warnings are %q", with.Warnings)
			}
		})
	}
}

func TestLayoutsInAnyLetterCase(t *testing.T) {
	write(t, rays+"layouts: {Plan: {use: [S1, R1]}, ab: {use: [S1]}, AB: {use: [S2]}}\n", nil)
	for name, found := range map[string]bool{"plan": true, "ALL": true, "AB": true, "Ab": false} {
		_, err := scenarios.Load("s.yaml", scenarios.Options{Layouts: []string{name}})
		equal(t, name, err == nil, found)
	}
}

func TestShortFormsMeanTheSame(t *testing.T) {
	for short, long := range map[string]string{
		"prior.mean='1e-3'":        "prior.mean=0.001",
		"domain.origin=0":          "domain.origin=[0, 0]",
		"predictions={at: [3, 3]}": "predictions=[{at: [3, 3]}]",
	} {
		equal(t, short, load(t, rays, nil, short).Summary().Hash, load(t, rays, nil, long).Summary().Hash)
	}
}

func warningsOf(t *testing.T, s *scenarios.Scenario) string {
	t.Helper()
	review, err := s.Review(t.Context())
	must(t, err)
	return strings.Join(append(s.Summary().Warnings, review.Warnings...), "\n")
}

// FuzzLoad holds Load to its promise: a scenario, or an Error.
func FuzzLoad(f *testing.F) {
	for _, scenario := range []string{rays, flow, samples, model} {
		f.Add(scenario, "seed=2", "name,kind,x,y,value\na,receiver,1,2,3\n")
	}
	for _, m := range mistakes {
		f.Add(m.scenario, strings.Join(m.set, ""), m.files["w.csv"]+m.files["picks.csv"])
	}
	f.Fuzz(func(t *testing.T, scenario, override, table string) {
		if strings.ContainsAny(scenario+override, `/\`) {
			t.Skip("a path could leave the test's folder")
		}
		write(t, scenario, files{"w.csv": table, "picks.csv": table})
		s, err := scenarios.Load("s.yaml", scenarios.Options{Set: strings.Fields(override)})
		if err == nil {
			err = s.CheckSearch()
		}
		if _, ok := errors.AsType[*scenarios.Error](err); err != nil && !ok {
			t.Errorf("%v is no Error", err)
		}
	})
}

package scenarios_test

import (
	"testing"

	"github.com/oed/oed/design"
	"github.com/oed/oed/prior"
	"github.com/oed/oed/scenarios"
)

func TestSiteSets(t *testing.T) {
	pool := candidatesOf(t, load(t, rayHead+`
sources:
  - {name: BH1, line: {from: [0, 2], to: [0, 18], count: 3}, cost: 200, setup_cost: 5000}
  - points: [[1, 1]]
receivers:
  - grid: {from: [10, 5], to: [20, 15], count: [2, 2]}
  - {file: wells.csv, cost: 9}
  - {name: BH1, points: [[0, 4]]}
`, files{"wells.csv": "Name;Easting;Northing;cost;fixed;owner\nold;30;1,5;;yes;x\n;30;3;4;no;y\n"})).Pool
	equal(t, "items", names(pool), "BH1-1 BH1-2 BH1-3 S1 R1 R2 R3 R4 old* R5 BH1-1")
	equal(t, "measurements", len(pool.Needs), 4*7)
	items := pool.Items
	equal(t, "middle of the line", items[1].At, prior.Point{0, 10})
	equal(t, "second of the grid", items[5].At, prior.Point{20, 5})
	equal(t, "first of the file", items[8].At, prior.Point{30, 1.5})
	equal(t, "costs", [4]float64{items[0].Cost, items[3].Cost, items[8].Cost, items[9].Cost}, [4]float64{200, 0, 9, 4})
	equal(t, "borehole", *items[0].Borehole, design.Borehole{Name: "BH1", SetupCost: 5000})
	equal(t, "borehole of the receiver", items[10].Borehole, items[0].Borehole)
	equal(t, "borehole of a plain site", items[3].Borehole, nil)
}

const withLayouts = rayHead + `
sources: [{points: [[0, 2], [0, 8]]}]
receivers: [{points: [[30, 2], [30, 8]]}, {name: old, points: [[30, 19]], fixed: true}]
layouts:
  subset: {use: [s2, R1]}
  own: {sources: [{points: [[0, 8]]}], receivers: [{points: [[15, 0]]}]}
  deep: {sources: [{points: [[0, 20]]}]}
  field: {survey: {file: picks.csv}}
`

var picks = files{"picks.csv": "sx,sy,rx,ry,t,err\n0,2,30,2,1,0.1\n0,2,30,2,2,0.2\n0,5,30,5,3,0.3\n"}

func TestLayouts(t *testing.T) {
	s := load(t, withLayouts, picks)
	for layout, want := range map[string]string{
		"subset": "S2>R1 S2>old-1",
		"own":    "S1>R1",
		"deep":   "",
		"field":  "S1>R1 S1>R1 S2>R2",
		"fixed":  "",
		"all":    "S1>R1 S1>R2 S1>old-1 S2>R1 S2>R2 S2>old-1",
	} {
		equal(t, layout, pairs(layoutOf(t, s, layout).Pool), want)
	}
	equal(t, "one covariance", layoutOf(t, s, "own").Prior.Covariance, layoutOf(t, s, "field").Prior.Covariance)
	data, err := s.Data(t.Context(), "field")
	must(t, err)
	nearAll(t, "values", data.Values, []float64{1, 2, 3})
	nearAll(t, "own noise", data.Problem.Pool.NoiseStd, []float64{0.1, 0.2, 0.3})
}

func TestBases(t *testing.T) {
	s := load(t, withLayouts, picks)
	pool := candidatesOf(t, s, "own").Pool
	equal(t, "a base site is the candidate at its place", names(pool), "S1 S2* R1 R2 old-1* own/R1*")
	equal(t, "cross pairs", len(pool.Needs), 2*4)

	pool = candidatesOf(t, s, "field").Pool
	equal(t, "items beside a survey", names(pool), "S1* S2 R1* R2 old-1* field/S2* field/R2*")
	equal(t, "a survey keeps its pairs, and new sites pair with all", pairs(pool),
		"S1>R1 S1>R1 field/S2>field/R2 S1>R2 S1>old-1 S2>R1 S2>R2 S2>old-1 S2>field/R2 field/S2>R2")

	union, err := s.Union(t.Context(), []string{"subset"}, "deep")
	must(t, err)
	equal(t, "items of a union", names(union.Pool), "old-1* S2* R1* S1")
	equal(t, "pairs of a union", pairs(union.Pool), "S2>old-1 S2>R1 S1>old-1 S1>R1")

	union, err = s.Union(t.Context(), []string{"field"}, "deep")
	must(t, err)
	equal(t, "a campaign pairs with a survey's sites", len(union.Pool.Needs), 3+3)

	fromKey := load(t, withLayouts, picks, "design.base=own")
	equal(t, "design.base", names(candidatesOf(t, fromKey).Pool), "S1 S2* R1 R2 old-1* own/R1*")
}

func TestSurveyAsCandidates(t *testing.T) {
	extra := files{"picks.csv": picks["picks.csv"], "layout.csv": "name,kind,x,y\nS1,source,0,2\nR1,receiver,30,2\nR2,receiver,30,5\n"}
	s := load(t, surveyed+"layouts: {chosen: {file: layout.csv}, again: {survey: {file: picks.csv}}}\n", extra, "survey.source_cost=3")
	pool := candidatesOf(t, s).Pool
	equal(t, "only its own pairs", pairs(pool), "S1>R1 S1>R1 S2>R2")
	equal(t, "cost", pool.Items[0].Cost, 3)
	equal(t, "a written layout keeps to them", pairs(layoutOf(t, s, "chosen").Pool), "S1>R1 S1>R1")
	equal(t, "a base is not counted twice", len(candidatesOf(t, s, "again").Pool.Needs), 3)
}

func TestCampaignsChain(t *testing.T) {
	written := files{"out/layout.csv": `name,kind,x,y,cost,fixed,borehole
B-2,source,0,7.333333333,5,false,B
R3,receiver,30,13,0,false,
R1,receiver,12,0,0,false,
`}
	const sources, receivers = "{name: B, line: {from: [0, 2], to: [0, 18], count: 4}, setup_cost: 100}", "{line: {from: [30, 1], to: [30, 19], count: 4}}"
	const installed = "{file: out/layout.csv, fixed: true}"
	for order, want := range map[string]string{
		"sources: [" + sources + ", " + installed + "]\nreceivers: [" + receivers + ", " + installed + "]\n": "B-1 B-2* B-3 B-4 R2 R4 R3* R6 R1*",
		"sources: [" + installed + ", " + sources + "]\nreceivers: [" + installed + ", " + receivers + "]\n": "B-1 B-2* B-3 B-4 R1* R2 R4 R3* R6",
	} {
		pool := candidatesOf(t, load(t, rayHead+order, written)).Pool
		equal(t, "items", names(pool), want)
		equal(t, "the borehole is drilled", pool.Items[1].Borehole, pool.Items[0].Borehole)
	}

	write(t, rays, written)
	s, err := scenarios.Load("s.yaml", scenarios.Options{Layouts: []string{"out/layout.csv"}})
	must(t, err)
	equal(t, "as a layout", pairs(layoutOf(t, s, "out/layout.csv").Pool), "B-2>R3 B-2>R1")
	if _, err = scenarios.Load("s.yaml", scenarios.Options{Layouts: []string{"out/other.csv"}}); err == nil {
		t.Error("a layout that is neither a name nor a file was accepted")
	}
}

func TestPairsAndNoise(t *testing.T) {
	s := load(t, rayHead+`
sources: [{points: [[0, 0]]}]
receivers: [{points: [[0, 0], [3, 0], [12, 5], [5, 12], [30, 0]]}]
pairs: {min_distance: 4, max_distance: 20, max_angle: 45}
`, nil, "noise={std: 5e-5, relative: 0.01}")
	pool := candidatesOf(t, s).Pool
	equal(t, "pairs", pairs(pool), "S1>R3")
	const relative = 0.01 * 13 * 5e-4
	near(t, "noise", pool.NoiseStd[0]*pool.NoiseStd[0], 5e-5*5e-5+relative*relative, 1e-12)
}

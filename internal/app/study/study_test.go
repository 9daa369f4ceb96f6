package study

import (
	"context"
	"encoding/json"
	"errors"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/oed/oed/internal/app/run"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/progress"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/results"
	"github.com/oed/oed/scenarios"
)

const four = "vary: {prior.length: [2, 20], design.criterion: [A, D]}"

func (s site) load(set ...string) *scenarios.Scenario {
	s.Helper()
	loaded, err := scenarios.Load(filepath.Join(s.dir, "site.yaml"), scenarios.Options{Set: set})
	if err != nil {
		s.Fatal(err)
	}
	return loaded
}

func assignments(r results.Run) (set []string) {
	for key, value := range r.Set {
		set = append(set, key+"="+string(value))
	}
	return set
}

func TestEachRunEqualsTheCommandOnItsOwn(t *testing.T) {
	s, ctx := newSite(t), t.Context()
	for body, alone := range map[string]func(*scenarios.Scenario) (results.Result, error){
		"":                                func(s *scenarios.Scenario) (results.Result, error) { return run.Design(ctx, s) },
		"base: low":                       func(s *scenarios.Scenario) (results.Result, error) { return run.Design(ctx, s, "low") },
		"command: compare\nlayouts: high": func(s *scenarios.Scenario) (results.Result, error) { return run.Compare(ctx, s, "high") },
		"command: rank\nbase: low\nrank: remove": func(s *scenarios.Scenario) (results.Result, error) {
			return run.Rank(ctx, s, run.RankOptions{Base: []string{"low"}, Remove: true})
		},
	} {
		for _, r := range s.run(body + "\n" + four).Runs {
			want, err := alone(s.load(assignments(r)...))
			if err != nil {
				t.Fatal(err)
			}
			if got, want := asJSON(t, r.Result), asJSON(t, want); got != want {
				t.Errorf("%q with %s: got %s\nwant %s", body, assignments(r), got, want)
			}
		}
	}
}

func TestOnlyWhatIsMissingOrChangedIsDone(t *testing.T) {
	s := newSite(t)
	first := asJSON(t, s.run(four))
	runs, trials := s.stored(runsFolder), s.stored(trialsFolder)
	if again := asJSON(t, s.run(four)); again != first || rewritten(runs, s.stored(runsFolder))+rewritten(trials, s.stored(trialsFolder)) > 0 {
		t.Error("the same study was computed again, or came out otherwise")
	}
	s.write("site.yaml", "# a comment changes nothing\n"+scenario)
	for body, want := range map[string]int{
		"vary: {design.criterion: [D, A], prior.length: [20.0, 2]}": 0,
		"set: {prior.length: 2}\nruns: [{}, {seed: 1}]":             0,
		"vary: {prior.length: [2, 20, 7, 7]}":                       1,
		"command: rank\n" + four:                                    4,
	} {
		if got := s.pending(body); got != want {
			t.Errorf("%s: %d runs to do, want %d", body, got, want)
		}
	}
	s.write("wells.csv", wells+"25,0\n")
	if got := s.pending(four); got != 4 {
		t.Errorf("%d runs to do after a file has changed", got)
	}
}

func TestADamagedFileIsRedone(t *testing.T) {
	s := newSite(t)
	want := s.run(four)
	path, other := s.plan(four).store.path(runsFolder, want.Runs[0].ID), s.plan(four).store.path(runsFolder, want.Runs[1].ID)
	whole := testfile.Read(t, path)
	for _, damaged := range []string{
		"", "null", whole[:len(whole)/2], testfile.Read(t, other),
		strings.Replace(whole, `"measurements":4`, `"measurements":5`, 1), strings.Replace(whole, `"format":1`, `"format":7`, 1),
	} {
		testfile.WriteIn(t, "", path, damaged)
		for trial := range s.stored(trialsFolder) {
			testfile.WriteIn(t, "", trial, damaged)
		}
		before := s.stored(runsFolder)
		if asJSON(t, s.run(four)) != asJSON(t, want) || rewritten(before, s.stored(runsFolder)) != 1 {
			t.Errorf("%.40q was not redone, and it alone", damaged)
		}
	}
}

func TestTheFirstFormatStillOpens(t *testing.T) {
	r, err := store{filepath.Join("testdata", "format1")}.record(job{ID: "589e77c5358db814d24e"})
	if err != nil || r.Run.Status != results.Done || r.Peers == "" || !r.outdated() {
		t.Fatalf("got %+v, %v", r, err)
	}
	if best := r.Run.Result.(*results.Design).Best; len(best.Sources) != 2 || !(best.Criteria.A > 0) {
		t.Errorf("got %+v", best)
	}
}

func TestALaterFormatIsNotOverwritten(t *testing.T) {
	s := newSite(t)
	later := envelope{Format: format + 1, ID: s.run(four).Runs[0].ID, Content: json.RawMessage("{}")}
	later.SHA256 = later.checksum()
	data, _ := json.Marshal(later)
	p := s.plan(four)
	testfile.WriteIn(t, "", p.store.path(runsFolder, later.ID), string(data))
	_, err := p.Run(t.Context(), t.Logf)
	testfile.WantFault(t, err, "a later version of oed")
}

func TestAFailedRunStopsNoOther(t *testing.T) {
	s := newSite(t)
	const body = "vary: {prior.drift: [constant, quadratic, linear]}" // 4 rays cannot fix 6 coefficients
	summary, err := s.plan(body).Run(t.Context(), t.Logf)
	if err == nil || fault.Is(err) || !strings.Contains(err.Error(), `1 of 3 runs failed; the first (prior.drift="quadratic")`) {
		t.Fatalf("got %v", err)
	}
	runs := summary.(*results.Study).Runs
	if tally(runs) != (Tally{Done: 2, Failed: 1}) || !strings.Contains(runs[1].Error, "drift") || s.pending(body) != 1 {
		t.Errorf("got %+v", runs)
	}
}

func TestTheRunsWarningsReachTheSummary(t *testing.T) {
	warnings := newSite(t).run("vary: {design.criterion: [A, D], noise.std: [1, 2]}").Warnings
	if len(warnings) != 1 || !strings.HasPrefix(warnings[0], "in 2 of 4 runs: ") || !strings.Contains(warnings[0], "target") {
		t.Errorf("got %q", warnings)
	}
}

func TestInputsThatChangeMeanwhileAreNotStoredAsTheOldOnes(t *testing.T) {
	s := newSite(t)
	p := s.plan(four)
	s.write("wells.csv", wells+"25,0\n")
	if _, err := p.Run(t.Context(), t.Logf); err == nil || !strings.Contains(err.Error(), "has changed") {
		t.Errorf("got %v", err)
	}
	s.write("wells.csv", wells)
	if got := s.pending(four); got != 4 {
		t.Errorf("%d runs to do", got)
	}
}

func TestAnInterruptionKeepsWhatIsDone(t *testing.T) {
	s := newSite(t)
	const body = "vary: {design.criterion: [A, C, D]}"
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	summary, err := s.plan(body).Run(progress.With(ctx, func(stage string, done, _ int) {
		if stage != "runs" {
			t.Errorf("a second bar, for %s", stage)
		}
		if done == 1 {
			cancel()
		}
	}), t.Logf)
	if !errors.Is(err, context.Canceled) || tally(summary.(*results.Study).Runs) != (Tally{Done: 1, Missing: 2}) || s.pending(body) != 2 {
		t.Errorf("got %+v, %v", summary, err)
	}
}

func TestOnlyOldTemporaryFilesAreSwept(t *testing.T) {
	s := newSite(t)
	s.run(four)
	for name, age := range map[string]time.Duration{".oed-old.tmp": 2 * abandoned, ".oed-new.tmp": 0, "notes.tmp": 2 * abandoned} {
		path := s.write(filepath.Join("out", runsFolder, name), "")
		if err := os.Chtimes(path, time.Time{}, time.Now().Add(-age)); err != nil {
			t.Fatal(err)
		}
		s.plan(four).store.sweep()
		if _, err := os.Stat(path); (err != nil) != (name == ".oed-old.tmp") {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func TestPoolsTakeTurnsWhenMemoryIsShort(t *testing.T) {
	p := newSite(t).plan("vary: {prior.length: [2, 4, 8, 16]}")
	first, _ := p.study.recipe.reload(p.jobs[0])
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(4))
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(int64(2 * need(t.Context(), first))))
	var active atomic.Int32
	err := eachPool(t.Context(), p.study.recipe, byPool(p.jobs), func(turn turn) error {
		defer active.Add(-int32(turn.workers))
		if active.Add(int32(turn.workers)) > 1 {
			return errors.New("two runs at once")
		}
		time.Sleep(10 * time.Millisecond) // lets another start, if any would
		return turn.err
	})
	if err != nil {
		t.Error(err)
	}
}

// Every design is scored here as a layout, by the command compare.
func TestTheRobustDesignHasTheLeastWorstLoss(t *testing.T) {
	s := newSite(t)
	summary := s.run("vary: {design.receivers: [2, 3], prior.length: [1, [30, 2], [2, 30], 40]}")
	if len(summary.Robustness) != 2 {
		t.Fatalf("got %d groups, want one for each count", len(summary.Robustness))
	}
	for g, group := range [][]results.Run{summary.Runs[:4], summary.Runs[4:]} {
		worst, least := map[string]float64{}, math.Inf(1)
		for _, under := range group {
			for _, r := range group {
				worst[r.ID] = max(worst[r.ID], s.criterionA(r, under)/s.criterionA(under, under)-1)
			}
		}
		for _, regret := range summary.Robustness[g].Designs {
			least = min(least, worst[regret.ID])
			if math.Abs(float64(regret.WorstLoss)-worst[regret.ID]) > 1e-9 {
				t.Errorf("run %s: worst loss %v, want %v", regret.ID, regret.WorstLoss, worst[regret.ID])
			}
		}
		if best := summary.Robustness[g].Best; len(summary.Robustness[g].Designs) != 4 || worst[best] != least || least == 0 {
			t.Errorf("%s is named among %v", best, worst)
		}
	}
}

func (s site) criterionA(r, under results.Run) float64 {
	var names []string
	best := r.Result.(*results.Design).Best
	for _, site := range append(best.Sources, best.Receivers...) {
		names = append(names, site.Name)
	}
	layout := "layouts.tried={use: [" + strings.Join(names, ", ") + "]}"
	compared, err := run.Compare(s.Context(), s.load(append(assignments(under), layout)...), "tried")
	if err != nil {
		s.Fatal(err)
	}
	return float64(compared.(*results.Comparison).Layouts[0].Criteria.A)
}

func TestOnlyRunsWithTheSameSitesAndBudgetAreCompared(t *testing.T) {
	s := newSite(t)
	for body, want := range map[string]int{
		"vary: {design.budget: [3, 4]}":                                 0,
		"vary: {sources.0.line.count: [5, 6]}":                          0,
		"vary: {design.exclude: [null, [{box: [[0, 0], [1, 1]]}]]}":     0,
		"robustness: false\nvary: {noise.std: [1, 2]}":                  0,
		"vary: {design.budget: [3, 4], design.criterion: [A, C, D]}":    2,
		"runs: [{noise.std: 1}, {noise.std: 1.0}, {prior.drift: none}]": 1,
	} {
		if got := s.run(body).Robustness; len(got) != want {
			t.Errorf("%s: got %+v", body, got)
		}
	}
}

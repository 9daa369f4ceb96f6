package study

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/results"
)

const scenario = `
domain: {size: [30, 20], cells: [9, 6]}
prior: {kernel: matern, nu: 1.5, variance: 1, length: [12, 5]}
physics: {model: ray}
noise: {std: 0.5}
target: {box: [[8, 6], [26, 17]]}
sources: [{line: {from: [0, 0.7], to: [0, 19.1], count: 5}}]
receivers: [{file: wells.csv}]
layouts:
  high: {use: [S1, R1, R2]}
  low: {use: [S5, R3, R4]}
design: {sources: 2, receivers: 2}
`

const wells = "x,y\n30,1\n30,7\n30,13\n30,19\n10,0\n20,0\n"

// A site is a folder with the scenario, in which studies are written and run.
type site struct {
	*testing.T
	dir string
}

func newSite(t *testing.T) site {
	s := site{t, t.TempDir()}
	s.write("site.yaml", scenario)
	s.write("wells.csv", wells)
	return s
}

func (s site) write(name, content string) string { return testfile.WriteIn(s, s.dir, name, content) }

func (s site) tryPlan(body string, overrides ...string) (*Plan, error) {
	study, err := Read(s.write("study.yaml", "scenario: site.yaml\n"+body), overrides)
	if err != nil {
		return nil, err
	}
	return study.Plan(s.Context(), filepath.Join(s.dir, "out"))
}

func (s site) plan(body string, overrides ...string) *Plan {
	s.Helper()
	p, err := s.tryPlan(body, overrides...)
	if err != nil {
		s.Fatal(err)
	}
	return p
}

func (s site) run(body string) *results.Study {
	s.Helper()
	summary, err := s.plan(body).Run(s.Context(), s.Logf)
	if err != nil {
		s.Fatal(err)
	}
	return summary.(*results.Study)
}

func (s site) pending(body string) int {
	s.Helper()
	jobs, err := s.plan(body).pending(s.Context())
	if err != nil {
		s.Fatal(err)
	}
	return len(jobs)
}

// stored returns the files of a folder of the store. A file that is written again
// is not the same file.
func (s site) stored(folder string) map[string]os.FileInfo {
	files := map[string]os.FileInfo{}
	paths, _ := filepath.Glob(filepath.Join(s.dir, "out", folder, "*"))
	for _, path := range paths {
		files[path], _ = os.Stat(path)
	}
	return files
}

// rewritten counts the files that are not the ones they were.
func rewritten(before, after map[string]os.FileInfo) int {
	count := 0
	for path, info := range after {
		if old := before[path]; old == nil || !os.SameFile(old, info) || !old.ModTime().Equal(info.ModTime()) {
			count++
		}
	}
	return count
}

func asJSON(t *testing.T, r results.Result) string {
	t.Helper()
	var out bytes.Buffer
	if err := results.WriteJSON(&out, r); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

//go:build unix

package main

import (
	"bytes"
	"encoding/json"
	"math/rand/v2"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/oed/oed/internal/sys/testfile"
)

const studyScenario = `
domain: {size: [30, 20], cells: [9, 6]}
prior: {kernel: exponential, variance: 1, length: 10}
physics: {model: ray}
noise: {std: 0.5}
sources: [{line: {from: [0, 0.7], to: [0, 19.1], count: 5}}]
receivers: [{line: {from: [30, 1.3], to: [30, 19.4], count: 6}}]
design: {sources: 2, receivers: 2}
`

// awkward is in the names of a study's folder, its files and its sites. A shell
// that took it for code would fail, or make the file "ran".
const awkward = "it's \"a\" $(touch ran) `touch ran` %j; x"

const studyRuns = 12

// A studySite is a folder with a study of studyRuns runs.
type studySite struct {
	*testing.T
	dir, file string
}

func newStudySite(t *testing.T) studySite {
	s := studySite{t, filepath.Join(t.TempDir(), awkward), awkward + ".yaml"}
	if err := os.Mkdir(s.dir, 0o700); err != nil {
		t.Fatal(err)
	}
	quoted := func(text string) string { return "'" + strings.ReplaceAll(text, "'", "''") + "'" }
	testfile.WriteIn(t, s.dir, "site "+s.file, studyScenario)
	testfile.WriteIn(t, s.dir, s.file, "scenario: "+quoted("site "+s.file)+"\nset: {sources.0.name: "+quoted(awkward)+"}\n"+
		"vary: {prior.length: [3, 10, 30], design.receivers: [2, 3], design.criterion: [A, D]}")
	return s
}

func (s studySite) command(out string, flags ...string) *exec.Cmd {
	cmd := exec.Command("oed", append([]string{"study", s.file, "--out", out}, flags...)...)
	cmd.Dir = s.dir
	return cmd
}

// finish runs a command, which must exit with the given status.
func (s studySite) finish(cmd *exec.Cmd, status int) (stdout, stderr string) {
	s.Helper()
	var out, errs bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &errs
	if err := cmd.Run(); cmd.ProcessState.ExitCode() != status {
		s.Fatalf("%q: %v, want status %d\n%s", cmd.Args, err, status, &errs)
	}
	return out.String(), errs.String()
}

func (s studySite) run(status int, out string, flags ...string) string {
	s.Helper()
	stdout, _ := s.finish(s.command(out, flags...), status)
	return stdout
}

type studyStatus struct {
	Done, Failed, Missing int
	Slurm                 struct {
		Jobs             []string
		Waiting, Running int
	}
}

func (s studySite) status(out string) (status studyStatus) {
	s.Helper()
	if err := json.Unmarshal([]byte(s.run(0, out, "--status", "--json")), &status); err != nil {
		s.Fatal(err)
	}
	return status
}

// stored returns when each finished run was written.
func (s studySite) stored(out string) map[string]time.Time {
	times := map[string]time.Time{}
	entries, _ := os.ReadDir(filepath.Join(s.dir, out, "runs"))
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil && filepath.Ext(entry.Name()) == ".json" {
			times[entry.Name()] = info.ModTime()
		}
	}
	return times
}

func (s studySite) wantKept(out string, before map[string]time.Time) {
	s.Helper()
	after := s.stored(out)
	for name, written := range before {
		if !after[name].Equal(written) {
			s.Errorf("the finished run %s was lost or redone", name)
		}
	}
}

// wantUndisturbed compares a summary with that of a plain local run.
func (s studySite) wantUndisturbed(summary string) {
	s.Helper()
	if want := s.run(0, "undisturbed", "--json"); summary != want {
		s.Errorf("the summary is\n%.2000s\nand undisturbed it is\n%.2000s", summary, want)
	}
	if _, err := os.Stat(filepath.Join(s.dir, "ran")); err == nil {
		s.Error("a name was run as a command")
	}
}

func TestStudySurvivesBeingKilled(t *testing.T) {
	s, random := newStudySite(t), rand.New(rand.NewPCG(1, 2))
	// Each kill comes at a random moment after some progress, at any machine's speed.
	for done := 0; done < studyRuns; done = len(s.stored("out")) {
		before, cmd := s.stored("out"), s.command("out")
		if err := cmd.Start(); err != nil {
			t.Fatal(err)
		}
		ended := make(chan error, 1)
		go func() { ended <- cmd.Wait() }()
		for len(s.stored("out")) == done && len(ended) == 0 {
			time.Sleep(200 * time.Microsecond)
		}
		time.Sleep(time.Duration(random.IntN(5000)) * time.Microsecond)
		_ = cmd.Process.Kill() // it may have ended by itself
		if err := <-ended; cmd.ProcessState.ExitCode() > 0 {
			t.Fatal(err)
		}
		s.wantKept("out", before)
	}
	before := s.stored("out")
	s.wantUndisturbed(s.run(0, "out", "--json"))
	s.wantKept("out", before)
}

func TestStudyInTwoProcessesOnOneFolder(t *testing.T) {
	s := newStudySite(t)
	other := s.command("out", "--threads", "1")
	if err := other.Start(); err != nil {
		t.Fatal(err)
	}
	summary := s.run(0, "out", "--json")
	if err := other.Wait(); err != nil {
		t.Fatal(err)
	}
	s.wantUndisturbed(summary)
	if saved := testfile.Read(t, filepath.Join(s.dir, "out", "result.json")); saved != summary || s.status("out").Done != studyRuns {
		t.Error("the folder does not hold the summary and all the runs")
	}
}

// A limit on the size of files stands in for a full disk: writes fail midway.
func TestStudyThatCannotWriteHarmsNothing(t *testing.T) {
	s := newStudySite(t)
	summary := s.run(0, "out", "--json")
	before := s.stored("out")
	for _, flags := range [][]string{{"--seed", "2"}, {"--collect"}} {
		cmd := exec.Command("sh", append([]string{"-c", `ulimit -f 1 && exec "$@"`, "sh"}, s.command("out", flags...).Args...)...)
		cmd.Dir = s.dir
		if _, stderr := s.finish(cmd, exitFailed); !strings.Contains(stderr, "cannot write out/") {
			t.Errorf("the error is %q", stderr)
		}
	}
	s.wantKept("out", before)
	entries, _ := os.ReadDir(filepath.Join(s.dir, "out", "runs"))
	if len(entries) != studyRuns || testfile.Read(t, filepath.Join(s.dir, "out", "result.json")) != summary {
		t.Errorf("the folder has changed, and holds %v", entries)
	}
}

// TestStudyScript does Slurm's part by hand.
func TestStudyScript(t *testing.T) {
	s, programs := newStudySite(t), t.TempDir()
	for name, body := range map[string]string{"scontrol": "echo MaxArraySize = 3", "squeue": ""} {
		if err := os.Chmod(testfile.WriteIn(t, programs, name, "#!/bin/sh\n"+body), 0o700); err != nil {
			t.Fatal(err)
		}
	}
	t.Setenv("PATH", programs+string(os.PathListSeparator)+os.Getenv("PATH"))
	runTasks := func(array string, indices ...string) {
		script := s.run(0, awkward, "--slurm", "--print-script", "--mem", "1G")
		if !strings.Contains(script, "#SBATCH --array="+array+"\n") {
			t.Fatalf("want the array %s in\n%s", array, script)
		}
		for _, index := range indices {
			task := exec.Command("sh", "-c", script)
			task.Env = append(os.Environ(), "SLURM_ARRAY_TASK_ID="+index)
			s.finish(task, 0)
		}
	}
	runTasks("0-2", "0", "2")
	if status := s.status(awkward); status.Done != 8 || status.Missing != 4 {
		t.Errorf("after two tasks of three: %+v", status)
	}
	before := s.stored(awkward)
	runTasks("0-2", "0", "1", "2")
	s.wantUndisturbed(s.run(0, awkward, "--collect", "--json"))
	s.wantKept(awkward, before)
}

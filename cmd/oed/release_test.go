package main

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats/scalar"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/results"
)

// release holds inputs, and what the released program made of them. They stand
// for users' files: when a test here fails, mend the program.
const release = "testdata/release"

// eachReleased runs a test for each folder under written, with the command that wrote it.
func eachReleased(t *testing.T, test func(t *testing.T, stored string, args []string)) {
	t.Parallel()
	for line := range strings.Lines(testfile.Read(t, filepath.Join(release, "commands.txt"))) {
		words := strings.Fields(line)
		t.Run(words[0], func(t *testing.T) {
			t.Parallel()
			test(t, filepath.Join(release, "written", words[0]), words[1:])
		})
	}
}

func readJSON(t *testing.T, path string) (document any) {
	t.Helper()
	if err := json.Unmarshal([]byte(testfile.Read(t, path)), &document); err != nil {
		t.Fatal(err)
	}
	return document
}

func TestReleasedResultsOpenWhole(t *testing.T) {
	eachReleased(t, func(t *testing.T, stored string, _ []string) {
		path := filepath.Join(stored, "result.json")
		r, err := results.Read(strings.NewReader(testfile.Read(t, path)))
		if err != nil {
			t.Fatal(err)
		}
		var written bytes.Buffer
		var again any
		if err := results.WriteJSON(&written, r); err != nil {
			t.Fatal(err)
		}
		if err := json.Unmarshal(written.Bytes(), &again); err != nil {
			t.Fatal(err)
		}
		wantKept(t, again, readJSON(t, path), "", func(string) bool { return true })
	})
}

// TestReleasedCommandsRunAsBefore gives each command its old inputs, among them
// files that the release wrote. A study starts from its stored runs.
func TestReleasedCommandsRunAsBefore(t *testing.T) {
	eachReleased(t, func(t *testing.T, stored string, args []string) {
		out := t.TempDir()
		kept := copyStore(t, stored, out)
		cmd := exec.CommandContext(t.Context(), "oed", append(args, "--out", out)...)
		cmd.Dir = release
		said, err := cmd.CombinedOutput()
		if err != nil {
			t.Fatalf("%v\n%s", err, said)
		}
		for path, before := range kept {
			if after, err := os.Stat(path); err != nil || !os.SameFile(before, after) {
				t.Errorf("%s was written again", path)
			}
		}
		if now, _ := filepath.Glob(filepath.Join(out, "*", "*.json")); len(now) != len(kept) {
			t.Errorf("the store had %d files, and has %d: an ID has changed\n%s", len(kept), len(now), said)
		}
		got, want := readJSON(t, filepath.Join(out, "result.json")), readJSON(t, filepath.Join(stored, "result.json"))
		if now, then := lookup(got, "scenario"), lookup(want, "scenario"); !reflect.DeepEqual(now, then) {
			t.Errorf("the resolved scenario, which names a study's runs, is\n%v\nand was\n%v", now, then)
		}
		wantKept(t, got, want, "", isAnswer)
		wantSameFiles(t, out, stored)
	})
}

// isAnswer tells the values that must stay from those, like words, times and
// baselines, of which only the key must.
func isAnswer(path string) bool {
	steps := strings.Split(path, ".")
	return !slices.Contains(steps, "baselines") && slices.ContainsFunc(steps, func(step string) bool {
		return slices.Contains([]string{"criteria", "field", "field_variance", "id", "inputs", "measurements", "status"}, step)
	})
}

// wantKept requires each key of want in got, with a value of its type, and an
// equal one where the path is held. Lists of what is not held may change length.
func wantKept(t *testing.T, got, want any, path string, held func(path string) bool) {
	t.Helper()
	if reflect.TypeOf(got) != reflect.TypeOf(want) {
		t.Errorf("%s is %v, and was %v", path, got, want)
		return
	}
	switch want := want.(type) {
	case map[string]any:
		for key, value := range want {
			if now, ok := got.(map[string]any)[key]; ok {
				wantKept(t, now, value, path+"."+key, held)
			} else {
				t.Errorf("%s.%s is gone", path, key)
			}
		}
	case []any:
		now := got.([]any)
		if len(now) != len(want) && (held(path) || len(now) == 0) {
			t.Errorf("%s has %d entries, and had %d", path, len(now), len(want))
		}
		for i := range min(len(now), len(want)) {
			wantKept(t, now[i], want[i], fmt.Sprintf("%s.%d", path, i), held)
		}
	case float64:
		if held(path) && !scalar.EqualWithinRel(got.(float64), want, 1e-6) {
			t.Errorf("%s is %v, and was %v", path, got, want)
		}
	default:
		if held(path) && got != want {
			t.Errorf("%s is %v, and was %v", path, got, want)
		}
	}
}

// copyStore copies the runs and trials of a study, and returns the copies.
func copyStore(t *testing.T, stored, out string) map[string]fs.FileInfo {
	t.Helper()
	copies := map[string]fs.FileInfo{}
	paths, _ := filepath.Glob(filepath.Join(stored, "*", "*.json"))
	for _, path := range paths {
		folder := filepath.Join(out, filepath.Base(filepath.Dir(path)))
		err := os.MkdirAll(folder, 0o777)
		if err == nil {
			path = testfile.WriteIn(t, folder, filepath.Base(path), testfile.Read(t, path))
			copies[path], err = os.Stat(path)
		}
		if err != nil {
			t.Fatal(err)
		}
	}
	return copies
}

// wantSameFiles requires every file of the release, and each column of its tables.
func wantSameFiles(t *testing.T, out, stored string) {
	t.Helper()
	header := func(folder, name string) []string {
		columns, err := csv.NewReader(strings.NewReader(testfile.Read(t, filepath.Join(folder, name)))).Read()
		if err != nil {
			t.Fatalf("%s: %v", name, err)
		}
		return columns
	}
	paths, _ := filepath.Glob(filepath.Join(stored, "*.*"))
	for _, path := range paths {
		name := filepath.Base(path)
		if _, err := os.Stat(filepath.Join(out, name)); err != nil {
			t.Errorf("%s is no longer written", name)
		} else if filepath.Ext(name) == ".csv" {
			now := header(out, name)
			for _, column := range header(stored, name) {
				if !slices.Contains(now, column) {
					t.Errorf("%s has lost the column %s", name, column)
				}
			}
		}
	}
}

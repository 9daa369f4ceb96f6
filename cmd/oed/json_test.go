package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os/exec"
	"strconv"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/oed/oed/internal/sys/testfile"
)

// These tests read JSON without the types of package results, as a user's script
// does, so that a renamed key fails them.

const absent = testfile.Absent

var lookup = testfile.Lookup

// number is the number at a path, or NaN, which fails every comparison.
func number(document any, path string) float64 {
	if v, ok := lookup(document, path).(float64); ok {
		return v
	}
	return math.NaN()
}

func list(document any, path string) []any {
	v, _ := lookup(document, path).([]any)
	return v
}

// wantJSON is the script command "json FILE PATH [OP] VALUE". FILE may be stdout.
// Without OP the value is compared as text. OP is <, > or ~ (within 10⁻⁶,
// relative), and VALUE is then a number or FILE:PATH.
func wantJSON(ts *testscript.TestScript, negated bool, args []string) {
	if len(args) != 3 && len(args) != 4 {
		ts.Fatalf("usage: json FILE PATH [<|>|~] VALUE")
	}
	read := func(file string) (document any) {
		ts.Check(json.Unmarshal([]byte(ts.ReadFile(file)), &document))
		return document
	}
	document, path, want := read(args[0]), args[1], args[len(args)-1]
	got := lookup(document, path)
	holds := fmt.Sprint(got) == want || got == nil && want == "null"
	if len(args) == 4 {
		y, err := strconv.ParseFloat(want, 64)
		if file, other, ok := strings.Cut(want, ":"); ok {
			y, err = number(read(file), other), nil
		}
		ts.Check(err)
		x := number(document, path)
		holds = map[string]bool{"<": x < y, ">": x > y, "~": math.Abs(x-y) <= 1e-6*math.Abs(y)}[args[2]]
		want = fmt.Sprint(args[2], " ", y)
	}
	if holds == negated {
		ts.Fatalf("%s is %v, against %s", path, got, want)
	}
}

// result runs oed, which must succeed, and returns its JSON.
func result(t *testing.T, args ...string) any {
	t.Helper()
	return resultIn(t, t.TempDir(), args...)
}

// resultIn is result with the output folder given.
func resultIn(t *testing.T, out string, args ...string) (document any) {
	t.Helper()
	var stderr strings.Builder
	cmd := exec.CommandContext(t.Context(), "oed", append(args, "--json", "--out", out)...)
	cmd.Stderr = &stderr
	stdout, err := cmd.Output()
	if err == nil {
		err = json.Unmarshal(stdout, &document)
	}
	if err != nil {
		t.Fatalf("oed %s: %v\n%s", strings.Join(args, " "), err, stderr.String())
	}
	return document
}

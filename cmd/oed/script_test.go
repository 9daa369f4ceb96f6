package main

import (
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the PATH as oed, and as a twin that signals itself.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"oed": main, "oed-signalled": mainSignalled})
}

// TestScripts runs the program as a user does. Each script starts in a folder
// that holds the scenarios of testdata/scenarios.
func TestScripts(t *testing.T) {
	params := scriptParams(filepath.Join("testdata", "script"))
	params.Setup = func(env *testscript.Env) error {
		return os.CopyFS(env.WorkDir, os.DirFS(filepath.Join("testdata", "scenarios")))
	}
	testscript.Run(t, params)
}

func scriptParams(dir string) testscript.Params {
	return testscript.Params{
		Dir:  dir,
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus, "json": wantJSON},
	}
}

// wantStatus is the script command "status N PROGRAM ARGS…". It runs the program,
// which must exit with status N.
func wantStatus(ts *testscript.TestScript, negated bool, args []string) {
	if negated || len(args) < 2 {
		ts.Fatalf("usage: status N PROGRAM ARGS...")
	}
	got := 0
	err := ts.Exec(args[1], args[2:]...)
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		got, err = exit.ExitCode(), nil
	}
	ts.Check(err)
	if strconv.Itoa(got) != args[0] {
		ts.Fatalf("exit status is %d, want %s", got, args[0])
	}
}

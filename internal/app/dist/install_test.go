//go:build install && unix

package main

import (
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"testing"
)

const repository = "../../.."

func TestInstallFromArchive(t *testing.T) {
	dir := t.TempDir()
	here := platform{runtime.GOOS, runtime.GOARCH}
	if err := release(t.Context(), repository, dir, []platform{here}); err != nil {
		t.Fatal(err)
	}
	execute(t, dir, "tar", "-xzf", here.folder()+".tar.gz")
	wantFiles(t, filepath.Join(dir, here.folder()), "README.md", "docs/tutorial.md", "THIRD-PARTY.txt")
	firstDesign(t, filepath.Join(dir, here.folder(), "oed"))
}

func TestInstallFromClone(t *testing.T) {
	origin, err := filepath.Abs(repository)
	if err != nil {
		t.Fatal(err)
	}
	clone, bin := t.TempDir(), t.TempDir()
	t.Setenv("GOBIN", bin)
	execute(t, clone, "git", "clone", "--quiet", "file://"+origin, ".")
	execute(t, clone, "go", "install", "./cmd/oed")
	if err := os.RemoveAll(clone); err != nil {
		t.Fatal(err)
	}
	firstDesign(t, filepath.Join(bin, "oed"))
}

// firstDesign does what a new user does first, in an empty folder.
func firstDesign(t *testing.T, oed string) {
	t.Helper()
	dir := t.TempDir()
	execute(t, dir, oed, "init")
	execute(t, dir, oed, "design")
	wantFiles(t, dir, "out/*/result.json", "out/*/report.html", "out/*/*.csv", "out/*/*.png")
}

func execute(t *testing.T, dir, program string, args ...string) {
	t.Helper()
	cmd := exec.CommandContext(t.Context(), program, args...)
	cmd.Dir = dir
	if output, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%s: %v\n%s", cmd, err, output)
	}
}

func wantFiles(t *testing.T, dir string, patterns ...string) {
	t.Helper()
	for _, pattern := range patterns {
		if found, _ := filepath.Glob(filepath.Join(dir, pattern)); len(found) == 0 {
			t.Errorf("%s has no %s", dir, pattern)
		}
	}
}

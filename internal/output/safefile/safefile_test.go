package safefile

import (
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"

	"pgregory.net/rapid"
)

// wantOnly checks that a folder holds one file, with these contents.
func wantOnly(t *testing.T, path, want string) {
	t.Helper()
	got, err := os.ReadFile(path)
	entries, _ := os.ReadDir(filepath.Dir(path))
	if err != nil || string(got) != want || len(entries) != 1 {
		t.Errorf("got %q, %v among %v; want only %q", got, err, entries, want)
	}
}

func TestWriteMakesFoldersAndReplaces(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a", "b", "file")
	for _, content := range []string{"the first", "next"} {
		if err := WriteBytes(path, []byte(content)); err != nil {
			t.Fatal(err)
		}
		wantOnly(t, path, content)
	}
}

func TestAFullDiskKeepsTheOldFile(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := WriteBytes(path, []byte("old")); err != nil {
		t.Fatal(err)
	}
	full := syscall.ENOSPC
	if runtime.GOOS == "windows" {
		full = 112
	}
	err := Write(path, func(w io.Writer) error {
		_, _ = w.Write(make([]byte, 1<<20))
		if during, _ := os.ReadFile(path); string(during) != "old" {
			t.Errorf("a reader saw %d bytes of the new file", len(during))
		}
		return &fs.PathError{Op: "write", Path: "temporary", Err: full}
	})
	if !errors.Is(err, ErrDiskFull) || !strings.Contains(err.Error(), path) {
		t.Errorf("got %v", err)
	}
	wantOnly(t, path, "old")
}

func TestErrorsNameTheFileAndNotItsTemporary(t *testing.T) {
	folder := t.TempDir()
	err := WriteBytes(folder, nil)
	if err == nil || !strings.Contains(err.Error(), folder) || strings.Contains(err.Error(), ".tmp") {
		t.Errorf("got %v", err)
	}
}

func TestPlainNamesStay(t *testing.T) {
	for _, name := range []string{"north-field", "v1.2", "Brønd 3", "console"} {
		if got := Name(name); got != name {
			t.Errorf("Name(%q) = %q", name, got)
		}
	}
}

func TestNamesStayInsideTheirFolderAndApart(t *testing.T) {
	pieces := []string{"..", ".", "/", `\`, "C:", "NUL", "con", " ", "-", "a", "_", "\x00", "\n", "$(x)", "é", "\xff", strings.Repeat("long", 40)}
	names := rapid.Map(rapid.SliceOfN(rapid.SampledFrom(pieces), 0, 5), func(p []string) string { return strings.Join(p, "") })
	rapid.Check(t, func(t *rapid.T) {
		a, b := names.Draw(t, "a"), names.Draw(t, "b")
		safe := Name(a)
		if !filepath.IsLocal(safe) || strings.ContainsAny(safe, "/\\:\x00\n$") || len(safe) > 140 || safe[0] == '.' || safe[0] == '-' || device.MatchString(safe) {
			t.Fatalf("Name(%q) = %q", a, safe)
		}
		if a != b && safe == Name(b) {
			t.Fatalf("%q and %q both give %q", a, b, safe)
		}
	})
}

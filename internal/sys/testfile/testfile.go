// Package testfile helps tests to make files and to check the errors about them.
package testfile

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/sys/fault"
)

// Write makes a file in a new temporary folder, and returns its path.
func Write(t testing.TB, name, content string) string {
	t.Helper()
	return WriteIn(t, t.TempDir(), name, content)
}

// WriteIn makes a file in a folder, and returns its path.
func WriteIn(t testing.TB, folder, name, content string) string {
	t.Helper()
	path := filepath.Join(folder, name)
	if err := os.WriteFile(path, []byte(content), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

// Read returns the contents of a file.
func Read(t testing.TB, path string) string {
	t.Helper()
	content, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(content)
}

// checkout is the module's folder. It is found before any test changes folder.
var checkout = func() string {
	dir, _ := os.Getwd()
	for filepath.Dir(dir) != dir {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
		dir = filepath.Dir(dir)
	}
	return dir
}()

// Shared returns the path of a file in the folder of public data and reference
// cases beside the checkout. It skips the test where that is absent.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := filepath.Join(checkout, "..", "shared", filepath.FromSlash(name))
	if _, err := os.Stat(path); err != nil {
		t.Skipf("the public data are not beside this checkout: %v", err)
	}
	return path
}

// WantFault checks that err is a mistake in the input that says each of the parts.
func WantFault(t testing.TB, err error, parts ...string) {
	t.Helper()
	if !fault.Is(err) {
		t.Errorf("got %v, want a fault that says %q", err, parts)
		return
	}
	for _, part := range parts {
		if !strings.Contains(err.Error(), part) {
			t.Errorf("the error %q does not say %q", err, part)
		}
	}
}

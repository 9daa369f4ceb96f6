package run

import (
	"os"
	"testing"
	"testing/fstest"

	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/scenarios"
)

func TestInitWritesNothingIfOneFileIsTaken(t *testing.T) {
	example := scenarios.Example{Files: fstest.MapFS{"a.yaml": {Data: []byte("ours")}, "b.csv": {Data: []byte("ours")}}}
	dir := t.TempDir()
	taken := testfile.WriteIn(t, dir, "b.csv", "mine")
	_, err := Init(example, dir)
	testfile.WantFault(t, err, "b.csv", "exists already")
	if files, _ := os.ReadDir(dir); len(files) != 1 || testfile.Read(t, taken) != "mine" {
		t.Errorf("the folder changed: %v", files)
	}
}

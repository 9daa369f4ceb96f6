package run

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/oed/oed/internal/sys/testfile"
)

func TestCheckFolderLeavesNothingBehind(t *testing.T) {
	dir := t.TempDir()
	for _, out := range []string{dir, filepath.Join(dir, "new", "below")} {
		if err := CheckFolder(out); err != nil {
			t.Error(err)
		}
	}
	if left, err := os.ReadDir(dir); err != nil || len(left) > 0 {
		t.Errorf("the folder holds %v (%v)", left, err)
	}
}

func TestCheckFolderRefusesWhatCannotBeOne(t *testing.T) {
	file := testfile.Write(t, "notes.txt", "mine")
	testfile.WantFault(t, CheckFolder(file), "is a file")
	testfile.WantFault(t, CheckFolder(filepath.Join(file, "below")), "cannot write")

	link := filepath.Join(t.TempDir(), "link")
	if err := os.Symlink("unmounted", link); err != nil {
		t.Skipf("no links can be made here: %v", err)
	}
	testfile.WantFault(t, CheckFolder(filepath.Join(link, "run")), "leads nowhere")
}

func TestOnlyScenarioPassesOverOtherFiles(t *testing.T) {
	dir := t.TempDir()
	testfile.WriteIn(t, dir, ".hidden.yml", "")
	testfile.WriteIn(t, dir, "sites.csv", "")
	want := testfile.WriteIn(t, dir, "Site.YML", "")
	if got, err := OnlyScenario(dir); got != want {
		t.Errorf("got %q (%v), want %q", got, err, want)
	}
	testfile.WriteIn(t, dir, "other.yaml", "")
	_, err := OnlyScenario(dir)
	testfile.WantFault(t, err, "Site.YML, other.yaml")
}

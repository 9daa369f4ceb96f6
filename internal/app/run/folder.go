package run

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/internal/sys/fault"
)

// Folder returns the default output folder of a scenario or study.
func Folder(name string) string { return filepath.Join("out", safefile.Name(name)) }

// CheckFolder reports why files could not be written to dir, which need not
// exist yet. It leaves nothing behind, so a run that fails makes no folder.
func CheckFolder(dir string) error {
	if err := probe(filepath.Clean(dir)); err != nil {
		return fault.At(dir, 0, "cannot write to this folder: %w; choose another with --out", err)
	}
	return nil
}

// probe tries to write in dir or, if that is yet to be made, in its parent.
func probe(dir string) error {
	info, err := os.Stat(dir)
	switch {
	case err == nil && !info.IsDir():
		return errors.New(dir + " is a file")
	case errors.Is(err, fs.ErrNotExist) && isLink(dir):
		return errors.New(dir + " is a link that leads nowhere")
	case errors.Is(err, fs.ErrNotExist) && filepath.Dir(dir) != dir:
		return probe(filepath.Dir(dir))
	}
	file, err := os.CreateTemp(dir, ".oed-probe-*")
	if failure, ok := errors.AsType[*fs.PathError](err); ok {
		return failure.Err // without the probe's name
	}
	if err != nil {
		return err
	}
	return errors.Join(file.Close(), os.Remove(file.Name()))
}

func isLink(path string) bool {
	_, err := os.Readlink(path)
	return err == nil
}

// OnlyScenario returns the one YAML file in dir, for a command line that names none.
func OnlyScenario(dir string) (string, error) {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return "", err
	}
	var found []string
	for _, entry := range entries {
		name := entry.Name()
		extension := strings.ToLower(filepath.Ext(name))
		if (extension == ".yaml" || extension == ".yml") && !entry.IsDir() && !strings.HasPrefix(name, ".") {
			found = append(found, name)
		}
	}
	switch len(found) {
	case 0:
		return "", fault.New("name a scenario file: this folder has none, and 'oed init' writes one")
	case 1:
		return filepath.Join(dir, found[0]), nil
	}
	return "", fault.New("name a scenario file: this folder has %s", strings.Join(found, ", "))
}

package run

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"github.com/oed/oed/internal/output/safefile"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/scenarios"
)

// FindExample returns the bundled example of that name or file name, or the
// default one for no name.
func FindExample(name string) (scenarios.Example, error) {
	var names []string
	for _, example := range scenarios.Examples() {
		if name == "" || strings.EqualFold(name, example.Name) || strings.EqualFold(name, example.File) {
			return example, nil
		}
		names = append(names, example.Name)
	}
	return scenarios.Example{}, fault.New("there is no example %q; choose one of %s", name, strings.Join(names, ", "))
}

// Init writes an example's files into dir and returns their paths. If any is
// there already with other contents, it writes none.
func Init(example scenarios.Example, dir string) ([]string, error) {
	if err := CheckFolder(dir); err != nil {
		return nil, err
	}
	names, err := fs.Glob(example.Files, "*")
	if err != nil {
		return nil, err
	}
	paths, contents := make([]string, len(names)), make([][]byte, len(names))
	for i, name := range names {
		paths[i] = filepath.Join(dir, name)
		if contents[i], err = fs.ReadFile(example.Files, name); err != nil {
			return nil, err
		}
		if !vacant(paths[i], contents[i]) {
			return nil, fault.At(paths[i], 0, "exists already, and is left as it is; choose another folder with --out")
		}
	}
	for i, path := range paths {
		if err := safefile.WriteBytes(path, contents[i]); err != nil {
			return nil, err
		}
	}
	return paths, nil
}

// vacant reports whether writing contents to path would lose nothing.
func vacant(path string, contents []byte) bool {
	info, err := os.Lstat(path)
	if err != nil {
		return errors.Is(err, fs.ErrNotExist)
	}
	if !info.Mode().IsRegular() || info.Size() != int64(len(contents)) {
		return false
	}
	old, err := os.ReadFile(path)
	return err == nil && bytes.Equal(old, contents)
}

package scenarios

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/formats/raster"
	"github.com/oed/oed/internal/input/strictyaml"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// An Input is a file that was read.
type Input struct {
	Path     string // as the user wrote it
	SHA256   string
	Location string // its absolute path
}

// files finds the files that a scenario names, and remembers them.
type files struct {
	doc             *strictyaml.Document
	scenario, setBy string
	read            []named
}

// named is an input with the key that names it.
type named struct {
	key string
	Input
}

// find returns the path to open for a file that a key names. A key that the
// scenario lacks stands for the command line.
func (f *files) find(key, file string) (string, error) {
	paths := f.pathsOf(key, file)
	i := slices.IndexFunc(paths, isFile)
	if i < 0 {
		return "", fault.Key(key, "there is no file %s", paths[0])
	}
	input, err := f.describe(file, paths[i])
	f.read = append(f.read, named{key, input})
	return paths[i], cmp.Or(err, f.note(key, companions(paths[i])))
}

// companions returns the files beside a shapefile or a raster that belong to it.
func companions(path string) (found []string) {
	var extensions []string
	if strings.EqualFold(filepath.Ext(path), ".shp") {
		extensions = []string{".shx", ".dbf", ".prj", ".cpg"}
	} else if raster.Is(path) {
		extensions = []string{".prj", ".tfw"}
	}
	for _, extension := range extensions {
		if other := crs.Sidecar(path, extension); other != "" {
			found = append(found, other)
		}
	}
	return found
}

// note remembers the files that the file of a key led to.
func (f *files) note(key string, paths []string) error {
	for _, path := range paths {
		input, err := f.describe(filepath.Base(path), path)
		if err != nil {
			return err
		}
		f.read = append(f.read, named{key, input})
	}
	return nil
}

func isFile(path string) bool {
	info, err := os.Stat(path)
	return err == nil && !info.IsDir()
}

// pathsOf lists where a file may be, the likeliest first.
func (f *files) pathsOf(key, file string) []string {
	folders := []string{filepath.Dir(f.scenario)}
	switch {
	case filepath.IsAbs(file), key == "" || !f.doc.Has(key):
		return []string{file}
	case f.doc.Overridden(key) && f.setBy != "":
		folders = slices.Insert(folders, 0, filepath.Dir(f.setBy))
	case f.doc.Overridden(key):
		folders = append(folders, ".")
	}
	var paths []string
	for _, folder := range folders {
		// A scenario that was written on Windows works elsewhere too.
		paths = append(paths, filepath.Join(folder, file), filepath.Join(folder, strings.ReplaceAll(file, `\`, "/")))
	}
	return paths
}

func (f *files) describe(file, path string) (Input, error) {
	location, err := filepath.Abs(path)
	if err != nil {
		return Input{}, err
	}
	for _, known := range f.read {
		if known.Location == location {
			return known.Input, nil
		}
	}
	hash, err := text.Hash(path)
	return Input{Path: file, SHA256: hash, Location: location}, err
}

// inputs returns the scenario file and those that it names, once each.
func (f *files) inputs() ([]Input, error) {
	scenario, err := f.describe(f.scenario, f.scenario)
	inputs := []Input{scenario}
	for _, file := range f.read {
		if !slices.Contains(inputs, file.Input) {
			inputs = append(inputs, file.Input)
		}
	}
	return inputs, err
}

package crs

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A Frame brings the files of one scenario into its domain's coordinates. A nil
// Frame takes every file as it is.
type Frame struct {
	System *System    // that of the domain, or nil
	Extent *orb.Bound // that of the domain, once it is known
	// Warn, unless nil, is told of a transform that is less than exact.
	Warn func(format string, args ...any)

	first     *System // without a System, the first that a file declared
	firstPath string
	warned    []string
}

// Into returns the transform from a file's coordinates, which span extent, into the
// domain's. A file that declares no system is in the domain's, unless its
// coordinates can only be degrees.
func (f *Frame) Into(path string, declared *System, extent orb.Bound) (Transform, error) {
	switch {
	case f == nil:
		return Transform{}, nil
	case f.System == nil:
		return Transform{}, f.agree(path, declared)
	case declared == nil && InDegrees(extent) && (f.Extent == nil || !f.Extent.Intersects(extent)):
		declared = WGS84()
	case declared == nil:
		return Transform{}, nil
	}
	if err := declared.Check(); err != nil {
		return Transform{}, fault.At(path, 0, "%w; export the layer in %s", err, f.System)
	}
	if declared.Method == LonLat && !InDegrees(extent) {
		return Transform{}, fault.At(path, 0, "the file is in longitude and latitude by its own account, and its coordinates run from %.12g to %.12g; "+
			"give the layer its true coordinate system, and mind that longitude comes first", extent.Min, extent.Max)
	}
	if declared.Shift != f.System.Shift && f.Warn != nil && !slices.Contains(f.warned, path) {
		f.warned = append(f.warned, path)
		f.Warn("%s is on another datum than domain.crs, so its positions hold to a few metres only", filepath.Base(path))
	}
	return Between(declared, f.System), nil
}

// agree refuses files whose systems are known to differ.
func (f *Frame) agree(path string, declared *System) error {
	switch {
	case declared == nil:
	case declared.Method == LonLat && f.Extent != nil && !InDegrees(*f.Extent):
		return fault.At(path, 0, "the file is in longitude and latitude, and the domain is not; name the domain's coordinate system as domain.crs, such as EPSG:32632")
	case f.first == nil || f.first.Lacks != "":
		f.first, f.firstPath = declared, path
	case declared.Lacks == "" && !declared.Same(f.first):
		return fault.At(path, 0, "the file is in %s, and %s is in %s; name the domain's coordinate system as domain.crs", declared, filepath.Base(f.firstPath), f.first)
	}
	return nil
}

// InDegrees reports whether an extent could be longitude and latitude.
func InDegrees(b orb.Bound) bool {
	const overhang = 1 // of a raster of the world, whose pixels are centred on its edges
	return b.Min[0] >= -180-overhang && b.Max[0] <= 360+overhang && math.Max(-b.Min[1], b.Max[1]) <= 90+overhang
}

// Sidecar returns the file that has the name of path with another extension, in
// small letters or in capitals, or "" if there is none.
func Sidecar(path, extension string) string {
	stem := strings.TrimSuffix(path, filepath.Ext(path))
	for _, other := range []string{stem + extension, stem + strings.ToUpper(extension)} {
		if _, err := os.Stat(other); !errors.Is(err, fs.ErrNotExist) {
			return other
		}
	}
	return ""
}

// ReadPrj reads a .prj file. An empty path, or an empty file, gives nil.
func ReadPrj(path string) (*System, error) {
	if path == "" {
		return nil, nil
	}
	content, err := text.Read(path, 1e6)
	if content = strings.TrimSpace(content); err != nil || content == "" {
		return nil, err
	}
	s, err := Parse(content)
	if err != nil { // such as the old form of ArcInfo, which matters only if it must be projected
		return &System{Name: filepath.Base(path), Lacks: "a definition that is not well-known text"}, nil //nolint:nilerr // Check reports it
	}
	return s, nil
}

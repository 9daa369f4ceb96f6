package crs

import (
	"errors"
	"io/fs"
	"math"
	"os"
	"path/filepath"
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
	// Projected says that some file was not in the domain's system.
	Projected bool
	// Warn, unless nil, is told of a transform that is less than exact.
	Warn func(format string, args ...any)

	first     *System // without a System, the first that a file declared
	firstPath string
}

// Into returns the transform from a file's coordinates, which span extent, into the
// domain's. A file that declares no system is in the domain's, unless its
// coordinates can only be degrees.
func (f *Frame) Into(path string, declared *System, extent orb.Bound) (Transform, error) {
	switch {
	case f == nil:
		return Transform{}, nil
	case f.System == nil:
		return Transform{}, f.agree(path, declared, extent)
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
	if declared.Shift != f.System.Shift {
		f.warn("%s is on another datum than domain.crs, so its positions hold to a few metres only", filepath.Base(path))
	}
	t := Between(declared, f.System)
	f.Projected = f.Projected || !t.Identity()
	return t, nil
}

// Quiet returns a copy that warns of nothing.
func (f Frame) Quiet() *Frame {
	f.Warn = nil
	return &f
}

func (f *Frame) warn(format string, args ...any) {
	if f.Warn != nil {
		f.Warn(format, args...)
	}
}

// agree refuses, in a domain of no system, the files that plainly are not in its coordinates.
func (f *Frame) agree(path string, declared *System, extent orb.Bound) error {
	const advice = "name the domain's coordinate system as domain.crs"
	const mapSized = 1e4 // the least northing of a domain that is surely on a map
	geographic := declared != nil && declared.Method == LonLat
	foreign := InDegrees(extent) && f.Extent != nil && !InDegrees(*f.Extent)
	switch {
	case foreign && !f.Extent.Intersects(extent) && (geographic || declared == nil && min(f.Extent.Min[0], f.Extent.Min[1]) > mapSized):
		return fault.At(path, 0, "the file seems to be in longitude and latitude, and the domain is not; %s, such as %s for the file's UTM zone",
			advice, UTMAt(extent.Center()[0], extent.Center()[1]).Definition())
	case foreign && geographic:
		f.warn("%s says that it is in longitude and latitude, and is taken as it is; to project it, %s", filepath.Base(path), advice)
	case declared == nil || geographic || declared.Lacks != "":
	case f.first == nil:
		f.first, f.firstPath = declared, path
	case !declared.Same(f.first):
		return fault.At(path, 0, "the file is in %s, and %s is in %s; %s", declared, filepath.Base(f.firstPath), f.first, advice)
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

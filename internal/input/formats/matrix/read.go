package matrix

import (
	"bytes"
	"compress/gzip"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/npy"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// Read reads the matrix in a file. A NumPy vector is one row.
func Read(path string) (*Matrix, error) {
	c, err := load(path)
	if err != nil {
		return nil, err
	}
	return c.asMatrix()
}

// contents is what a file holds: one of a matrix, an array and a table.
type contents struct {
	matrix *Matrix
	array  *array
	table  *table.Table
}

func (c contents) asMatrix() (*Matrix, error) {
	switch {
	case c.array != nil:
		return c.array.asMatrix()
	case c.table != nil:
		return fromTable(c.table)
	}
	return c.matrix, nil
}

// A source is a file that is open.
type source struct {
	path string
	*io.SectionReader
}

func (s source) errorf(format string, args ...any) error { return fault.At(s.path, 0, format, args...) }

func (s source) hasExtension(extensions ...string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(s.path)))
}

func load(path string) (contents, error) {
	file, size, err := text.Open(path, text.MaxBinarySize)
	if err != nil {
		return contents{}, err
	}
	defer func() { _ = file.Close() }()
	return source{path, io.NewSectionReader(file, 0, size)}.decode()
}

func (s source) decode() (contents, error) {
	start := make([]byte, pestHeaderSize)
	n, _ := s.ReadAt(start, 0) // a short file has a short start
	start = start[:n]
	starts := func(magic string) bool { return bytes.HasPrefix(start, []byte(magic)) }
	switch {
	case starts(npy.Magic), s.hasExtension(".npy") && !starts("PK"):
		a, err := readArray(s.path, s, s.Size())
		return contents{array: a}, err
	case starts("PK\x03\x04") && s.isArchive():
		return s.readArchive()
	case starts("MATLAB "), starts("\x89HDF"):
		return contents{}, s.errorf("MATLAB and HDF5 files are not supported; save the matrix as .npy, Matrix Market or CSV")
	case s.isPESTBinary(start):
		m, err := s.readPESTBinary(start)
		return contents{matrix: m}, err
	}
	raw, err := s.unpacked(starts("\x1f\x8b\x08"))
	if err != nil {
		return contents{}, err
	}
	return decodeText(s.path, raw)
}

// unpacked returns the whole of a text file, which gzip may have compressed.
func (s source) unpacked(compressed bool) ([]byte, error) {
	limit := int64(min(text.MaxSize, memory.Limit()/4))
	open := func() (io.Reader, error) { return io.NewSectionReader(s, 0, s.Size()), nil }
	size := s.Size()
	if compressed {
		open = func() (io.Reader, error) { return gzip.NewReader(io.NewSectionReader(s, 0, s.Size())) }
		r, err := open()
		if err == nil {
			size, err = io.Copy(io.Discard, io.LimitReader(r, limit+1))
		}
		if err != nil {
			return nil, s.errorf("the compressed file is cut off or damaged: %w", err)
		}
	}
	if size > limit {
		return nil, s.errorf("the file holds more than the limit of %s of text; save the matrix as .npy or .npz", memory.Format(float64(limit)))
	}
	raw := make([]byte, size)
	r, err := open()
	if err == nil {
		_, err = io.ReadFull(r, raw)
	}
	if err != nil {
		return nil, s.errorf("cannot read the file: %w", err)
	}
	return raw, nil
}

func decodeText(path string, raw []byte) (c contents, err error) {
	if table.IsWorkbook(raw) {
		c.table, err = table.Parse(path, raw, table.Options{})
		return c, err
	}
	content, err := text.Decode(path, raw)
	switch {
	case err != nil:
	case isMarket(path, content):
		c.matrix, err = parseMarket(path, content)
	case isPESTText(path, content):
		c.matrix, err = parsePESTText(path, content)
	default:
		c.table, err = table.ParseText(path, content, table.Options{})
	}
	return c, err
}

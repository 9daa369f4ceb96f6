package matrix

import (
	"archive/zip"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/oed/oed/internal/input/formats/npy"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/num/dense"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// maxDeflation is the most that deflate can shrink anything by.
const maxDeflation = 1032

// An array has any number of axes, and numbers in C order or else text.
type array struct {
	path    string
	shape   []int
	numbers []float64
	text    []string
}

func readArray(path string, r io.Reader, size int64) (*array, error) {
	open, err := npy.Open(r, size)
	if err != nil {
		return nil, fault.At(path, 0, "%w", err)
	}
	need := 8 * float64(open.Len)
	if open.IsText() {
		need = 32*float64(open.Len) + float64(size)
	}
	if err := text.Fits(path, fmt.Sprintf("an array of shape %v", open.Shape), need); err != nil {
		return nil, err
	}
	a := &array{path: path, shape: open.Shape}
	if open.IsText() {
		a.text, err = open.Strings()
	} else {
		a.numbers, err = open.Floats()
	}
	if err != nil {
		return nil, fault.At(path, 0, "%w", err)
	}
	return a, nil
}

func (a *array) asMatrix() (*Matrix, error) {
	shape := a.shape
	if len(shape) == 1 {
		shape = []int{1, shape[0]}
	}
	switch {
	case a.text != nil:
		return nil, fault.At(a.path, 0, "the array holds text, not numbers")
	case len(shape) != 2:
		return nil, fault.At(a.path, 0, "the array has shape %v, and a matrix has two axes", a.shape)
	}
	m, err := shaped(a.path, shape[0], shape[1])
	if err == nil {
		m.Dense = dense.Shape(m.Rows, m.Cols, a.numbers)
	}
	return m, err
}

// isArchive tells an .npz from a workbook.
func (s source) isArchive() bool {
	files, err := zip.NewReader(s, s.Size())
	if err != nil {
		return !s.hasExtension(".xlsx", ".xlsm")
	}
	return slices.ContainsFunc(files.File, func(f *zip.File) bool { return strings.HasSuffix(f.Name, ".npy") })
}

// An archive is the arrays of an .npz, by name.
type archive struct {
	path    string
	members map[string]*zip.File
}

func (s source) readArchive() (contents, error) {
	files, err := zip.NewReader(s, s.Size())
	if err != nil {
		return contents{}, s.errorf("the archive is cut off or damaged: %w", err)
	}
	z := archive{s.path, map[string]*zip.File{}}
	total := 0.0
	for _, f := range files.File {
		if name, ok := strings.CutSuffix(f.Name, ".npy"); ok {
			z.members[name] = f
			total += float64(f.UncompressedSize64)
		}
	}
	if total > maxDeflation*float64(s.Size()) || total > text.MaxBinarySize {
		return contents{}, s.errorf("the archive claims to hold %s, which is more than it can or than the limit of %s",
			memory.Format(total), memory.Format(text.MaxBinarySize))
	}
	if err := text.Fits(s.path, "unpacking the archive", total); err != nil {
		return contents{}, err
	}
	return z.contents()
}

func (z archive) contents() (c contents, err error) {
	if z.members["format"] != nil && z.members["data"] != nil {
		c.matrix, err = z.sparse()
	} else {
		c.array, err = z.onlyArray()
	}
	if err != nil || z.members["row_names"] == nil && z.members["col_names"] == nil {
		return c, err
	}
	m, err := c.asMatrix()
	if err != nil {
		return c, err
	}
	if m.RowNames, err = z.names("row_names", m.Rows); err != nil {
		return c, err
	}
	m.ColNames, err = z.names("col_names", m.Cols)
	return contents{matrix: m}, err
}

func (z archive) onlyArray() (*array, error) {
	names := slices.DeleteFunc(slices.Sorted(maps.Keys(z.members)), func(name string) bool { return name == "row_names" || name == "col_names" })
	if len(names) != 1 {
		return nil, fault.At(z.path, 0, "the archive holds %d arrays (%s); save the one that is meant on its own", len(names), text.List(names))
	}
	return z.array(names[0])
}

func (z archive) array(name string) (*array, error) {
	member := z.members[name]
	if member == nil {
		return nil, fault.At(z.path, 0, "the archive lacks the array %s", text.Quote(name))
	}
	r, err := member.Open()
	if err != nil {
		return nil, fault.At(z.path, 0, "the archive is damaged: %w", err)
	}
	defer func() { _ = r.Close() }()
	return readArray(z.path, r, int64(member.UncompressedSize64))
}

func (z archive) names(name string, count int) ([]string, error) {
	if z.members[name] == nil {
		return nil, nil
	}
	a, err := z.array(name)
	if err != nil {
		return nil, err
	}
	if len(a.text) != count {
		return nil, fault.At(z.path, 0, "%s must hold %d strings, not %d", name, count, len(a.text))
	}
	return a.text, nil
}

// indices reads an array of count whole numbers, each from 0 and below end.
func (z archive) indices(name string, count, end int) ([]int, error) {
	a, err := z.array(name)
	if err != nil {
		return nil, err
	}
	if len(a.numbers) != count {
		return nil, fault.At(z.path, 0, "the sparse matrix is inconsistent: %s has %d entries, not %d", name, len(a.numbers), count)
	}
	indices := make([]int, count)
	for k, v := range a.numbers {
		if v != math.Trunc(v) || v < 0 || v >= float64(end) {
			return nil, fault.At(z.path, 0, "the sparse matrix is inconsistent: %s holds %v, outside 0 to %d", name, v, end-1)
		}
		indices[k] = int(v)
	}
	return indices, nil
}

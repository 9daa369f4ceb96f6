package matrix

import (
	"bufio"
	"encoding/binary"
	"io"
	"math"
	"slices"
	"strings"
	"unicode"
)

// PEST's binary matrices are little-endian, and open with three int32:
//
//	classic     −cols, −rows, entries; {uint32 1 + row + col·rows, float64}…; names of 12 and 20 bytes
//	coordinate  cols, rows, entries;   {int32 row, int32 col, float64}…; names of 200 bytes
//	dense       0, −cols, −cols;       lengths and names of the columns; {length, name, row}…
const pestHeaderSize = 12

// A pestLayout gives the sizes of the parts of a classic or coordinate file.
type pestLayout struct{ record, colName, rowName int }

var (
	classic    = pestLayout{12, 12, 20}
	coordinate = pestLayout{16, 200, 200}
)

func (l pestLayout) size(rows, cols, entries int) int64 {
	return int64(pestHeaderSize + entries*l.record + cols*l.colName + rows*l.rowName)
}

func int32At(raw []byte, k int) int { return int(int32(binary.LittleEndian.Uint32(raw[4*k:]))) }

func float64At(raw []byte) float64 { return math.Float64frombits(binary.LittleEndian.Uint64(raw)) }

// isPESTBinary must tell the header from the start of UTF-16 text too.
func (s source) isPESTBinary(start []byte) bool {
	if len(start) < pestHeaderSize {
		return s.hasExtension(".jco", ".jcb")
	}
	a, b, c := int32At(start, 0), int32At(start, 1), int32At(start, 2)
	if a <= 0 {
		return a >= -maxCols && b < 0 && b >= -maxCols
	}
	return b > 0 && c >= 0 && (a < 1<<15 || s.Size() == coordinate.size(b, a, c) || s.hasExtension(".jco", ".jcb") && b <= maxRows)
}

// A pestReader reads on from the header, and keeps its first error.
type pestReader struct {
	source
	in     *bufio.Reader
	left   int64
	buffer []byte
	err    error
}

// next returns the next n bytes, or nil after an error.
func (r *pestReader) next(n int) []byte {
	if r.err == nil && (n < 0 || int64(n) > r.left) {
		r.err = r.errorf("the PEST matrix is cut off or damaged: %d bytes are due at byte %d, and %d are left", n, r.Size()-r.left, r.left)
	}
	if r.err != nil {
		return nil
	}
	if cap(r.buffer) < n {
		r.buffer = make([]byte, n)
	}
	if _, err := io.ReadFull(r.in, r.buffer[:n]); err != nil {
		r.err = r.errorf("cannot read the file: %w", err)
		return nil
	}
	r.left -= int64(n)
	return r.buffer[:n]
}

func (r *pestReader) length() int {
	if raw := r.next(4); raw != nil {
		return int32At(raw, 0)
	}
	return 0
}

func (r *pestReader) name(size int) string {
	return strings.ToValidUTF8(strings.Trim(string(r.next(size)), " \x00"), "\ufffd")
}

func (r *pestReader) names(count, size int) []string {
	names := make([]string, count)
	for k := range names {
		names[k] = r.name(size)
	}
	return names
}

func (s source) readPESTBinary(start []byte) (*Matrix, error) {
	if len(start) < pestHeaderSize {
		return nil, s.errorf("the PEST matrix is cut off: it has only %d bytes", len(start))
	}
	left := s.Size() - pestHeaderSize
	r := &pestReader{source: s, in: bufio.NewReaderSize(io.NewSectionReader(s, pestHeaderSize, left), 1<<16), left: left}
	switch a, b, c := int32At(start, 0), int32At(start, 1), int32At(start, 2); {
	case a == 0 && b == c:
		return r.readRows(-b)
	case a < 0 && c >= 0:
		return r.readRecords(classic, -b, -a, c)
	case a > 0:
		return r.readRecords(coordinate, b, a, c)
	default:
		return nil, s.errorf("the PEST matrix is damaged: its header is %d, %d, %d", a, b, c)
	}
}

// readRecords reads a classic or coordinate file. Most Jacobians in them are
// nearly full, and those are kept dense, which multiplies faster.
func (r *pestReader) readRecords(l pestLayout, rows, cols, count int) (*Matrix, error) {
	need := l.size(rows, cols, count)
	if need > r.Size() {
		return nil, r.errorf("a PEST matrix of %d × %d with %d entries takes %d bytes, and there are %d: the file is cut off or damaged", rows, cols, count, need, r.Size())
	}
	full, allocate := 3*count >= rows*cols, shaped
	if full {
		allocate = zeros
	}
	m, err := allocate(r.path, rows, cols)
	if err != nil {
		return nil, err
	}
	if full {
		err = r.fillDense(m, l, count)
	} else {
		err = r.fillSparse(m, l, count)
	}
	if err != nil {
		return nil, err
	}
	m.ColNames = r.names(cols, l.colName)
	m.RowNames = r.names(rows, l.rowName)
	// A file that was written over a longer one may keep its tail. If the header
	// were wrong instead, numbers would have been read as names.
	if m.Spare = r.Size() - need; m.Spare > 0 && slices.ContainsFunc(slices.Concat(m.ColNames, m.RowNames), isNoName) {
		return nil, r.errorf("a PEST matrix of %d × %d with %d entries takes %d bytes, and there are %d: the file is damaged", rows, cols, count, need, r.Size())
	}
	return m, r.err
}

func isNoName(name string) bool {
	return name == "" || strings.ContainsFunc(name, func(r rune) bool { return r <= ' ' || r == unicode.ReplacementChar })
}

const repeatedEntry = "the PEST matrix is damaged: it gives an entry twice"

func (r *pestReader) fillDense(m *Matrix, l pestLayout, count int) error {
	return r.eachRecord(m, l, count, func(i, j int, v float64) {
		if m.Dense.At(i, j) != 0 {
			r.err = r.errorf(repeatedEntry)
		}
		m.Dense.Set(i, j, v)
	})
}

func (r *pestReader) fillSparse(m *Matrix, l pestLayout, count int) error {
	if err := m.fits(float64(count) * tripletBytes); err != nil {
		return err
	}
	var entries triplets
	if err := r.eachRecord(m, l, count, entries.add); err != nil {
		return err
	}
	if err := m.setSparse(entries); err != nil {
		return err
	}
	stored := 0
	for i := range m.Rows {
		index, _ := m.Sparse.Row(i)
		stored += len(index)
	}
	if stored != len(entries.v) {
		return r.errorf(repeatedEntry)
	}
	return nil
}

func (r *pestReader) eachRecord(m *Matrix, l pestLayout, count int, use func(i, j int, v float64)) error {
	for k := range count {
		raw := r.next(l.record)
		if raw == nil {
			break
		}
		i, j, v := int32At(raw, 0), int32At(raw, 1), float64At(raw[l.record-8:])
		if l == classic {
			place := int(binary.LittleEndian.Uint32(raw)) - 1
			i, j = place%m.Rows, place/m.Rows
		}
		if i < 0 || i >= m.Rows || j < 0 || j >= m.Cols {
			return r.errorf("the PEST matrix is damaged: entry %d lies outside its %d × %d", k+1, m.Rows, m.Cols)
		}
		if err := r.checkFinite(i, j, v); err != nil {
			return err
		}
		use(i, j, v)
	}
	return r.err
}

func (r *pestReader) checkFinite(i, j int, v float64) error {
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return r.errorf("the entry in row %d, column %d is %v; entries must be finite", i+1, j+1, v)
	}
	return nil
}

// readRows reads a dense file, which does not say how many rows it has.
func (r *pestReader) readRows(cols int) (*Matrix, error) {
	lengths := append([]byte(nil), r.next(4*cols)...)
	if r.err != nil {
		return nil, r.err
	}
	colNames := make([]string, cols)
	for j := range colNames {
		colNames[j] = r.name(int32At(lengths, j))
	}
	rowSize := int64(4 + 8*cols) // without its name
	m, err := zeros(r.path, int(max(1, min(r.left/rowSize, maxRows))), cols)
	if err != nil {
		return nil, err
	}
	m.ColNames = colNames
	for i := 0; i == 0 || r.left > 0; i++ {
		m.RowNames = append(m.RowNames, r.name(r.length()))
		raw := r.next(8 * cols)
		if raw == nil {
			return nil, r.err
		}
		if i == m.Rows {
			return shaped(r.path, maxRows+1, cols) // which refuses
		}
		for j := range cols {
			m.Dense.Set(i, j, float64At(raw[8*j:]))
			if err := r.checkFinite(i, j, m.Dense.At(i, j)); err != nil {
				return nil, err
			}
		}
	}
	m.Rows = len(m.RowNames)
	m.Dense = m.Dense.RowRange(0, m.Rows)
	return m, nil
}

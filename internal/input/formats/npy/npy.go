// Package npy reads and writes NumPy's arrays.
//
// It parses headers itself: npyio panics on a damaged one, and allocates whatever
// length a file claims.
package npy

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// Magic opens every .npy file.
const Magic = "\x93NUMPY"

const maxHeader = 1 << 16

// An Array is an open array whose header has been read and agrees with its size.
// Its errors lack the name of the file.
type Array struct {
	Shape   []int
	Len     int // the product of Shape
	fortran bool
	element element
	data    io.Reader
}

var (
	descrField   = regexp.MustCompile(`['"]descr['"]\s*:\s*(?:['"]([^'"]*)['"]|\[)`)
	fortranField = regexp.MustCompile(`['"]fortran_order['"]\s*:\s*(True|False)`)
	shapeField   = regexp.MustCompile(`['"]shape['"]\s*:\s*\(([^)]*)\)`)

	errHeader = errors.New("the array's header is damaged or cut off")
)

// Open reads the header of an array that takes size bytes in all.
func Open(r io.Reader, size int64) (*Array, error) {
	header, length, err := readHeader(r)
	if err != nil {
		return nil, err
	}
	descr, fortran, shape := descrField.FindStringSubmatch(header), fortranField.FindStringSubmatch(header), shapeField.FindStringSubmatch(header)
	if descr == nil || fortran == nil || shape == nil {
		return nil, errHeader
	}
	a := &Array{fortran: fortran[1] == "True", data: r}
	if a.element, err = parseElement(descr[1]); err != nil {
		return nil, err
	}
	count := 1.0
	for _, field := range strings.FieldsFunc(shape[1], func(r rune) bool { return strings.ContainsRune(", L", r) }) {
		n, err := strconv.ParseUint(field, 10, 40)
		if err != nil {
			return nil, errHeader
		}
		a.Shape, count = append(a.Shape, int(n)), count*float64(n)
	}
	if need, have := count*float64(a.element.size), float64(size-length); need != have {
		return nil, fmt.Errorf("an array of shape %v and type %s takes %.0f bytes, and there are %.0f: the file is cut off or damaged", a.Shape, descr[1], need, have)
	}
	a.Len = int(count)
	return a, nil
}

// readHeader returns the header's dictionary, and the bytes that precede the data.
func readHeader(r io.Reader) (string, int64, error) {
	start := make([]byte, len(Magic)+2)
	if _, err := io.ReadFull(r, start); err != nil || !strings.HasPrefix(string(start), Magic) {
		return "", 0, errors.New("this is not a NumPy array, or it is cut off")
	}
	width := 4
	switch version := start[len(Magic)]; version {
	case 1:
		width = 2
	case 2, 3:
	default:
		return "", 0, fmt.Errorf("version %d of NumPy's format is not known", version)
	}
	var field [4]byte
	_, err := io.ReadFull(r, field[:width])
	length := binary.LittleEndian.Uint32(field[:])
	if err != nil || length > maxHeader {
		return "", 0, errHeader
	}
	header := make([]byte, length)
	if _, err := io.ReadFull(r, header); err != nil {
		return "", 0, errHeader
	}
	return string(header), int64(len(start) + width + len(header)), nil
}

// IsText reports whether the array holds strings.
func (a *Array) IsText() bool { return a.element.number == nil }

// Floats reads an array of any real type, in C order. Every value is finite.
func (a *Array) Floats() ([]float64, error) {
	if a.IsText() {
		return nil, errors.New("the array holds text, not numbers")
	}
	values := make([]float64, a.Len)
	place := a.newCursor()
	err := a.each(func(raw []byte) error {
		v := a.element.number(raw)
		if v-v != 0 {
			return fmt.Errorf("the value at %v, counting from 0, is %v; values must be finite", place.index, v)
		}
		values[place.offset] = v
		place.advance()
		return nil
	})
	return values, err
}

// Strings reads an array of text.
func (a *Array) Strings() ([]string, error) {
	if !a.IsText() {
		return nil, errors.New("the array holds numbers, not text")
	}
	var values []string
	err := a.each(func(raw []byte) error {
		values = append(values, a.element.text(raw))
		return nil
	})
	return values, err
}

// each passes the elements to use in the file's order.
func (a *Array) each(use func(raw []byte) error) error {
	size := a.element.size
	buffer := make([]byte, size*min(a.Len, 1+(1<<16)/size))
	for left := a.Len * size; left > 0; left -= len(buffer) {
		buffer = buffer[:min(left, len(buffer))]
		if _, err := io.ReadFull(a.data, buffer); err != nil {
			return fmt.Errorf("the array is cut off or damaged: %w", err)
		}
		for raw := range slices.Chunk(buffer, size) {
			if err := use(raw); err != nil {
				return err
			}
		}
	}
	// An archive verifies its checksum on reaching the end.
	if _, err := io.Copy(io.Discard, a.data); err != nil {
		return fmt.Errorf("the array is damaged: %w", err)
	}
	return nil
}

// A cursor walks an array in the file's order, and keeps the offset in C order.
type cursor struct {
	shape, index, stride []int
	axes                 []int // from the fastest
	offset               int
}

func (a *Array) newCursor() *cursor {
	c := &cursor{shape: a.Shape, index: make([]int, len(a.Shape)), stride: make([]int, len(a.Shape))}
	stride := 1
	for axis, n := range slices.Backward(a.Shape) {
		c.axes, c.stride[axis] = append(c.axes, axis), stride
		stride *= n
	}
	if a.fortran {
		slices.Reverse(c.axes)
	}
	return c
}

func (c *cursor) advance() {
	for _, axis := range c.axes {
		c.index[axis]++
		c.offset += c.stride[axis]
		if c.index[axis] < c.shape[axis] {
			return
		}
		c.index[axis] = 0
		c.offset -= c.shape[axis] * c.stride[axis]
	}
}

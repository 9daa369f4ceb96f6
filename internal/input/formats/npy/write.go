package npy

import (
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Write writes values as a float64 array of the given shape, in C order: the last
// axis varies fastest. (npyio takes the shape from a Go type, so it cannot write
// three axes whose lengths are known only at run time.)
func Write(w io.Writer, shape []int, values []float64) error {
	size, axes := 1, ""
	for _, n := range shape {
		size *= n
		axes += fmt.Sprintf("%d,", n)
	}
	if size != len(values) {
		return fmt.Errorf("an array of shape %v cannot hold %d values", shape, len(values))
	}
	header := "{'descr': '<f8', 'fortran_order': False, 'shape': (" + axes + "), }"
	const preamble, alignment = len(Magic) + 4, 64
	header += strings.Repeat(" ", alignment-1-(preamble+len(header))%alignment) + "\n"

	start := binary.LittleEndian.AppendUint16([]byte(Magic+"\x01\x00"), uint16(len(header)))
	if _, err := w.Write(append(start, header...)); err != nil {
		return err
	}
	for part := range slices.Chunk(values, 1<<13) {
		if err := binary.Write(w, binary.LittleEndian, part); err != nil {
			return err
		}
	}
	return nil
}

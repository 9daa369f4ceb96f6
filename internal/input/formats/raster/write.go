package raster

import (
	"bufio"
	"encoding/binary"
	"errors"
	"io"
	"math"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/prior"
)

// WriteGeoTIFF writes a value for each cell of a 2-D grid in a projected system:
// north up, in double precision, a row to a strip, with NaN for no data.
func WriteGeoTIFF(w io.Writer, grid *prior.Grid, values []float64, system *crs.System) error {
	cols, rows := grid.Cells()[0], grid.Cells()[1]
	lo, hi := grid.Bounds()
	const header = 8
	end := header + 8*len(values)
	if end+8*rows > math.MaxUint32-10_000 {
		return errors.New("the field is too large for a TIFF file")
	}
	offsets, sizes := make([]uint32, rows), make([]uint32, rows)
	for row := range rows {
		offsets[row], sizes[row] = uint32(header+8*cols*row), uint32(8*cols)
	}
	keys, numbers := keysOf(system).encode()
	var d directoryWriter
	add(&d, tagWidth, typeLong, uint32(cols))
	add(&d, tagHeight, typeLong, uint32(rows))
	add[uint16](&d, tagBits, typeShort, 64)
	add[uint16](&d, tagCompression, typeShort, uncompressed)
	add[uint16](&d, tagPhotometric, typeShort, 1)
	add(&d, tagStripOffsets, typeLong, offsets...)
	add[uint16](&d, tagBands, typeShort, 1)
	add[uint32](&d, tagStripRows, typeLong, 1)
	add(&d, tagStripSizes, typeLong, sizes...)
	add[uint16](&d, tagFormat, typeShort, formatFloat)
	add(&d, tagPixelScale, typeDouble, grid.Spacing()[0], grid.Spacing()[1], 0)
	add(&d, tagTiePoints, typeDouble, 0, 0, 0, lo[0], hi[1], 0)
	add(&d, tagGeoKeys, typeShort, keys...)
	add(&d, tagGeoNumbers, typeDouble, numbers...)
	add(&d, tagNoData, typeText, []byte("nan\x00")...)

	out := bufio.NewWriter(w) // keeps its first error for Flush
	_, _ = out.Write(binary.LittleEndian.AppendUint32([]byte("II*\x00"), uint32(end)))
	for row := rows - 1; row >= 0; row-- {
		_ = binary.Write(out, binary.LittleEndian, values[row*cols:][:cols])
	}
	_, _ = out.Write(d.bytes(end))
	return out.Flush()
}

// A directoryWriter collects tags, which must come in ascending order.
type directoryWriter struct {
	ids  []uint16
	tags []tag
}

func add[T uint8 | uint16 | uint32 | float64](d *directoryWriter, id uint16, kind int, values ...T) {
	if data, _ := binary.Append(nil, binary.LittleEndian, values); len(data) > 0 {
		d.ids, d.tags = append(d.ids, id), append(d.tags, tag{kind, data})
	}
}

// bytes returns the directory that starts at an offset, followed by its long values.
func (d *directoryWriter) bytes(offset int) []byte {
	order := binary.LittleEndian
	out := order.AppendUint16(nil, uint16(len(d.tags)))
	var long []byte
	for i, t := range d.tags {
		out = order.AppendUint16(order.AppendUint16(out, d.ids[i]), uint16(t.kind))
		out = order.AppendUint32(out, uint32(len(t.data)/typeSizes[t.kind]))
		if len(t.data) <= 4 {
			out = append(append(out, t.data...), make([]byte, 4-len(t.data))...)
		} else {
			out, long = order.AppendUint32(out, uint32(offset+6+12*len(d.tags)+len(long))), append(long, t.data...)
		}
	}
	return append(order.AppendUint32(out, 0), long...)
}

package plots

import (
	"bytes"
	"compress/zlib"
	"encoding/binary"
	"hash/crc32"
	"image"
)

// encodePNG writes an opaque image with each row as its difference from the one above.
// The standard encoder tries five filters on every row, which takes longer than drawing it.
func encodePNG(m *image.RGBA) ([]byte, error) {
	const depth, trueColour, filterUp = 8, 2, 2
	width, height := m.Rect.Dx(), m.Rect.Dy()
	var data bytes.Buffer
	deflate, err := zlib.NewWriterLevel(&data, zlib.BestSpeed)
	if err != nil {
		return nil, err
	}
	line, above := make([]byte, 1+3*width), make([]byte, 4*width)
	line[0] = filterUp
	for y := range height {
		row := m.Pix[y*m.Stride:][:4*width]
		for x := range width {
			to, own, other := (*[3]byte)(line[1+3*x:]), (*[3]byte)(row[4*x:]), (*[3]byte)(above[4*x:])
			to[0], to[1], to[2] = own[0]-other[0], own[1]-other[1], own[2]-other[2]
		}
		if _, err = deflate.Write(line); err != nil {
			return nil, err
		}
		above = row
	}
	if err = deflate.Close(); err != nil {
		return nil, err
	}
	header := binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint32(nil, uint32(width)), uint32(height))
	file := appendChunk([]byte("\x89PNG\r\n\x1a\n"), "IHDR", append(header, depth, trueColour, 0, 0, 0))
	return appendChunk(appendChunk(file, "IDAT", data.Bytes()), "IEND", nil), nil
}

func appendChunk(file []byte, name string, data []byte) []byte {
	file = binary.BigEndian.AppendUint32(file, uint32(len(data)))
	from := len(file)
	file = append(append(file, name...), data...)
	return binary.BigEndian.AppendUint32(file, crc32.ChecksumIEEE(file[from:]))
}

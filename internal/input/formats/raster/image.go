package raster

import (
	"bytes"
	"cmp"
	"compress/zlib"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"slices"

	"golang.org/x/image/tiff/lzw"

	"github.com/oed/oed/internal/sys/memory"
)

// The compressions that are read.
const (
	uncompressed = 1
	byLZW        = 5
	byDeflate    = 8
	byOldDeflate = 32946
	byPackBits   = 32773
)

// The formats of a sample.
const (
	formatUnsigned = 1
	formatSigned   = 2
	formatFloat    = 3
)

// An image is the pixels of a directory, in strips or tiles that are unpacked once
// they are needed.
type image struct {
	directory
	cols, rows             int
	blockCols, blockRows   int
	across, down           int // the blocks of one band
	bits, format           int
	interleaved            int // the bands in one block
	compression, predictor int
	offsets, sizes         []float64
	blocks                 [][]byte
	unpacked               float64 // bytes
}

func newImage(d directory) (*image, error) {
	m := &image{
		directory: d, cols: d.integer(tagWidth, 0), rows: d.integer(tagHeight, 0),
		bits: d.integer(tagBits, 1), format: d.integer(tagFormat, formatUnsigned), interleaved: d.integer(tagBands, 1),
		compression: d.integer(tagCompression, uncompressed), predictor: d.integer(tagPredictor, 1),
		offsets: d.numbers(tagTileOffsets), sizes: d.numbers(tagTileSizes),
	}
	m.blockCols, m.blockRows = d.integer(tagTileWidth, m.cols), d.integer(tagTileHeight, min(d.integer(tagStripRows, m.rows), m.rows))
	if m.offsets == nil {
		m.offsets, m.sizes = d.numbers(tagStripOffsets), d.numbers(tagStripSizes)
	}
	if min(m.cols, m.rows, m.blockCols, m.blockRows, m.interleaved) < 1 || m.interleaved > math.MaxUint16 {
		return nil, errDamaged
	}
	m.across, m.down = (m.cols-1)/m.blockCols+1, (m.rows-1)/m.blockRows+1
	planes := 1
	if d.integer(tagPlanar, 1) == 2 {
		planes, m.interleaved = m.interleaved, 1
	}
	if min(len(m.offsets), len(m.sizes))/planes < m.across*m.down {
		return nil, errDamaged
	}
	m.blocks = make([][]byte, planes*m.across*m.down)
	return m, m.checkEncoding()
}

func (m *image) checkEncoding() error {
	switch m.compression {
	case uncompressed, byPackBits:
		m.predictor = 1
	case byLZW, byDeflate, byOldDeflate:
	default:
		names := map[int]string{7: "JPEG", 34887: "LERC", 34925: "LZMA", 50000: "ZSTD", 50001: "WebP"}
		return fmt.Errorf("the compression %d (%s) is not read; save the raster with LZW, deflate or none", m.compression, cmp.Or(names[m.compression], "rare"))
	}
	whole := m.bits == 8 || m.bits == 16 || m.bits == 32 || m.bits == 64
	switch {
	case m.predictor == 3 && m.order == binary.BigEndian:
		return errors.New("programs disagree on how a big-endian file holds the floating-point predictor; save the raster without one of them")
	case m.format == formatUnsigned && m.bits >= 1 && m.bits < 8 && m.predictor == 1:
	case whole && (m.format == formatUnsigned || m.format == formatSigned) && m.predictor >= 1 && m.predictor <= 2:
	case whole && m.format == formatFloat && m.bits >= 32 && m.predictor >= 1 && m.predictor <= 3:
	default:
		return fmt.Errorf("samples of %d bits in format %d with predictor %d are not read; save the raster as Float32", m.bits, m.format, m.predictor)
	}
	return nil
}

func (m *image) rowBytes() int { return (m.blockCols*m.interleaved*m.bits + 7) / 8 }

// sample returns the value of a pixel in a band. It is not stored in a block that a
// sparse file leaves out.
func (m *image) sample(band, col, row int) (value float64, stored bool, err error) {
	i := (band/m.interleaved*m.down+row/m.blockRows)*m.across + col/m.blockCols
	if m.sizes[i] == 0 {
		return 0, false, nil
	}
	if m.blocks[i] == nil {
		if m.blocks[i], err = m.unpack(i, min(m.blockRows, m.rows-row/m.blockRows*m.blockRows)); err != nil {
			return 0, false, err
		}
	}
	line, bit := m.blocks[i][row%m.blockRows*m.rowBytes():], (col%m.blockCols*m.interleaved+band%m.interleaved)*m.bits
	if m.bits < 8 {
		pair := int(line[bit/8])<<8 | int(line[(bit+m.bits-1)/8])
		return float64(pair >> (16 - bit%8 - m.bits) & (1<<m.bits - 1)), true, nil
	}
	switch word := unsigned(m.order, line[bit/8:][:m.bits/8]); {
	case m.format == formatUnsigned:
		return float64(word), true, nil
	case m.format == formatSigned:
		return float64(int64(word<<(64-m.bits)) >> (64 - m.bits)), true, nil
	case m.bits == 32:
		return float64(math.Float32frombits(uint32(word))), true, nil
	default:
		return math.Float64frombits(word), true, nil
	}
}

// unpack returns the first rows of a block.
func (m *image) unpack(i, rows int) ([]byte, error) {
	const bestRatio = 4096 // of any of the compressions
	packed := part(m.raw, uint64(m.offsets[i]), uint64(m.sizes[i]))
	size := float64(rows) * float64(m.rowBytes())
	if packed == nil || size > bestRatio*float64(len(packed)) {
		return nil, errDamaged
	}
	if m.compression == uncompressed {
		if len(packed) < int(size) {
			return nil, errDamaged
		}
		return packed, nil
	}
	m.unpacked += size
	if err := memory.Check("", "unpacking the raster", m.unpacked+float64(len(m.raw))); err != nil {
		return nil, err
	}
	block := make([]byte, int(size))
	if m.decompress(block, packed) != nil {
		return nil, errDamaged
	}
	for line := range slices.Chunk(block, m.rowBytes()) {
		switch m.predictor {
		case 2:
			accumulate(line, m.order, m.bits/8, m.interleaved)
		case 3:
			accumulate(line, m.order, 1, m.interleaved)
			m.gatherBytes(line)
		}
	}
	return block, nil
}

func (m *image) decompress(block, packed []byte) (err error) {
	var reader io.ReadCloser
	switch m.compression {
	case byPackBits:
		return unpackBits(block, packed)
	case byLZW:
		reader = lzw.NewReader(bytes.NewReader(packed), lzw.MSB, 8)
	default:
		if reader, err = zlib.NewReader(bytes.NewReader(packed)); err != nil {
			return err
		}
	}
	if _, err = io.ReadFull(reader, block); err == nil && m.compression != byLZW {
		_, err = io.Copy(io.Discard, reader) // to reach the checksum
	}
	return errors.Join(err, reader.Close())
}

// unpackBits expands runs: a count n from 0 is followed by n + 1 bytes, and one
// below 0 by a byte to repeat 1 − n times.
func unpackBits(block, packed []byte) error {
	for len(block) > 0 {
		if len(packed) < 2 {
			return errDamaged
		}
		switch n := int(int8(packed[0])); {
		case n == -128:
			packed = packed[1:]
		case n < 0:
			block, packed = block[copy(block, bytes.Repeat(packed[1:2], 1-n)):], packed[2:]
		case n+2 > len(packed):
			return errDamaged
		default:
			block, packed = block[copy(block, packed[1:n+2]):], packed[n+2:]
		}
	}
	return nil
}

// accumulate undoes the differencing of integers of a size, stride apart.
func accumulate(line []byte, order binary.ByteOrder, size, stride int) {
	for at := size * stride; at < len(line); at += size {
		switch word, before := line[at:], line[at-size*stride:]; size {
		case 1:
			word[0] += before[0]
		case 2:
			order.PutUint16(word, order.Uint16(word)+order.Uint16(before))
		case 4:
			order.PutUint32(word, order.Uint32(word)+order.Uint32(before))
		default:
			order.PutUint64(word, order.Uint64(word)+order.Uint64(before))
		}
	}
}

// gatherBytes makes little-endian floats of a line that holds all their most
// significant bytes first.
func (m *image) gatherBytes(line []byte) {
	planes, size := bytes.Clone(line), m.bits/8
	count := len(line) / size
	for i := range count {
		word := line[i*size:][:size]
		for b := range word {
			word[size-1-b] = planes[b*count+i]
		}
	}
}

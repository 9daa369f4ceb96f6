package raster

import (
	"encoding/binary"
	"errors"
	"math"
	"strings"
)

// The tags of TIFF, GeoTIFF and GDAL that are used.
const (
	tagSubfile        = 254
	tagWidth          = 256
	tagHeight         = 257
	tagBits           = 258
	tagCompression    = 259
	tagPhotometric    = 262
	tagStripOffsets   = 273
	tagOrientation    = 274
	tagBands          = 277
	tagStripRows      = 278
	tagStripSizes     = 279
	tagPlanar         = 284
	tagPredictor      = 317
	tagTileWidth      = 322
	tagTileHeight     = 323
	tagTileOffsets    = 324
	tagTileSizes      = 325
	tagExtraSamples   = 338
	tagFormat         = 339
	tagPixelScale     = 33550
	tagTiePoints      = 33922
	tagTransformation = 34264
	tagGeoKeys        = 34735
	tagGeoNumbers     = 34736
	tagGeoText        = 34737
	tagMetadata       = 42112
	tagNoData         = 42113
)

// The types of a tag's values.
const (
	typeByte   = 1
	typeText   = 2
	typeShort  = 3
	typeLong   = 4
	typeDouble = 12
	typeLong8  = 16
)

var typeSizes = map[int]int{typeByte: 1, typeText: 1, typeShort: 2, typeLong: 4, typeDouble: 8, typeLong8: 8}

var errDamaged = errors.New("the TIFF file is cut short or damaged")

// A directory holds the tags of one image of a TIFF file.
type directory struct {
	raw   []byte // the whole file
	order binary.ByteOrder
	tags  map[int]tag
}

type tag struct {
	kind int
	data []byte
}

// unsigned reads an integer of 1, 2, 4 or 8 bytes.
func unsigned(order binary.ByteOrder, b []byte) uint64 {
	switch len(b) {
	case 1:
		return uint64(b[0])
	case 2:
		return uint64(order.Uint16(b))
	case 4:
		return uint64(order.Uint32(b))
	}
	return order.Uint64(b)
}

// part returns size bytes from an offset, or nil if the file lacks them.
func part(raw []byte, offset, size uint64) []byte {
	if offset > uint64(len(raw)) || size > uint64(len(raw))-offset {
		return nil
	}
	return raw[offset : offset+size]
}

// directories reads the first images of a TIFF or BigTIFF file.
func directories(raw []byte) ([]directory, error) {
	const most = 64 // an image, its mask, and the overviews of both
	if len(raw) < 16 {
		return nil, errDamaged
	}
	var order binary.ByteOrder = binary.LittleEndian
	if raw[0] == 'M' {
		order = binary.BigEndian
	}
	word, counter := uint64(4), uint64(2) // the sizes of an offset, and of the number of tags
	if version := order.Uint16(raw[2:]); version == 43 {
		word, counter = 8, 8
	} else if version != 42 {
		return nil, errors.New("this is neither a GeoTIFF nor an ESRI ASCII grid")
	}
	var all []directory
	for at := unsigned(order, raw[word:2*word]); len(all) == 0 || at != 0 && len(all) < most; {
		head := part(raw, at, counter)
		if head == nil || unsigned(order, head) > math.MaxUint16 {
			return nil, errDamaged
		}
		size := unsigned(order, head) * (4 + 2*word)
		entries := part(raw, at+counter, size+word)
		if entries == nil {
			return nil, errDamaged
		}
		d := directory{raw, order, map[int]tag{}}
		if err := d.readTags(entries[:size], word); err != nil {
			return nil, err
		}
		all, at = append(all, d), unsigned(order, entries[size:])
	}
	return all, nil
}

func (d directory) readTags(entries []byte, word uint64) error {
	for ; len(entries) > 0; entries = entries[4+2*word:] {
		kind := int(d.order.Uint16(entries[2:]))
		size := min(unsigned(d.order, entries[4:4+word]), 1<<40) * uint64(typeSizes[kind])
		data := entries[4+word : 4+2*word]
		if size > word {
			if data = part(d.raw, unsigned(d.order, data), size); data == nil {
				return errDamaged
			}
		}
		if size > 0 {
			d.tags[int(d.order.Uint16(entries))] = tag{kind, data[:size]}
		}
	}
	return nil
}

// numbers returns the values of a tag, or nil.
func (d directory) numbers(id int) []float64 {
	t, ok := d.tags[id]
	if !ok {
		return nil
	}
	size := typeSizes[t.kind]
	values := make([]float64, len(t.data)/size)
	for i := range values {
		bits := unsigned(d.order, t.data[i*size:][:size])
		if values[i] = float64(bits); t.kind == typeDouble {
			values[i] = math.Float64frombits(bits)
		}
	}
	return values
}

// integer returns the first value of a tag, from 0 to 2³¹ − 1.
func (d directory) integer(id, fallback int) int {
	t, ok := d.tags[id]
	if !ok {
		return fallback
	}
	return int(min(unsigned(d.order, t.data[:typeSizes[t.kind]]), math.MaxInt32))
}

func (d directory) text(id int) string { return strings.TrimRight(string(d.tags[id].data), "\x00") }

package raster

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

// A band is the values of a GeoTIFF, with what says where it has none.
type band struct {
	*image
	noData        float64 // NaN if there is no mark
	marked        bool
	scale, offset float64
	mask          *image // 0 where there are no data; may be nil
	maskBand      int
}

func parseTIFF(path string, raw []byte) (*Raster, error) {
	all, err := directories(raw)
	var b *band
	if err == nil {
		b, err = newBand(all)
	}
	if err != nil {
		return nil, fault.At(path, 0, "%w", err)
	}
	keys := all[0].geoKeys()
	r := &Raster{Path: path, Cols: b.cols, Rows: b.rows, System: keys.system()}
	r.pixel = func(col, row int) float64 {
		if r.err != nil {
			return math.NaN()
		}
		value, err := b.at(col, row)
		if err != nil {
			r.err = fault.At(path, 0, "%v", err)
		}
		return value
	}
	var placed bool
	if r.place, placed = all[0].placement(); !placed {
		return r, r.readWorldFile()
	}
	if keys.code(keyRasterType) == pixelIsPoint {
		r.place[0], r.place[3] = r.place.apply(-0.5, -0.5)
	}
	return r, nil
}

func newBand(all []directory) (*band, error) {
	d := all[0]
	m, err := newImage(d)
	if err != nil {
		return nil, err
	}
	b := &band{image: m, noData: math.NaN(), scale: 1}
	switch bands, extra := d.integer(tagBands, 1), d.integer(tagExtraSamples, 0); {
	case d.integer(tagOrientation, 1) != 1:
		return nil, errors.New("the image is stored turned or mirrored; save it again from a GIS")
	case bands == 2 && extra > 0: // the second is the opacity
		b.mask, b.maskBand = m, 1
	case bands != 1:
		return nil, fmt.Errorf("the raster has %d bands; save the one that you mean by itself, as with gdal_translate -b 1", bands)
	}
	const isMask = 4
	if i := slices.IndexFunc(all[1:], func(d directory) bool { return d.integer(tagSubfile, 0) == isMask }); i >= 0 {
		if b.mask, err = newImage(all[1+i]); err != nil || b.mask.cols != m.cols || b.mask.rows != m.rows {
			return nil, cmp.Or(err, errDamaged)
		}
		b.maskBand = 0
	}
	if mark := strings.TrimSpace(d.text(tagNoData)); mark != "" {
		if b.noData, err = strconv.ParseFloat(strings.Replace(mark, "-nan", "nan", 1), 64); err != nil && !errors.Is(err, strconv.ErrRange) {
			return nil, fmt.Errorf("the mark for no data, %s, is not a number", text.Quote(mark))
		}
		if b.marked = true; m.format == formatFloat && m.bits == 32 && math.Abs(b.noData) < math.MaxFloat32 {
			b.noData = float64(float32(b.noData))
		}
	}
	return b, b.readScale()
}

// readScale reads GDAL's metadata, by which stored integers may stand for other values.
func (b *band) readScale() (err error) {
	var metadata struct {
		Items []struct {
			Role   string `xml:"role,attr"`
			Sample int    `xml:"sample,attr"`
			Value  string `xml:",chardata"`
		} `xml:"Item"`
	}
	content := strings.ToValidUTF8(b.text(tagMetadata), "?")
	if !strings.Contains(content, `role="scale"`) && !strings.Contains(content, `role="offset"`) {
		return nil
	}
	err = xml.Unmarshal([]byte(content), &metadata)
	for _, item := range metadata.Items {
		if field := map[string]*float64{"scale": &b.scale, "offset": &b.offset}[item.Role]; field != nil && item.Sample == 0 && err == nil {
			*field, err = text.Number(strings.TrimSpace(item.Value))
		}
	}
	if err != nil {
		return fmt.Errorf("cannot read the scale and offset of the values: %w", err)
	}
	return nil
}

func (b *band) at(col, row int) (float64, error) {
	if b.mask != nil {
		if opacity, _, err := b.mask.sample(b.maskBand, col, row); opacity == 0 {
			return math.NaN(), err
		}
	}
	value, stored, err := b.sample(0, col, row)
	scaled := b.offset + b.scale*value
	if err != nil || !stored && b.marked || isNoData(value, b.noData) || math.IsInf(scaled, 0) {
		return math.NaN(), err
	}
	return scaled, nil
}

func (d directory) placement() (affine, bool) {
	if t := d.numbers(tagTransformation); len(t) == 16 {
		return affine{t[3], t[0], t[1], t[7], t[4], t[5]}, true
	}
	size, tie := d.numbers(tagPixelScale), d.numbers(tagTiePoints)
	if len(size) < 2 || len(tie) < 6 {
		return affine{}, false
	}
	return affine{tie[3] - tie[0]*size[0], size[0], 0, tie[4] + tie[1]*size[1], 0, -size[1]}, true
}

// readWorldFile places a plain TIFF. The file's six numbers are the steps along a
// row and down a column, and the centre of the first pixel.
func (r *Raster) readWorldFile() error {
	path := crs.Sidecar(r.Path, ".tfw")
	if path == "" {
		return fault.At(r.Path, 0, "the TIFF does not say where it lies: it has no georeferencing, and no .tfw file beside it")
	}
	content, err := text.Read(path, 10_000)
	if err != nil {
		return err
	}
	s := text.Scan(path, content)
	for _, i := range []int{1, 4, 2, 5, 0, 3} {
		if !s.Next() {
			return s.Errorf("a world file has six lines, each with a number")
		}
		if r.place[i], err = asciiNumber(s, s.Text()); err != nil {
			return err
		}
	}
	r.place[0], r.place[3] = r.place.apply(-0.5, -0.5)
	return nil
}

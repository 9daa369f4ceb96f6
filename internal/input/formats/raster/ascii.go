package raster

import (
	"cmp"
	"math"
	"regexp"
	"strings"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

var (
	asciiStart = regexp.MustCompile(`(?i)^[^a-z0-9#"]{0,8}(ncols|nrows)[ \t]+[0-9]`)
	asciiKey   = regexp.MustCompile(`^(ncols|nrows|[xy]ll(corner|center)|cellsize|dx|dy|nodata_value)$`)
)

// parseASCII reads an ESRI ASCII grid: a header, and then values from the north-west
// corner, whose lines need not be the rows.
func parseASCII(path, content string) (*Raster, error) {
	s := text.Scan(path, content)
	header := map[string]float64{}
	for ahead := *s; ahead.Next(); *s = ahead {
		fields := strings.Fields(ahead.Text())
		key := strings.ToLower(fields[0])
		if !asciiKey.MatchString(key) {
			break
		}
		if _, repeated := header[key]; repeated || len(fields) != 2 {
			return nil, ahead.Errorf("expected %s once, with one value", key)
		}
		var err error
		if header[key], err = asciiNumber(&ahead, fields[1]); err != nil {
			return nil, err
		}
	}
	r, err := placeASCII(path, header)
	if err != nil {
		return nil, err
	}
	noData, declared := header["nodata_value"]
	if !declared {
		noData = -9999 // the format's default
	}
	values, err := asciiValues(s, r, noData)
	r.pixel = func(col, row int) float64 { return values[row*r.Cols+col] }
	return r, err
}

// asciiNumber takes the decimal comma that ArcGIS writes in some languages.
func asciiNumber(s *text.Scanner, field string) (float64, error) {
	if word := strings.TrimLeft(field, "+-"); strings.EqualFold(word, "nan") || strings.EqualFold(word, "null") {
		return math.NaN(), nil
	}
	return s.Number(strings.Replace(field, ",", ".", 1))
}

func placeASCII(path string, header map[string]float64) (*Raster, error) {
	cols, rows := header["ncols"], header["nrows"]
	if !(cols >= 1 && rows >= 1 && cols*rows < 1e12) || cols != math.Trunc(cols) || rows != math.Trunc(rows) {
		return nil, fault.At(path, 0, "the header needs ncols and nrows, as whole numbers from 1")
	}
	size := [2]float64{cmp.Or(header["dx"], header["cellsize"]), cmp.Or(header["dy"], header["cellsize"])}
	if !(size[0] > 0 && size[1] > 0) {
		return nil, fault.At(path, 0, "the header needs a cellsize above 0")
	}
	var low [2]float64
	for axis, name := range []string{"x", "y"} {
		corner, atCorner := header[name+"llcorner"]
		centre, atCentre := header[name+"llcenter"]
		if atCorner == atCentre {
			return nil, fault.At(path, 0, "the header needs one of %[1]sllcorner and %[1]sllcenter", name)
		}
		if low[axis] = corner; atCentre {
			low[axis] = centre - size[axis]/2
		}
	}
	return &Raster{Path: path, Cols: int(cols), Rows: int(rows), place: affine{low[0], size[0], 0, low[1] + rows*size[1], 0, -size[1]}}, nil
}

func asciiValues(s *text.Scanner, r *Raster, noData float64) ([]float64, error) {
	want := r.Cols * r.Rows
	room := min(want, len(s.Rest())/2+1)
	if err := text.Fits(r.Path, "this raster", 8*float64(room)); err != nil {
		return nil, err
	}
	values := make([]float64, 0, room)
	for s.Next() {
		for field := range strings.FieldsSeq(s.Text()) {
			value, err := asciiNumber(s, field)
			if err != nil {
				return nil, err
			}
			if len(values) == want {
				return nil, s.Errorf("there are more values than %d columns and %d rows hold", r.Cols, r.Rows)
			}
			if isNoData(value, noData) {
				value = math.NaN()
			}
			values = append(values, value)
		}
	}
	if len(values) < want {
		return nil, s.Errorf("the file ends after %d values, and %d columns and %d rows need %d", len(values), r.Cols, r.Rows, want)
	}
	return values, nil
}

// isNoData allows for the extremes of single precision, which programs mark with
// and then round in their own ways.
func isNoData(value, mark float64) bool {
	return value == mark || math.Abs(mark) > 1e30 && math.Abs(value/mark-1) < 1e-5
}

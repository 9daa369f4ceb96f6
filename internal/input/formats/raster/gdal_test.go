//go:build gdal

package raster

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/sys/testfile"
	"github.com/oed/oed/prior"
)

// sampleGrid is wider and taller than a tile, and fills none evenly.
func sampleGrid() (*prior.Grid, []float64) {
	grid, _ := prior.NewGrid([]float64{512300, 5403100}, []float64{370, 210}, []int{37, 21})
	values := make([]float64, grid.Len())
	for i := range values {
		if values[i] = float64(1 + (i*i/7+i/37)%120); i%50 < 9 {
			values[i] = math.NaN()
		}
	}
	return grid, values
}

func writeSample(t *testing.T, path string, grid *prior.Grid, values []float64, system *crs.System) {
	file, err := os.Create(path)
	if err != nil {
		t.Fatal(err)
	}
	defer func() { _ = file.Close() }()
	if err := WriteGeoTIFF(file, grid, values, system); err != nil {
		t.Fatal(err)
	}
}

func TestGDALReadsOurGeoTIFF(t *testing.T) {
	grid, values := sampleGrid()
	for _, definition := range []string{
		"EPSG:32632", "EPSG:2263", "+proj=tmerc +lat_0=47 +lon_0=8.5 +k=1.00002 +x_0=2000 +y_0=-300 +datum=WGS84 +units=ft",
		"+proj=tmerc +lon_0=9 +x_0=500000 +ellps=bessel +towgs84=598.1,73.7,418.2,0.202,0.045,-2.455,6.7",
		"+proj=lcc +lat_1=44 +lat_0=44 +lon_0=-121 +k_0=1.00012 +x_0=80000 +y_0=5000000 +datum=WGS84",
		"+proj=lcc +lat_1=44 +lat_2=48 +lat_0=2 +lon_0=3 +x_0=7 +y_0=9 +ellps=GRS80", "+proj=aea +lat_1=44 +lat_2=48 +lat_0=2 +lon_0=3 +x_0=7 +datum=WGS84",
		"+proj=laea +lat_0=50 +lon_0=3 +y_0=5000000 +datum=WGS84",
	} {
		folder := t.TempDir()
		system, _ := crs.Parse(definition)
		writeSample(t, filepath.Join(folder, "a.tif"), grid, values, system)
		var lon, lat float64
		_, _ = fmt.Sscan(testfile.Run(t, folder, "0 0\n", "gdaltransform", "-t_srs", "EPSG:4326", "a.tif"), &lon, &lat)
		if x, y := crs.Between(crs.WGS84(), system).Apply(lon, lat); !(math.Hypot(x-512300, y-5403310) < 0.01) {
			t.Errorf("%s: GDAL has the north-west corner at %.3f, %.3f", definition, x, y)
		}
		var input strings.Builder
		for i := range values {
			fmt.Fprintf(&input, "%f %f\n", grid.At(i)[0], grid.At(i)[1])
		}
		got := strings.Fields(testfile.Run(t, folder, input.String(), "gdallocationinfo", "-valonly", "-geoloc", "a.tif"))
		if want := strings.Fields(strings.ToLower(strings.Trim(fmt.Sprint(values), "[]"))); fmt.Sprint(got) != fmt.Sprint(want) {
			t.Errorf("%s: GDAL reads %v", definition, got)
		}
		testfile.Run(t, folder, "", "gdal_translate", "-a_srs", definition, "a.tif", "b.tif")
		if r, err := Read(filepath.Join(folder, "b.tif"), nil); err != nil || !r.System.Same(system) {
			t.Errorf("%s as GDAL writes it: got %+v, %v", definition, r.System, err)
		}
	}
}

func TestReadsWhatGDALWrites(t *testing.T) {
	grid, values := sampleGrid()
	folder := t.TempDir()
	writeSample(t, filepath.Join(folder, "nan.tif"), grid, values, crs.EPSG(32632))
	testfile.Run(t, folder, "", "gdalwarp", "-dstnodata", "125", "nan.tif", "a.tif")
	const tiles, big = " -co TILED=YES -co BLOCKXSIZE=16 -co BLOCKYSIZE=16", " -co ENDIANNESS=BIG"
	commands := []string{
		"gdal_translate -of AAIGrid", "gdal_translate -of COG", "gdal_translate -co BIGTIFF=YES", "gdal_translate -co BIGTIFF=YES" + big + tiles,
		"gdal_translate -mo AREA_OR_POINT=Point", "gdal_translate -co PROFILE=BASELINE -co TFW=YES NAN",
		"gdal_translate -ot Int16 -scale 0 1 -300 -298 -a_scale 0.5 -a_offset 150", "gdal_translate -ot Byte -co NBITS=7",
		"gdal_translate -ot Byte -mask mask,1 -a_nodata none --config GDAL_TIFF_INTERNAL_MASK YES", "gdal_translate -outsize 300% 200%",
		"gdalwarp -ot Float32 -dstnodata -3.4028234663852886e+38", "gdalwarp -ot Float32 -dstnodata -9999.9", "gdalwarp -ot Int32 -dstnodata -9999",
		"gdalwarp -ot Byte -dstalpha -co COMPRESS=LZW -co PREDICTOR=2", "gdalwarp -ot Float32 -dstalpha -co INTERLEAVE=BAND -co COMPRESS=DEFLATE -co PREDICTOR=3",
		"gdal_translate -ot Float32 -co COMPRESS=LZW -co PREDICTOR=3", "gdal_translate -co COMPRESS=DEFLATE -co PREDICTOR=3" + tiles,
		"gdalwarp -te 512000 5403000 513000 5404000 -tr 10 10 -co SPARSE_OK=YES" + tiles,
	}
	for i, kind := range []string{"Byte", "Int16", "UInt16", "Int32", "UInt32", "Int64", "Float32", "Float64"} {
		for j, packing := range []string{"NONE", "PACKBITS", "LZW", "LZW -co PREDICTOR=2", "DEFLATE -co PREDICTOR=2"} {
			layouts := []string{" -co BLOCKYSIZE=4", tiles, big, big + tiles}
			commands = append(commands, "gdal_translate -ot "+kind+" -co COMPRESS="+packing+layouts[(i+j)%4])
		}
	}
	for i, command := range commands {
		name, source := fmt.Sprint("case", i, ".tif"), "a.tif"
		if strings.Contains(command, "AAIGrid") {
			name = "case.asc"
		}
		if shorter, ok := strings.CutSuffix(command, " NAN"); ok {
			command, source = shorter, "nan.tif"
		}
		words := append(strings.Fields(command), source, name)
		testfile.Run(t, folder, "", words[0], words[1:]...)
		r, err := Read(filepath.Join(folder, name), &crs.Frame{System: crs.EPSG(32632)})
		var got []float64
		if err == nil {
			got, err = r.On(grid)
		}
		if err != nil || fmt.Sprintf("%.5f", got) != fmt.Sprintf("%.5f", values) {
			t.Errorf("%s: got %.200s, %v", command, fmt.Sprint(got), err)
		}
	}
	for options, cause := range map[string]string{
		"-co COMPRESS=ZSTD": "ZSTD", "-b 1 -b 1 -b 1": "3 bands", "-co PROFILE=BASELINE": "where it lies", "-ot CFloat32": "format 6",
		"-co COMPRESS=LZW -co PREDICTOR=3" + big: "big-endian",
	} {
		testfile.Run(t, folder, "", "gdal_translate", append(strings.Fields(options), "a.tif", "odd.tif")...)
		_, err := Read(filepath.Join(folder, "odd.tif"), nil)
		testfile.WantFault(t, err, "odd.tif", cause)
	}
}

func TestProjectsWhatGDALWarped(t *testing.T) {
	grid, values := sampleGrid()
	ramp := func(p prior.Point) float64 { return p[0] - 512300 + 2*(p[1]-5403100) }
	for i := range values {
		values[i] = ramp(grid.At(i))
	}
	folder := t.TempDir()
	writeSample(t, filepath.Join(folder, "a.tif"), grid, values, crs.EPSG(32632))
	inner, _ := prior.NewGrid([]float64{512350, 5403150}, []float64{250, 100}, []int{9, 30})
	for _, code := range []string{"4326", "32633", "3857", "3035"} {
		testfile.Run(t, folder, "", "gdalwarp", "-t_srs", "EPSG:"+code, "-r", "bilinear", "-et", "0", "-wo", "XSCALE=1", "-wo", "YSCALE=1", "a.tif", code+".tif")
		r, err := Read(filepath.Join(folder, code+".tif"), &crs.Frame{System: crs.EPSG(32632)})
		if err != nil {
			t.Fatal(err)
		}
		got, _ := r.On(inner)
		for i := range got {
			if want := ramp(inner.At(i)); !(math.Abs(got[i]-want) < 0.02) {
				t.Fatalf("EPSG:%s: cell %d is %g, want %g", code, i, got[i], want)
			}
		}
	}
}

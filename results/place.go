package results

import (
	"fmt"
	"io"
	"strings"

	"github.com/oed/oed/internal/input/crs"
	"github.com/oed/oed/internal/input/formats/raster"
	"github.com/oed/oed/internal/input/formats/vector"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/num/ground"
	"github.com/oed/oed/prior"
)

// system returns the projected coordinate system, or nil if there is none that can be used.
func (l Labels) system() *crs.System {
	s, err := crs.Parse(l.CRS)
	if err != nil || s.Check() != nil || s.Method == crs.LonLat || s.Method == crs.WebMercator {
		return nil
	}
	return s
}

// A globe finds the longitude and latitude of positions. The zero globe finds none.
type globe struct {
	transform crs.Transform
	known     bool
}

func (l Labels) globe() globe {
	if s := l.system(); s != nil {
		return globe{crs.Between(s, crs.WGS84()), true}
	}
	return globe{}
}

func (g globe) locate(at []float64) (lon, lat float64, ok bool) {
	if !g.known || len(at) < 2 {
		return 0, 0, false
	}
	lon, lat = g.transform.Apply(at[0], at[1])
	return lon, lat, Number(lon + lat).finite()
}

// cells gives latitude and longitude to a decimetre, or two empty cells.
func (g globe) cells(at []float64) []string {
	lon, lat, ok := g.locate(at)
	return []string{when(ok, fmt.Sprintf("%.6f", lat)), when(ok, fmt.Sprintf("%.6f", lon))}
}

// placeAttributes are what a GIS shows of any site.
type placeAttributes struct {
	Name string   `json:"name"`
	Kind string   `json:"kind"`
	X    float64  `json:"easting"`
	Y    float64  `json:"northing"`
	Z    *float64 `json:"z,omitempty"`
}

func newPlaceAttributes(name, kind string, at []float64) placeAttributes {
	a := placeAttributes{Name: name, Kind: kind, X: at[0], Y: at[1]}
	if len(at) > 2 {
		a.Z = &at[2]
	}
	return a
}

// layoutFiles is layoutFile and, with a coordinate system, the same for a GIS and a GPS receiver.
func (h *Header) layoutFiles(name string, sites Sites) []file {
	type attributes struct {
		placeAttributes
		Cost     float64 `json:"cost"`
		Fixed    bool    `json:"fixed"`
		Borehole string  `json:"borehole,omitempty"`
	}
	var points []vector.Waypoint[attributes]
	g := h.Labels.globe()
	for kind, s := range sites.listed {
		if lon, lat, ok := g.locate(s.At); ok {
			note := when(s.Fixed, "existing ") + when(!s.Fixed, "new ") + noun(h.Model, kind)
			if len(s.At) > 2 {
				note += fmt.Sprintf(", %s %.10g", h.Labels.axis(2), s.At[2])
			}
			points = append(points, vector.Waypoint[attributes]{Lon: lon, Lat: lat, Name: s.Name, Note: note,
				Attributes: attributes{newPlaceAttributes(s.Name, kind.String(), s.At), s.Cost, s.Fixed, s.Borehole}})
		}
	}
	files, stem := []file{layoutFile(name, sites)}, strings.TrimSuffix(name, ".csv")
	files = append(files, h.Labels.mapFile(stem+"-map.csv", sites)...)
	if points == nil {
		return files
	}
	return append(files, geoJSONFile(stem, points), file{stem + ".gpx", func(w io.Writer) error { return vector.WriteGPX(w, points) }})
}

// mapFile lists the sites of a section with their three coordinates, to stake them out.
func (l Labels) mapFile(name string, sites Sites) []file {
	section, given := l.section()
	if !given {
		return nil
	}
	var placed Sites
	for kind, s := range sites.all {
		if s.At != nil {
			at := section.Place(point(s.At))
			s.At = at[:]
		}
		*placed.of(kind) = append(*placed.of(kind), s)
	}
	return []file{layoutFile(name, placed)}
}

func geoJSONFile[T any](stem string, points []vector.Waypoint[T]) file {
	return file{stem + ".geojson", func(w io.Writer) error { return vector.WriteGeoJSON(w, stem, points) }}
}

// layerFile writes the candidates for a GIS, if they have a coordinate system.
func (r *Ranking) layerFile() []file {
	type attributes struct {
		placeAttributes
		Rank int     `json:"rank"`
		Gain Number  `json:"gain"`
		Cost float64 `json:"cost"`
	}
	var points []vector.Waypoint[attributes]
	g := r.Labels.globe()
	for i, c := range r.Candidates {
		if lon, lat, ok := g.locate(c.At); ok {
			points = append(points, vector.Waypoint[attributes]{Lon: lon, Lat: lat, Attributes: attributes{newPlaceAttributes(c.Name, c.Kind, c.At), i + 1, c.Gain, c.Cost}})
		}
	}
	if points == nil {
		return nil
	}
	return []file{geoJSONFile("rank", points)}
}

// rasterFiles writes each field of a 2-D grid with a coordinate system as a GeoTIFF.
// Beside variance-mine.tif, the field std becomes std-mine.tif.
func (s scene) rasterFiles(stem string, fields ...vtk.Field) []file {
	grid, isGrid := s.Domain.(*prior.Grid)
	system := s.Labels.system()
	if !isGrid || grid.Dim() != 2 || system == nil {
		return nil
	}
	_, suffix, _ := strings.Cut(stem, "-")
	files := convert(fields, func(f vtk.Field) file {
		return file{f.Name + when(suffix != "", "-"+suffix) + ".tif", func(w io.Writer) error {
			return raster.WriteGeoTIFF(w, grid, s.trim(f.Values), system)
		}}
	})
	files[0].name = stem + ".tif"
	return files
}

// section returns the plane that x runs along, if there is one.
func (l Labels) section() (*ground.Section, bool) {
	if len(l.Section) != 2 || len(l.Section[0]) != 2 || len(l.Section[1]) != 2 {
		return nil, false
	}
	return ground.NewSection([2]float64(l.Section[0]), [2]float64(l.Section[1]))
}

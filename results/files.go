package results

import (
	"io"
	"slices"

	"github.com/oed/oed/design"
	"github.com/oed/oed/internal/input/catalog"
	"github.com/oed/oed/internal/input/formats/npy"
	"github.com/oed/oed/internal/input/formats/survey"
	"github.com/oed/oed/internal/input/formats/vtk"
	"github.com/oed/oed/internal/input/table"
	"github.com/oed/oed/internal/num/operator"
	"github.com/oed/oed/prior"
)

// A file is a name in the output folder, and what to write there.
type file struct {
	name string
	fill func(io.Writer) error
}

func writeBytes(w io.Writer, data []byte) error {
	_, err := w.Write(data)
	return err
}

// csvFile writes a header, then each row that rows passes to add.
func csvFile(name string, header []string, rows func(add func(...[]table.Cell))) file {
	return file{name, func(w io.Writer) error {
		out := table.NewWriter(w, header...)
		var row []table.Cell
		rows(func(parts ...[]table.Cell) {
			row = row[:0]
			for _, part := range parts {
				row = append(row, part...)
			}
			out.Row(row...)
		})
		return out.Flush()
	}}
}

func texts(words ...string) []table.Cell { return convert(words, table.Text) }

func figures[T ~float64 | ~int](values ...T) []table.Cell {
	return convert(values, func(v T) table.Cell { return table.Number(float64(v)) })
}

func flags(values ...bool) []table.Cell { return convert(values, table.Bool) }

// position gives dim cells, which are empty where there is no coordinate.
func position(at []float64, dim int) []table.Cell {
	cells := make([]table.Cell, dim)
	copy(cells, figures(at...))
	return cells
}

// layoutFile lists sites in the form that a scenario reads.
func layoutFile(name string, sites Sites) file {
	dim := dimension(sites.positions())
	more, cells := planColumns(sites)
	header := slices.Concat([]string{"name", "kind"}, axisNames[:dim], []string{"cost", "fixed", "borehole"}, more)
	return csvFile(name, header, func(add func(...[]table.Cell)) {
		for kind, s := range sites.all {
			add(texts(s.Name, kind.String()), position(s.At, dim), figures(s.Cost), flags(s.Fixed), texts(s.Borehole), cells(s))
		}
	})
}

// survey lists the selected sites and their measurements.
func (s scene) survey(sel selection) *survey.Survey {
	pairs := catalog.SurveyOf(sel.pool.Items, sel.items, operator.Pick(sel.pool.Needs, sel.rows()))
	return &survey.Survey{Dim: s.dim(), Sources: pairs.Sources, Receivers: pairs.Receivers, Pairs: pairs.Pairs}
}

// unifiedFile writes rays for pyGIMLi, with their travel times if there are any.
func (s scene) unifiedFile(name string, sel selection, values []float64) []file {
	if !modelOf(s.Model).TravelTimes || len(sel.pool.NoiseStd) != len(sel.pool.Needs) || len(sel.rows()) == 0 {
		return nil
	}
	return []file{{name, func(w io.Writer) error {
		rays := s.survey(sel)
		rays.Values = values
		rays.Std = convert(sel.rows(), func(row int) float64 { return sel.pool.NoiseStd[row] })
		return survey.WriteUnified(w, rays)
	}}}
}

// dataFile lists the measurements of a layout in the form that a scenario reads, with further columns.
func (s scene) dataFile(name string, l Layout, d Data, more ...vtk.Field) file {
	sel, dim := pick(l.Problem.Pool, nil), s.dim()
	var header []string
	var key func(row int, source, receiver design.Item) []table.Cell
	switch sites := sel.sites(dim); {
	case sites.Sources != nil:
		header = slices.Concat([]string{"sx", "sy", "sz"}[:dim], []string{"rx", "ry", "rz"}[:dim])
		key = func(_ int, source, receiver design.Item) []table.Cell {
			return figures(slices.Concat(source.At[:dim], receiver.At[:dim])...)
		}
	case sites.Receivers != nil:
		header = append([]string{"name"}, axisNames[:dim]...)
		key = func(_ int, _, site design.Item) []table.Cell {
			return append(texts(site.Name), figures(site.At[:dim]...)...)
		}
	default:
		header = []string{"name"}
		key = func(row int, _, experiment design.Item) []table.Cell {
			if d.Names != nil {
				return texts(d.Names[row])
			}
			return texts(experiment.Name)
		}
	}
	columns := slices.Concat(readingColumns(sel.pool), []vtk.Field{{Name: "value", Values: d.Values}, {Name: "std", Values: d.NoiseStd}}, more)
	if q := sel.sequence(); q != nil {
		return s.readingsDataFile(name, q, columns)
	}
	return csvFile(name, append(header, fieldNames(columns)...), func(add func(...[]table.Cell)) {
		for row := range d.Values {
			source, receiver := sel.pair(row)
			add(key(row, sel.pool.Items[source], sel.pool.Items[receiver]), fieldCells(columns, row))
		}
	})
}

func fieldNames(fields []vtk.Field) []string {
	return convert(fields, func(f vtk.Field) string { return f.Name })
}

func fieldCells(fields []vtk.Field, i int) []table.Cell {
	return convert(fields, func(f vtk.Field) table.Cell { return table.Number(f.Values[i]) })
}

// shape is that of a field of n values as an array: its slowest axis first.
func (s scene) shape(n int) []int {
	grid, ok := s.Domain.(*prior.Grid)
	if !ok {
		return []int{n}
	}
	cells := grid.Cells()
	slices.Reverse(cells[:grid.Dim()])
	return cells[:grid.Dim()]
}

func (s scene) arrayFile(name string, field []float64) file {
	field = s.trim(field)
	return file{name, func(w io.Writer) error { return npy.Write(w, s.shape(len(field)), field) }}
}

// fieldFiles writes the first field as an array, and all of them for ParaView and,
// off a grid, as a table in the order of the unknowns.
func (s scene) fieldFiles(stem string, fields ...vtk.Field) []file {
	fields = convert(fields, func(f vtk.Field) vtk.Field { return vtk.Field{Name: f.Name, Values: s.trim(f.Values)} })
	files := []file{s.arrayFile(stem+".npy", fields[0].Values)}
	files = append(files, s.rasterFiles(stem, fields...)...)
	dim := 0
	if s.hasMap() {
		dim = s.dim()
		files = append(files, file{stem + ".vtk", func(w io.Writer) error { return vtk.Write(w, s.solid(), fields...) }})
	}
	if _, isGrid := s.Domain.(*prior.Grid); isGrid {
		return files
	}
	header := slices.Concat(axisNames[:dim], fieldNames(fields))
	hasNames := s.Unknowns != nil || dim == 0
	if hasNames {
		header = slices.Insert(header, 0, "name")
	}
	return append(files, csvFile(stem+".csv", header, func(add func(...[]table.Cell)) {
		for i := range fields[0].Values {
			var name []table.Cell
			if hasNames {
				name = texts(s.unknown(i))
			}
			var at prior.Point
			if dim > 0 {
				at = s.Domain.At(i)
			}
			add(name, figures(at[:dim]...), fieldCells(fields, i))
		}
	}))
}

// varianceFiles writes a posterior variance, if there is one.
func (s scene) varianceFiles(stem string, variance []float64) []file {
	if variance == nil {
		return nil
	}
	return s.fieldFiles(stem, vtk.Field{Name: "variance", Values: variance}, vtk.Field{Name: "std", Values: s.std(variance)})
}

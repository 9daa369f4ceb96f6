package report

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"image/png"
	"io"
	"slices"
	"sync"
)

// The most rows of a table whose file has them all, in each part.
const frontRows, appendixRows = 200, 50

//go:embed page.html
var pageSource string

// pageTemplate is parsed on first use, so that a program that writes no report starts quickly.
var pageTemplate = sync.OnceValue(func() *template.Template {
	return template.Must(template.New("page").Funcs(template.FuncMap{"printable": Printable, "image": imageAttributes, "prose": keepNumbersWhole(nil)}).Parse(pageSource))
})

// An htmlSection is a section with its table cut to length.
type htmlSection struct {
	Section
	More int // rows left out
}

// WriteHTML writes the whole page as one file that loads nothing and runs no script.
// It leaves out the pictures that have not been drawn.
func (p Page) WriteHTML(w io.Writer) error {
	drawn := func(s Section) []Picture {
		return slices.DeleteFunc(slices.Clone(s.Pictures), func(p Picture) bool { return p.PNG == nil })
	}
	shown := func(sections []Section, rows int) (out []htmlSection) {
		for _, s := range sections {
			h := htmlSection{Section: s}
			h.Table, h.More = s.Table.shown(rows)
			h.Pictures = drawn(s)
			out = append(out, h)
		}
		return out
	}
	front, appendix := p.parts(func(s Section) bool { return len(s.Table.Rows) > 0 || len(drawn(s)) > 0 || s.Code != "" })
	page, err := pageTemplate().Clone()
	if err != nil {
		return err
	}
	return page.Funcs(template.FuncMap{"prose": keepNumbersWhole(p.Units)}).Execute(w, struct {
		Page
		Front, Appendix []htmlSection
	}{p, shown(front, frontRows), shown(appendix, appendixRows)})
}

// imageAttributes embeds a PNG. Its size is given so that lettering is as large in every picture.
// Base64 needs no escaping, which would take the template longer than all else.
func imageAttributes(data []byte) (template.HTMLAttr, error) {
	const cssPerPixel = 0.72
	size, err := png.DecodeConfig(bytes.NewReader(data))
	if err != nil {
		return "", err
	}
	return template.HTMLAttr(fmt.Sprintf(`width="%.0f" height="%.0f" src="data:image/png;base64,%s"`,
		cssPerPixel*float64(size.Width), cssPerPixel*float64(size.Height), base64.StdEncoding.EncodeToString(data))), nil
}

// Slim reports whether the table is so long and narrow that it prints better in two columns.
func (s htmlSection) Slim() bool {
	const leastRows, widest, gap = 8, 56, 3
	width := 0
	for j, column := range s.Table.Columns {
		most := displayWidth(column.Title)
		for _, row := range s.Table.Rows {
			most = max(most, displayWidth(row.Cells[j]))
		}
		width += most + gap
	}
	return len(s.Table.Rows) >= leastRows && width <= widest
}

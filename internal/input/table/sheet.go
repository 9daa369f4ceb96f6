package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// uncomputed stands for a formula whose result the workbook does not hold.
const uncomputed = "#FORMULA!"

// A grid is the cells of a sheet as a typed table holds them: numbers bare, and
// all else in quotes.
type grid struct {
	book   *excelize.File
	rows   [][]string
	hidden []int // lines that hold cells and are not shown

	formats map[int]format // by style
	is1904  bool           // days count from 1904
	stale   bool           // the writer has left formulas to be computed on opening
}

// The elements of a worksheet that say what excelize's stream of rows does not.
// Its look-ups by cell would load the whole sheet, and search every merged range.
type (
	rowElement struct {
		Line   int           `xml:"r,attr"`
		Hidden bool          `xml:"hidden,attr"`
		Cells  []cellElement `xml:"c"`
	}
	cellElement struct {
		Name    string    `xml:"r,attr"`
		Type    string    `xml:"t,attr"`
		Style   int       `xml:"s,attr"`
		Formula *struct{} `xml:"f"`
		Value   *string   `xml:"v"`
	}
	mergeElement struct {
		Range string `xml:"ref,attr"`
	}
)

// sheetXML returns the part of the workbook that holds a sheet.
func sheetXML(book *excelize.File, sheet string) ([]byte, error) {
	parts := map[string][]byte{}
	book.Pkg.Range(func(name, content any) bool {
		parts[strings.ToLower(fmt.Sprint(name))], _ = content.([]byte)
		return true
	})
	var links struct {
		To []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := xml.Unmarshal(parts["xl/_rels/workbook.xml.rels"], &links); err != nil {
		return nil, err
	}
	for _, s := range book.WorkBook.Sheets.Sheet {
		for _, link := range links.To {
			if target := strings.ToLower(strings.ReplaceAll(link.Target, `\`, "/")); link.ID == s.ID && strings.EqualFold(s.Name, sheet) {
				if !path.IsAbs(target) {
					target = path.Join("/xl", target)
				}
				return parts[target[1:]], nil
			}
		}
	}
	return nil, fmt.Errorf("the sheet %q has no part", sheet)
}

// giveTypes turns the stored text of each cell into its typed form, and fills
// merged ranges.
func (g *grid) giveTypes(sheet string) error {
	content, err := sheetXML(g.book, sheet)
	if err != nil {
		return err
	}
	g.formats = map[int]format{}
	if p := g.book.WorkBook.WorkbookPr; p != nil {
		g.is1904 = p.Date1904
	}
	if p := g.book.WorkBook.CalcPr; p != nil && p.FullCalcOnLoad != nil {
		g.stale = *p.FullCalcOnLoad
	}
	decoder, line := xml.NewDecoder(bytes.NewReader(content)), 0
	for {
		token, err := decoder.Token()
		switch start, _ := token.(xml.StartElement); {
		case errors.Is(err, io.EOF):
			return nil
		case start.Name.Local == "row":
			row := rowElement{Line: line + 1}
			err = decoder.DecodeElement(&row, &start)
			line = row.Line
			g.typeRow(row)
		case start.Name.Local == "mergeCell":
			var merge mergeElement
			err = decoder.DecodeElement(&merge, &start)
			g.fillMerged(merge.Range)
		}
		if err != nil {
			return err
		}
	}
}

func (g *grid) typeRow(row rowElement) {
	if row.Line < 1 || row.Line > len(g.rows) {
		return
	}
	cells, col := g.rows[row.Line-1], 0
	if row.Hidden && len(cells) > 0 {
		g.hidden = append(g.hidden, row.Line)
	}
	for _, c := range row.Cells {
		if col++; c.Name != "" {
			col, _, _ = excelize.CellNameToCoordinates(c.Name)
		}
		if 1 <= col && col <= len(cells) {
			cells[col-1] = g.typed(c, cells[col-1])
		}
	}
}

// typed returns the typed form of a cell, given it in quotes.
func (g *grid) typed(c cellElement, quoted string) string {
	var stored string
	if c.Value != nil {
		stored = strings.TrimSpace(*c.Value)
	}
	// XlsxWriter stores 0 for every result.
	if c.Formula != nil && (c.Value == nil && quoted == "" || stored == "" && c.Type != "str" && quoted == "" || stored == "0" && g.stale) {
		return uncomputed
	}
	number, err := strconv.ParseFloat(stored, 64)
	switch {
	case err != nil:
		return quoted
	case c.Type == "b":
		return quote(strconv.FormatBool(number != 0))
	case c.Type != "" && c.Type != "n":
		return quoted
	}
	switch f := g.format(c.Style); {
	case f == asNumber:
		return stored
	case f == asDuration || number < 1:
		seconds := int(number*24*3600 + 0.5)
		return quote(fmt.Sprintf("%02d:%02d:%02d", seconds/3600, seconds/60%60, seconds%60))
	}
	at, _ := excelize.ExcelDateToTime(number, g.is1904)
	return quote(strings.TrimSuffix(at.Round(time.Second).Format(time.DateTime), " 00:00:00"))
}

// A format is what a style shows a number as.
type format int

const (
	asNumber format = iota
	asDate
	asDuration
)

var (
	elapsed = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
	// literal matches what a number format shows as it stands, and its colours and locales.
	literal = regexp.MustCompile(`(?i)"[^"]*"|[\\_*].|\[[^\]]*\]|general`)
)

func (g *grid) format(style int) format {
	f, known := g.formats[style]
	if known {
		return f
	}
	s, err := g.book.GetStyle(style)
	switch {
	case err != nil:
	case s.CustomNumFmt != nil && elapsed.MatchString(*s.CustomNumFmt), s.CustomNumFmt == nil && s.NumFmt == 46:
		f = asDuration
	case s.CustomNumFmt != nil:
		// Digits beside a bare letter, as in 0.00 m, make it a unit; mm:ss.0 has a colon.
		shown := literal.ReplaceAllString(*s.CustomNumFmt, "")
		if strings.ContainsAny(shown, "dmyhsDMYHS") && (!strings.ContainsAny(shown, "0#?") || strings.Contains(shown, ":")) {
			f = asDate
		}
	case 14 <= s.NumFmt && s.NumFmt <= 22, 27 <= s.NumFmt && s.NumFmt <= 36, 45 <= s.NumFmt && s.NumFmt <= 47, 50 <= s.NumFmt && s.NumFmt <= 58:
		f = asDate
	}
	g.formats[style] = f
	return f
}

// fillMerged gives the value of a merged range to each of its rows that holds
// something. Only a number spreads across columns: text that does is a title.
func (g *grid) fillMerged(cells string) {
	from, to, _ := strings.Cut(cells, ":")
	left, top, err := excelize.CellNameToCoordinates(from)
	right, bottom, err2 := excelize.CellNameToCoordinates(to)
	if err != nil || err2 != nil || top > len(g.rows) || left > len(g.rows[top-1]) {
		return
	}
	value, width := g.rows[top-1][left-1], len(g.rows[top-1])
	for line := top; line <= min(bottom, len(g.rows)); line++ {
		row := g.rows[line-1]
		if len(row) == 0 {
			continue
		}
		for col := left; col <= min(right, width+1); col++ {
			for len(row) < col {
				row = append(row, "")
			}
			if row[col-1] = value; col > left && strings.HasPrefix(value, `"`) {
				row[col-1] = ""
			}
		}
		g.rows[line-1] = row
	}
}

// text returns the grid with tabs between its cells, and a line for each row.
func (g *grid) text() string {
	var out strings.Builder
	for _, row := range g.rows {
		for _, cell := range row {
			out.WriteString(cell)
			out.WriteByte('\t')
		}
		out.WriteByte('\n')
	}
	return out.String()
}

// checkComputed refuses a column that holds a formula without its result.
func (t *Table) checkComputed(col int) error {
	for row := 0; t.typed && row < t.Len(); row++ {
		if t.TextAt(row, col) == uncomputed {
			return t.uncomputedError(row, col)
		}
	}
	return nil
}

func (t *Table) uncomputedError(row, col int) error {
	return t.Errorf(row, "%s holds a formula whose result is not stored; open the workbook in a spreadsheet program, recalculate and save it, or write the value", t.label(col))
}

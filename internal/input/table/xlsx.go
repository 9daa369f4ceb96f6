package table

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
	"github.com/oed/oed/internal/sys/memory"
)

// maxUnpacked limits a workbook's contents, and the text made from a sheet.
const maxUnpacked = 500e6

const (
	zipMagic = "PK\x03\x04"
	oleMagic = "\xd0\xcf\x11\xe0" // .xls, and any workbook with a password
)

// IsWorkbook reports whether a file that starts with these bytes is for the
// spreadsheet reader.
func IsWorkbook(start []byte) bool {
	return bytes.HasPrefix(start, []byte(zipMagic)) || bytes.HasPrefix(start, []byte(oleMagic))
}

// readSheet returns the named sheet, or the only one with data.
func readSheet(path string, raw []byte, sheet string) (g *grid, err error) {
	if bytes.HasPrefix(raw, []byte(oleMagic)) {
		return nil, fault.At(path, 0, "this is an old .xls workbook, or one with a password; save it as plain .xlsx or as CSV")
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some indices in the file
			err = unreadableWorkbook(path, fmt.Errorf("%v", cause))
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(raw),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return nil, unreadableWorkbook(path, err)
	}
	defer func() { _ = book.Close() }()
	if sheet == "" {
		return onlySheet(path, book)
	}
	if index, _ := book.GetSheetIndex(sheet); index < 0 {
		return nil, fault.At(path, 0, "there is no sheet %s; the sheets are %s", text.Quote(sheet), text.List(book.GetSheetList()))
	}
	return readGrid(path, book, sheet)
}

func unreadableWorkbook(path string, err error) error {
	return fault.At(path, 0, "cannot read this as an .xlsx workbook of at most %s unpacked: %w", memory.Format(maxUnpacked), err)
}

// onlySheet returns the one visible sheet that holds numbers.
func onlySheet(path string, book *excelize.File) (*grid, error) {
	var names []string
	chosen := &grid{}
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		g, err := readGrid(path, book, sheet)
		if err != nil {
			return nil, err
		}
		if slices.ContainsFunc(opening(splitter{text: g.text(), delimiter: '\t'}, Options{}), row.isData) {
			names, chosen = append(names, sheet), g
		} else if strings.TrimSpace(chosen.text()) == "" {
			chosen = g
		}
	}
	if len(names) > 1 {
		return nil, fault.At(path, 0, "several sheets hold data (%s); name one with `sheet`, or save it in a file of its own", text.List(names))
	}
	return chosen, nil
}

func readGrid(path string, book *excelize.File, sheet string) (*grid, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return nil, unreadableWorkbook(path, err)
	}
	defer func() { _ = rows.Close() }()
	const perCell = 16 // bytes, beside its text
	g, size := &grid{book: book}, 0
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns()
		if err != nil {
			return nil, unreadableWorkbook(path, err)
		}
		for j := range cells {
			cells[j] = onOneLine(cells[j])
			size += perCell + len(cells[j])
		}
		if g.rows = append(g.rows, cells); size > maxUnpacked || line > excelize.TotalRows {
			return nil, fault.At(path, line, "the sheet holds more than %s or %d rows", memory.Format(maxUnpacked), excelize.TotalRows)
		}
	}
	if err := cmp.Or(rows.Error(), g.giveTypes(sheet)); err != nil {
		return nil, unreadableWorkbook(path, err)
	}
	return g, nil
}

var lineEnds = strings.NewReplacer("\r\n", " ", "\n", " ")

// onOneLine puts a cell that is not empty on one line, in quotes.
func onOneLine(cell string) string {
	if cell == "" {
		return cell
	}
	return quote(strings.TrimSpace(lineEnds.Replace(cell)))
}

// parseWorkbook is Parse for a workbook.
func parseWorkbook(path string, raw []byte, o Options) (*Table, error) {
	g, err := readSheet(path, raw, o.Sheet)
	if err != nil {
		return nil, err
	}
	t := &Table{path: path, typed: true}
	if err := t.build(splitter{path: path, text: g.text(), delimiter: '\t'}, o); err != nil {
		return nil, err
	}
	hidden := slices.DeleteFunc(g.hidden, func(line int) bool {
		_, kept := slices.BinarySearch(t.lines, int32(line))
		return !kept
	})
	if n := len(hidden); n > 0 {
		t.Warnf("%d of %d rows %s hidden or filtered away in the sheet, and read all the same (%s); where leaves rows out", n, t.Len(), text.Plural(n, "is", "are"), onLines(hidden))
	}
	return t, nil
}

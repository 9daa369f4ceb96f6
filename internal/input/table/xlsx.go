package table

import (
	"bytes"
	"fmt"
	"slices"
	"strconv"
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

// sheetText returns a sheet as tab-separated text, with a line for each row.
func sheetText(path string, raw []byte, sheet string) (content string, err error) {
	if bytes.HasPrefix(raw, []byte(oleMagic)) {
		return "", fault.At(path, 0, "this is an old .xls workbook, or one with a password; save it as plain .xlsx or as CSV")
	}
	defer func() {
		if cause := recover(); cause != nil { // excelize trusts some indices in the file
			err = unreadableWorkbook(path, fmt.Errorf("%v", cause))
		}
	}()
	book, err := excelize.OpenReader(bytes.NewReader(raw),
		excelize.Options{RawCellValue: true, UnzipSizeLimit: maxUnpacked, UnzipXMLSizeLimit: maxUnpacked})
	if err != nil {
		return "", unreadableWorkbook(path, err)
	}
	defer func() { _ = book.Close() }()
	if sheet == "" {
		return onlySheet(path, book)
	}
	if index, _ := book.GetSheetIndex(sheet); index < 0 {
		return "", fault.At(path, 0, "there is no sheet %s; the sheets are %s", text.Quote(sheet), text.List(book.GetSheetList()))
	}
	return tabSeparated(path, book, sheet)
}

func unreadableWorkbook(path string, err error) error {
	return fault.At(path, 0, "cannot read this as an .xlsx workbook of at most %s unpacked: %w", memory.Format(maxUnpacked), err)
}

// onlySheet returns the one visible sheet that holds numbers.
func onlySheet(path string, book *excelize.File) (string, error) {
	var names []string
	var chosen string
	for _, sheet := range book.GetSheetList() {
		if visible, _ := book.GetSheetVisible(sheet); !visible {
			continue
		}
		content, err := tabSeparated(path, book, sheet)
		if err != nil {
			return "", err
		}
		if slices.ContainsFunc(opening(splitter{text: content, delimiter: '\t'}, Options{}), row.isData) {
			names, chosen = append(names, sheet), content
		} else if strings.TrimSpace(chosen) == "" {
			chosen = content
		}
	}
	if len(names) > 1 {
		return "", fault.At(path, 0, "several sheets hold data (%s); name one with `sheet`, or save it in a file of its own", text.List(names))
	}
	return chosen, nil
}

func tabSeparated(path string, book *excelize.File, sheet string) (string, error) {
	rows, err := book.Rows(sheet)
	if err != nil {
		return "", unreadableWorkbook(path, err)
	}
	defer func() { _ = rows.Close() }()
	var out strings.Builder
	for line := 1; rows.Next(); line++ {
		cells, err := rows.Columns()
		if err != nil {
			return "", unreadableWorkbook(path, err)
		}
		for _, cell := range cells {
			out.WriteString(sheetCell(cell))
			out.WriteByte('\t')
		}
		out.WriteByte('\n')
		if out.Len() > maxUnpacked || line > excelize.TotalRows {
			return "", fault.At(path, line, "the sheet holds more than %s or %d rows", memory.Format(maxUnpacked), excelize.TotalRows)
		}
	}
	if err := rows.Error(); err != nil {
		return "", unreadableWorkbook(path, err)
	}
	return out.String(), nil
}

// sheetCell puts a cell on one line, and in quotes unless it is a number.
func sheetCell(cell string) string {
	if _, err := strconv.ParseFloat(cell, 64); err == nil || cell == "" {
		return cell
	}
	cell = strings.TrimSpace(strings.NewReplacer("\r\n", " ", "\n", " ").Replace(cell))
	return quote(cell)
}

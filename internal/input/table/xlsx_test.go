package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"reflect"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/oed/oed/internal/sys/testfile"
)

type sheet struct {
	name string
	rows [][]any
}

var cleanRows = [][]any{{"North field"}, {}, {"Name", "Easting", "Northing", "Cost", "Fixed"}, {"W1", 1500.5, 2, 10, true}, {}, {"Ø2", -3.25, 4.125}}

// workbook saves sheets from their second column on, with numbers shown rounded.
func workbook(t testing.TB, sheets ...sheet) string {
	t.Helper()
	must := func(err error) {
		if err != nil {
			t.Fatal(err)
		}
	}
	book := excelize.NewFile()
	rounded, err := book.NewStyle(&excelize.Style{NumFmt: 3})
	must(err)
	for _, s := range sheets {
		_, err := book.NewSheet(s.name)
		must(err)
		for i, row := range s.rows {
			must(book.SetSheetRow(s.name, fmt.Sprint("B", i+1), &row))
		}
		must(book.SetCellStyle(s.name, "C1", "D9", rounded))
	}
	saved, err := book.WriteToBuffer()
	must(err)
	return saved.String()
}

func TestAWorkbookGivesTheCleanResult(t *testing.T) {
	raw := workbook(t, sheet{"notes", [][]any{{"Read me"}}}, sheet{"wells", cleanRows})
	if got, err := readSites(raw, Options{}); err != nil || !reflect.DeepEqual(got, clean) {
		t.Errorf("got %v, %v", got, err)
	}
}

func TestSeveralSheetsNeedAName(t *testing.T) {
	raw := workbook(t, sheet{"old", [][]any{{"x", "y"}, {1, 2}, {}, {"#DIV/0!", 2}}}, sheet{"wells", cleanRows})
	if got, err := readSites(raw, Options{Sheet: "wells"}); err != nil || !reflect.DeepEqual(got, clean) {
		t.Errorf("got %v, %v", got, err)
	}
	for name, want := range map[string]string{"": `several sheets hold data ("old", "wells")`, "new": `no sheet "new"`, "old": `f.csv:4: column "x": "#DIV/0!"`} {
		_, err := readSites(raw, Options{Sheet: name})
		testfile.WantFault(t, err, want)
	}
}

func TestAZipBombIsRefusedUnpacked(t *testing.T) {
	var raw bytes.Buffer
	archive := zip.NewWriter(&raw)
	if _, err := archive.CreateRaw(&zip.FileHeader{Name: "xl/worksheets/sheet1.xml", Method: zip.Deflate, UncompressedSize64: 1e12}); err != nil {
		t.Fatal(err)
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	_, err := Parse("f.xlsx", raw.Bytes(), Options{})
	testfile.WantFault(t, err, "500 MB", "exceeds")
}

// edited saves a sheet of rows from A1, after some changes to it.
func edited(t *testing.T, rows [][]any, edit func(*excelize.File) error) string {
	t.Helper()
	book := excelize.NewFile()
	for i, row := range rows {
		if err := book.SetSheetRow("Sheet1", fmt.Sprint("A", i+1), &row); err != nil {
			t.Fatal(err)
		}
	}
	err := edit(book)
	saved, saveErr := book.WriteToBuffer()
	if err = errors.Join(err, saveErr); err != nil {
		t.Fatal(err)
	}
	return saved.String()
}

func TestCellsKeepTheirTypes(t *testing.T) {
	formatted := func(cell, format string) func(*excelize.File) error {
		return func(book *excelize.File) error {
			style, err := book.NewStyle(&excelize.Style{CustomNumFmt: &format})
			return errors.Join(err, book.SetCellStyle("Sheet1", cell, cell, style))
		}
	}
	rows := [][]any{{"name", "x", "y", "cost", "remark"}, {time.Date(2024, 3, 1, 0, 0, 0, 0, time.UTC), 12.125, 2, 45424, "1.200,50"}}
	for _, format := range []string{`0.00 "days"`, `0.0\ \m`, `#,##0 [$USD-409];[Red]-#,##0`, "0.00E+00", "General"} {
		got, err := readSites(edited(t, rows, formatted("D2", format)), Options{})
		if err != nil || got.Names[0] != "2024-03-01" || got.Points[0][0] != 12.125 || got.Costs[0] != 45424 {
			t.Errorf("%s: got %v, %v", format, got, err)
		}
	}
	for _, format := range []string{"d. mmm", "[$-407]dd/mm/yyyy;@", "[h]:mm", "mm:ss.0"} {
		_, err := readSites(edited(t, rows, formatted("D2", format)), Options{})
		testfile.WantFault(t, err, `f.csv:2: column "cost"`, "is a date or a time")
	}
}

func TestAFormulaWithoutItsResultIsRefusedWhereItIsRead(t *testing.T) {
	rows := [][]any{{"name", "x", "y", "cost", "remark"}, {nil, 1, 2}}
	for cell, want := range map[string]string{"A2": `"name" holds a formula`, "D2": `f.csv:2: column "cost" holds a formula`, "E2": ""} {
		_, err := readSites(edited(t, rows, func(book *excelize.File) error { return book.SetCellFormula("Sheet1", cell, "B2*100") }), Options{})
		if want != "" {
			testfile.WantFault(t, err, want)
		} else if err != nil {
			t.Error(err)
		}
	}
}

func TestMergedRangesAndHiddenRows(t *testing.T) {
	rows := [][]any{{"Name"}, {"Name", "Position", nil, "Cost"}, {nil, "x", "y"}, {"A", 1, 2, 30}, {"B", nil, 3}, {}, {"C", 4, 5, 60}}
	raw := edited(t, rows, func(book *excelize.File) (err error) {
		for _, cells := range [][2]string{{"A1", "D1"}, {"A2", "A3"}, {"B2", "C2"}, {"D2", "D3"}, {"B4", "B5"}, {"D4", "D6"}} {
			err = errors.Join(err, book.MergeCell("Sheet1", cells[0], cells[1]))
		}
		return errors.Join(err, book.SetRowVisible("Sheet1", 7, false))
	})
	l := &Ledger{}
	got, err := readSites(raw, Options{Ledger: l})
	if want := "{[A B C] [[1 2 0] [1 3 0] [4 5 0]] [30 30 60] [false false false]}"; err != nil || fmt.Sprint(got) != want {
		t.Errorf("got %v, %v", got, err)
	}
	wantWarnings(t, l, "1 of 3 rows is hidden")
}

func TestAStoredZeroIsNoResultWhereTheWriterComputedNone(t *testing.T) {
	for _, stale := range []bool{false, true} {
		got, err := readSites(edited(t, [][]any{{"x", "y", "cost"}, {1, 2, 0}}, func(book *excelize.File) error {
			return errors.Join(book.SetCellFormula("Sheet1", "C2", "B2-2"), book.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: &stale}))
		}), Options{})
		if stale {
			testfile.WantFault(t, err, "holds a formula")
		} else if err != nil || got.Costs[0] != 0 {
			t.Errorf("got %v, %v", got, err)
		}
	}
}

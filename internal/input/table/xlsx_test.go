package table

import (
	"archive/zip"
	"bytes"
	"fmt"
	"reflect"
	"testing"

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

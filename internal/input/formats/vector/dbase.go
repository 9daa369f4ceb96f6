package vector

import (
	"bytes"
	"encoding/binary"
	"regexp"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/ianaindex"

	"github.com/oed/oed/internal/input/text"
	"github.com/oed/oed/internal/sys/fault"
)

func (l *Layer) readAttributes(dbf, cpg string) error {
	raw, err := text.Bytes(dbf, maxSize)
	if err != nil {
		return err
	}
	var page encoding.Encoding
	if cpg != "" {
		name, err := text.Read(cpg, 1000)
		if name = strings.TrimSpace(name); err != nil {
			return err
		}
		if page = codePage(name); page == nil && name != "" {
			return fault.At(cpg, 0, "the code page %s is not known; save the layer as UTF-8", text.Quote(name))
		}
	}
	return l.parseAttributes(dbf, raw, page)
}

var numberedPage = regexp.MustCompile(`(?i)^(?:ansi|oem|cp|iso)?[ _-]*(8859)?[_-]?([0-9]+)$`)

// codePage returns the encoding that a .cpg file names, or nil.
func codePage(name string) encoding.Encoding {
	names := []string{name}
	if part := numberedPage.FindStringSubmatch(name); part != nil && part[1] != "" {
		names = []string{"ISO-8859-" + part[2]}
	} else if part != nil {
		eastern := map[string]string{"932": "Shift_JIS", "936": "GBK", "949": "EUC-KR", "950": "Big5", "65001": "UTF-8"}
		names = []string{"windows-" + part[2], "IBM" + part[2], eastern[part[2]]}
	} else if strings.EqualFold(name, "UTF8") {
		names = []string{"UTF-8"}
	}
	for _, name := range names {
		if page, err := ianaindex.IANA.Encoding(name); err == nil && page != nil {
			return page
		}
	}
	return nil
}

// languagePages are the code pages that a table's header may name.
var languagePages = map[byte]string{
	0x01: "437", 0x02: "850", 0x13: "932", 0x26: "866", 0x4d: "936", 0x4e: "949", 0x4f: "950", 0x64: "852", 0x65: "866",
	0x7d: "1255", 0x7e: "1256", 0xc8: "1250", 0xc9: "1251", 0xca: "1254", 0xcb: "1253", 0xcc: "1257",
}

// decodeCell takes text of no known code page as UTF-8 if it is valid, and else as
// Windows-1252.
func decodeCell(cell []byte, page encoding.Encoding) string {
	cell, _, _ = bytes.Cut(cell, []byte{0})
	if page == nil && !utf8.Valid(cell) {
		page = charmap.Windows1252
	}
	if page != nil {
		if decoded, err := page.NewDecoder().Bytes(cell); err == nil {
			cell = decoded
		}
	}
	return strings.TrimSpace(strings.ToValidUTF8(string(cell), "\ufffd"))
}

type dbaseField struct {
	kind         byte
	start, width int
}

// parseAttributes gives each feature its row of a dBase table, and drops those
// whose row is marked as deleted.
func (l *Layer) parseAttributes(path string, raw []byte, page encoding.Encoding) error {
	const block = 32 // the size of the header, and of each field's description
	damaged := fault.At(path, 0, "the table of attributes is cut short or damaged")
	if len(raw) < block {
		return damaged
	}
	rows := int(binary.LittleEndian.Uint32(raw[4:]))
	first, width := int(binary.LittleEndian.Uint16(raw[8:])), int(binary.LittleEndian.Uint16(raw[10:]))
	if width == 0 || first+rows*width > len(raw) {
		return damaged
	}
	if rows != len(l.Features) {
		return fault.At(path, 0, "the table has %d rows, and the shapefile has %d shapes; they are not of one layer", rows, len(l.Features))
	}
	if page == nil {
		page = codePage(languagePages[raw[29]])
	}
	var fields []dbaseField
	for at, start := block, 1; at+block <= first && raw[at] != '\r'; at += block {
		field := dbaseField{raw[at+11], start, int(raw[at+16])}
		if start += field.width; start > width || field.width == 0 {
			return damaged
		}
		fields, l.Fields = append(fields, field), append(l.Fields, decodeCell(raw[at:at+11], page))
	}
	kept := l.Features[:0]
	for i, f := range l.Features {
		if row := raw[first+i*width:][:width]; row[0] != '*' {
			for _, field := range fields {
				f.Values = append(f.Values, field.value(row, page))
			}
			kept = append(kept, f)
		}
	}
	l.Features = kept
	return nil
}

// value is empty for null. Numbers lose the zeros that pad their decimals.
func (f dbaseField) value(row []byte, page encoding.Encoding) string {
	cell := decodeCell(row[f.start:][:f.width], page)
	switch numeric := f.kind == 'N' || f.kind == 'F'; {
	case numeric && strings.Trim(cell, "*") == "", f.kind == 'L' && cell == "?", f.kind == 'D' && strings.Trim(cell, "0") == "":
		return ""
	case numeric && strings.Contains(cell, ".") && !strings.ContainsAny(cell, "eE"):
		if short := strings.TrimSuffix(strings.TrimRight(cell, "0"), "."); strings.ContainsAny(short, "0123456789") {
			return short
		}
	case f.kind == 'D' && len(cell) == 8:
		return cell[:4] + "-" + cell[4:6] + "-" + cell[6:]
	}
	return cell
}

package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/oed/oed/internal/fault"
)

const byteOrderMark = "\ufeff"

// Decode turns the contents of the file at path into text. It follows a
// byte-order mark, recognizes UTF-16 without one, and takes what is not valid
// UTF-8 as Windows-1252.
func Decode(path string, raw []byte) (string, error) {
	if from := detect(raw); from != nil {
		var err error
		if raw, err = from.NewDecoder().Bytes(raw); err != nil {
			return "", fault.At(path, 0, "cannot decode the text: %w; save the file as UTF-8", err)
		}
	}
	if bytes.IndexByte(raw, 0) >= 0 {
		return "", fault.At(path, 0, "this is a binary file, and text was expected")
	}
	text := strings.TrimLeft(string(raw), byteOrderMark)
	text = strings.TrimSuffix(text, "\x1a") // the end-of-file mark of DOS
	if strings.Contains(text, "\r") {
		// Python's csv module on Windows often ends lines with the first of these.
		text = strings.NewReplacer("\r\r\n", "\n", "\r\n", "\n", "\r", "\n").Replace(text)
	}
	return text, checkUTF8(path, text)
}

// detect returns the encoding of raw, or nil for UTF-8.
func detect(raw []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	switch {
	case starts(byteOrderMark):
		return nil
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || looksWide(raw, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || looksWide(raw, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(raw):
		return nil
	}
	return charmap.Windows1252
}

// looksWide reports whether raw opens like UTF-16 that is mostly Latin, with its
// zero bytes at the given place in each pair.
func looksWide(raw []byte, zero int) bool {
	pairs, latin := min(len(raw)/2, 256), 0
	for i := range pairs {
		if raw[2*i+zero] == 0 && raw[2*i+1-zero] != 0 {
			latin++
		}
	}
	return len(raw)%2 == 0 && 2*latin > pairs
}

func checkUTF8(path, text string) error {
	if utf8.ValidString(text) {
		return nil
	}
	line := 1
	for content := range strings.Lines(text) {
		if !utf8.ValidString(content) {
			break
		}
		line++
	}
	return fault.At(path, line, "the file is marked as UTF-8, but this line is in another encoding; save it again as UTF-8")
}

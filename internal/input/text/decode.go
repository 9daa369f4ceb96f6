package text

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/oed/oed/internal/sys/fault"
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
	if utf8.ValidString(text) {
		return text, nil
	}
	return fromWindows(path, text)
}

// detect returns the encoding of raw if that is UTF-16 or UTF-32, and else nil.
func detect(raw []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(raw, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xff\xfe") || looksWide(raw, 1):
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xfe\xff") || looksWide(raw, 0):
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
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

// fromWindows decodes text that is not valid UTF-8. Where most of it is, as after
// a line was pasted in, only the stray bytes are taken as Windows-1252.
func fromWindows(path, text string) (string, error) {
	wide, stray := 0, 0
	for _, r := range text {
		if r == utf8.RuneError {
			stray++
		} else if r >= utf8.RuneSelf {
			wide++
		}
	}
	if at := foreignWord(text); at >= 0 && wide < stray {
		return "", fault.At(path, 1+strings.Count(text[:at], "\n"), "this line is neither UTF-8 nor Western European text, and the file does not say which code page it is in; save it as UTF-8")
	}
	var decoded strings.Builder
	for text != "" {
		r, size := utf8.DecodeRuneInString(text)
		if size == 1 || wide < stray {
			r, size = charmap.Windows1252.DecodeByte(text[0]), 1
		}
		decoded.WriteRune(r)
		text = text[size:]
	}
	return decoded.String(), nil
}

// foreignWord returns where five bytes in a row are beyond ASCII, and not just one
// repeated, or -1. Cyrillic, Greek and East Asian text has such runs, and Western
// text does not.
func foreignWord(text string) int {
	run := 0
	for i := range len(text) {
		if text[i] < utf8.RuneSelf {
			run = 0
		} else if run == 0 || text[i] != text[i-1] {
			run++
		}
		if run == 5 {
			return i
		}
	}
	return -1
}

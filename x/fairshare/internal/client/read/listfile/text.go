package listfile

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"github.com/fairshare-chain/fairshare/x/fairshare/internal/client/read/bound"
)

// Name returns what messages call the file at a path.
func Name(path string) string {
	if path == "-" {
		return "standard input"
	}
	return path
}

// Text returns a file in UTF-8, UTF-16 or Windows-1252 as UTF-8, without a byte-order mark and with "\n" line ends.
func (r Reader) Text(path string) (string, error) {
	data, err := r.contents(path)
	if err != nil {
		return "", err
	}
	name := Name(path)
	if bytes.HasPrefix(data, []byte("PK\x03\x04")) || bytes.HasPrefix(data, []byte("\xD0\xCF\x11\xE0")) {
		return "", fmt.Errorf("%s is a workbook or an archive; save the sheet as CSV", name)
	}
	from := encodingOf(data)
	if from != nil {
		if data, err = bound.Read(name+" as UTF-8", from.NewDecoder().Reader(bytes.NewReader(data))); err != nil {
			return "", err
		}
	}
	text := strings.TrimLeft(string(endLines(data)), "\uFEFF")
	if before, _, found := strings.Cut(text, "\x00"); found {
		return "", Place{name, 1 + strings.Count(before, "\n")}.errorf("a NUL byte, so this is not text; save the file as UTF-8")
	}
	if from == charmap.Windows1252 {
		r.Notify(name + " is not UTF-8, and is read as Windows-1252; if its names come out wrong, save it as UTF-8")
	}
	return unfenced(text), nil
}

// unfenced drops the ``` around text that was copied from a chat or a wiki, and keeps the numbers of its lines.
func unfenced(text string) string {
	const fence = "```"
	trimmed := strings.TrimRight(text, " \n")
	start := strings.IndexByte(trimmed, '\n')
	if !strings.HasPrefix(trimmed, fence) || !strings.HasSuffix(trimmed, "\n"+fence) {
		return text
	}
	return trimmed[start : len(trimmed)-len(fence)]
}

func (r Reader) contents(path string) ([]byte, error) {
	if path == "-" {
		return bound.Read(Name(path), r.Stdin)
	}
	return bound.ReadFile(path)
}

// endLines turns "\r\n" and "\r" into "\n". It works in place, as a file may take a large part of memory.
func endLines(data []byte) []byte {
	if bytes.IndexByte(data, '\r') < 0 {
		return data
	}
	ended, last := data[:0], byte(0)
	for _, b := range data {
		if b == '\r' {
			ended = append(ended, '\n')
		} else if b != '\n' || last != '\r' {
			ended = append(ended, b)
		}
		last = b
	}
	return ended
}

// encodingOf returns nil for UTF-8. UTF-16 without a mark shows by the zero half of its first character.
func encodingOf(data []byte) encoding.Encoding {
	wide := len(data) >= 2 && (data[0] == 0) != (data[1] == 0)
	switch {
	case bytes.HasPrefix(data, []byte{0xFF, 0xFE}), wide && data[1] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case bytes.HasPrefix(data, []byte{0xFE, 0xFF}), wide:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	case utf8.Valid(data):
		return nil
	default:
		return charmap.Windows1252
	}
}

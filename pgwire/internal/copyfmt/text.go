package copyfmt

import (
	"bytes"
	"strconv"
	"strings"

	"yisql/internal/lang/types"
)

// Each of escapeLetters, after a backslash, stands for one of escapedBytes.
const (
	escapeLetters = "bfnrtv"
	escapedBytes  = "\b\f\n\r\t\v"
)

// cutText returns the first field of a line of the text format, and its end.
func (r *Reader) cutText(line []byte) (field, int, error) {
	f := r.format
	end := indexOrEnd(line, f.delimiter)
	if raw := line[:end]; bytes.IndexByte(raw, '\\') < 0 {
		return field{text: raw, null: string(raw) == f.null}, end, f.checkPlain(raw)
	}
	start := len(r.unquoted)
	for end = 0; end < len(line) && line[end] != f.delimiter; end++ {
		b := line[end]
		switch {
		case b == '\r' || b == '\n':
			return field{}, 0, f.errStrayEnding(b)
		case b != '\\':
		case end+1 == len(line):
			continue
		case line[end+1] == '.':
			return field{}, 0, errFormat("end-of-copy marker corrupt")
		default:
			var size int
			b, size = unescape(line[end+1:])
			end += size
		}
		r.unquoted = append(r.unquoted, b)
	}
	if string(line[:end]) == f.null {
		return field{text: line[:end], null: true}, end, nil
	}
	text := r.unquoted[start:]
	return field{text: text}, end, types.CheckText(view(text))
}

// unescape reads what follows a backslash.
func unescape(text []byte) (b byte, size int) {
	if i := strings.IndexByte(escapeLetters, text[0]); i >= 0 {
		return escapedBytes[i], 1
	}
	first, base, digits := 0, 8, "01234567"
	if text[0] == 'x' {
		first, base, digits = 1, 16, "0123456789abcdefABCDEF"
	}
	for size = first; size < min(3, len(text)) && strings.IndexByte(digits, text[size]) >= 0; {
		size++
	}
	if size == first {
		return text[0], 1
	}
	n, _ := strconv.ParseUint(view(text[first:size]), base, 16)
	return byte(n), size
}

func (f *Format) appendEscaped(dst, text []byte) []byte {
	for _, b := range text {
		if f.special[b] {
			dst = append(dst, '\\')
			if i := strings.IndexByte(escapedBytes, b); i >= 0 {
				b = escapeLetters[i]
			}
		}
		dst = append(dst, b)
	}
	return dst
}

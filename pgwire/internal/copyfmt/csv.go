package copyfmt

import "bytes"

// endsQuoted reports whether text ends inside quotes, given how it starts.
func (f *Format) endsQuoted(text []byte, quoted bool) bool {
	if f.escape == f.quote {
		return quoted != (bytes.Count(text, []byte{f.quote})%2 == 1)
	}
	for i := 0; i < len(text); i++ {
		if quoted && f.escapes(text[i:]) {
			i++
		} else if text[i] == f.quote {
			quoted = !quoted
		}
	}
	return quoted
}

// escapes reports whether quoted text starts with an escape sequence.
func (f *Format) escapes(text []byte) bool {
	return len(text) > 1 && text[0] == f.escape && (text[1] == f.escape || text[1] == f.quote)
}

// cutCSV returns the first field of a line of CSV, and its end. As in
// PostgreSQL, quotes may open and close anywhere within a field.
func (r *Reader) cutCSV(line []byte) (field, int, error) {
	f := r.format
	start, at, delimiter := len(r.unquoted), 0, -1
	for {
		if delimiter < at {
			delimiter = at + indexOrEnd(line[at:], f.delimiter)
		}
		end := at + indexOrEnd(line[at:delimiter], f.quote)
		plain := line[at:end]
		if err := f.checkPlain(plain); err != nil {
			return field{}, 0, err
		}
		if end == delimiter && at == 0 {
			return field{text: plain, null: string(plain) == f.null}, end, nil
		}
		r.unquoted = append(r.unquoted, plain...)
		if end == delimiter {
			return field{text: r.unquoted[start:], quoted: true}, end, nil
		}
		size, closed := r.unquote(line[end+1:])
		if !closed {
			return field{}, 0, errFormat("unterminated CSV quoted field")
		}
		at = end + 1 + size
	}
}

// unquote appends what follows an opening quote to r.unquoted, and returns
// how much of text it took, the closing quote included.
func (r *Reader) unquote(text []byte) (size int, closed bool) {
	f, quote := r.format, -1
	for {
		if quote < size {
			quote = size + indexOrEnd(text[size:], f.quote)
		}
		if quote == len(text) {
			return 0, false
		}
		next := size + indexOrEnd(text[size:quote], f.escape)
		r.unquoted = append(r.unquoted, text[size:next]...)
		switch {
		case f.escapes(text[next:]):
			next++
		case next == quote:
			return quote + 1, true
		}
		r.unquoted = append(r.unquoted, text[next])
		size = next + 1
	}
}

func (f *Format) appendQuoted(dst, text []byte) []byte {
	dst = append(dst, f.quote)
	for _, b := range text {
		if b == f.quote || b == f.escape {
			dst = append(dst, f.escape)
		}
		dst = append(dst, b)
	}
	return append(dst, f.quote)
}

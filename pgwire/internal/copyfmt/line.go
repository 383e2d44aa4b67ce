package copyfmt

import (
	"bytes"
	"errors"
	"io"

	"yisql/internal/lang/types"
)

const endMarker = `\.`

// nextLine returns the next line of text or CSV, as valid UTF-8.
func (r *Reader) nextLine() ([]byte, error) {
	r.number++
	r.column, r.excerpt = nil, nil
	line, err := r.cutLine()
	if err != nil {
		return nil, err
	}
	if string(line) == endMarker {
		if _, err := io.Copy(io.Discard, r.raw); err != nil {
			return nil, err
		}
		return nil, io.EOF
	}
	if err := types.CheckText(view(line)); err != nil {
		return nil, err
	}
	r.excerpt = line
	return line, nil
}

// cutLine takes the input up to a line ending that is not quoted or escaped.
func (r *Reader) cutLine() ([]byte, error) {
	segment, searched, quoted := 0, 0, false
	for {
		i := r.indexEnding(r.data[searched:])
		if i < 0 {
			searched = len(r.data)
			if err := r.more(); errors.Is(err, io.EOF) && searched > 0 {
				return r.take(searched)
			} else if err != nil {
				return nil, err
			}
			continue
		}
		end := searched + i
		if r.format.csv {
			quoted = r.format.endsQuoted(r.data[segment:end], quoted)
		} else {
			quoted = (end-segment-len(bytes.TrimRight(r.data[segment:end], `\`)))%2 == 1
		}
		if !quoted {
			return r.takeLine(end)
		}
		segment, searched = end+1, end+1
	}
}

func (r *Reader) indexEnding(data []byte) int {
	if r.ending == "" {
		return bytes.IndexAny(data, "\r\n")
	}
	return bytes.IndexByte(data, r.ending[len(r.ending)-1])
}

// takeLine takes the line whose ending indexEnding found at end.
func (r *Reader) takeLine(end int) ([]byte, error) {
	if r.ending == "" {
		if r.data[end] == '\r' && end+1 == len(r.data) {
			if err := r.more(); err != nil && !errors.Is(err, io.EOF) {
				return nil, err
			}
		}
		r.ending = string(r.data[end])
		if bytes.HasPrefix(r.data[end:], []byte("\r\n")) {
			r.ending, end = "\r\n", end+1
		}
	}
	line, ok := bytes.CutSuffix(r.data[:end+1], []byte(r.ending))
	if !ok {
		return nil, r.format.errStrayEnding('\n')
	}
	r.data = r.data[end+1:]
	return line, nil
}

func (f *Format) errStrayEnding(b byte) error {
	name, escape := "newline", `\n`
	if b == '\r' {
		name, escape = "carriage return", `\r`
	}
	if f.csv {
		return errFormat("unquoted %s found in data", name).WithHint("Use quoted CSV field to represent %s.", name)
	}
	return errFormat("literal %s found in data", name).WithHint("Use \"%s\" to represent %s.", escape, name)
}

// checkPlain refuses line endings in text that is neither quoted nor escaped.
func (f *Format) checkPlain(text []byte) error {
	for _, b := range [...]byte{'\r', '\n'} {
		if bytes.IndexByte(text, b) >= 0 {
			return f.errStrayEnding(b)
		}
	}
	return nil
}

// indexOrEnd returns the position of b in text, or else the length of text.
func indexOrEnd(text []byte, b byte) int {
	if i := bytes.IndexByte(text, b); i >= 0 {
		return i
	}
	return len(text)
}

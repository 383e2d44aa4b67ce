package importer

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// maxRecord bounds a line, and a quoted field of many lines.
const maxRecord = 256 << 20

// A lineReader returns the lines of a text file in UTF-8, without their ends.
type lineReader struct {
	scanner *bufio.Scanner
	number  int // of the line last returned
	note    func(format string, args ...any)

	declared string // the value of --encoding, if that is what is decoded
	guessing bool   // neither the file nor the user has named an encoding
	// The first lines that were beyond ASCII in each of the encodings guessed.
	firstUTF8, firstWestern int
}

var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xef\xbb\xbf", encoding.Nop},
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)},
	{"\xfe\xff", unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)},
}

// markedEncoding returns the encoding that the start of a file shows, or nil.
func markedEncoding(start []byte) encoding.Encoding {
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(start, []byte(bom.mark)) {
			return bom.encoding
		}
	}
	switch { // ASCII in UTF-16
	case len(start) < 4:
	case start[1]|start[3] == 0 && start[0] != 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case start[0]|start[2] == 0 && start[1] != 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}

func newLineReader(in input) (*lineReader, error) {
	l := &lineReader{note: in.note}
	start, _ := in.file.Peek(4) // an error comes again when it is read
	chosen := markedEncoding(start)
	if chosen == nil && in.encoding != "" {
		var err error
		if chosen, err = htmlindex.Get(in.encoding); err != nil {
			return nil, fmt.Errorf("--encoding %q is not known; try a name such as windows-1251, gbk, shift_jis or euc-kr", in.encoding)
		}
		if chosen == unicode.UTF8 {
			chosen = encoding.Nop // its decoder would hide what is invalid
		} else {
			l.declared = in.encoding
		}
	}
	l.guessing = chosen == nil
	if l.guessing {
		l.scanner = bufio.NewScanner(in.file)
	} else {
		l.scanner = bufio.NewScanner(chosen.NewDecoder().Reader(in.file))
	}
	l.scanner.Buffer(make([]byte, 64<<10), maxRecord)
	l.scanner.Split(splitLines)
	return l, nil
}

// splitLines ends a line at LF, CR LF or CR.
func splitLines(data []byte, atEOF bool) (int, []byte, error) {
	end := bytes.IndexAny(data, "\r\n")
	switch {
	case end < 0 && atEOF && len(data) > 0:
		return len(data), data, nil
	case end < 0, data[end] == '\r' && end+1 == len(data) && !atEOF:
		return 0, nil, nil
	case bytes.HasPrefix(data[end:], []byte("\r\n")):
		return end + 2, data[:end], nil
	}
	return end + 1, data[:end], nil
}

func (l *lineReader) next() (string, error) {
	more := l.scanner.Scan()
	if err := l.scanner.Err(); errors.Is(err, bufio.ErrTooLong) {
		return "", atLine(l.number+1).errorf("it is longer than %d MB", maxRecord>>20)
	} else if err != nil {
		return "", atLine(l.number+1).errorf("%w", err)
	} else if !more {
		return "", io.EOF
	}
	l.number++
	line, err := l.decode(l.scanner.Text())
	if err != nil {
		return "", atLine(l.number).errorf("%w", err)
	}
	// Files that were joined end to end have marks on later lines too.
	return strings.TrimPrefix(line, "\ufeff"), nil
}

func (l *lineReader) decode(line string) (string, error) {
	valid := utf8.ValidString(line)
	switch {
	case strings.IndexByte(line, 0) >= 0:
		return "", errors.New("it has a NUL character, which text cannot hold")
	case l.declared != "" && strings.ContainsRune(line, utf8.RuneError):
		return "", fmt.Errorf("it is not valid %s", l.declared)
	case !valid && !l.guessing:
		return "", fmt.Errorf("%s is not valid UTF-8", excerpt(firstInvalidWord(line)))
	case !valid:
		return l.decodeWestern(line)
	case l.firstUTF8 == 0 && utf8.RuneCountInString(line) < len(line):
		l.firstUTF8 = l.number
		if l.firstWestern != 0 {
			return "", fmt.Errorf("the file mixes encodings: this line is UTF-8, but line %d is not", l.firstWestern)
		}
	}
	return line, nil
}

// notWestern matches what other code pages look like when they are read as
// Windows-1252: other scripts as runs of accents, and Central European, Baltic
// or Turkish letters as rare ones, or as symbols in a word.
var notWestern = regexp.MustCompile(`[À-ÿ]{3}|[^\x00-\x7f]{4}|(^|[^A-Za-z])[^\x00-\x7f][À-ÿ]([^A-Za-z]|$)` +
	`|[\x{80}-\x{9f}\x{fffd}ƒˆ˜†‡‚ðÐþÞýÝšŠžŽŸ¹¾¸¨¯¦¤¬]|\pL[¡¿£¥¼]|[³¥]\pL|\pL\pL\pL³|[ìò]\pL|\pLõ[^e]`)

// decodeWestern reads a line as Windows-1252, if it looks like that and like no other.
func (l *lineReader) decodeWestern(line string) (string, error) {
	word := firstInvalidWord(line)
	if l.firstUTF8 != 0 || slices.ContainsFunc(strings.Fields(line), isWideUTF8) {
		return "", fmt.Errorf("the file mixes encodings: %s is not UTF-8, but other text is; if none of it is, give --encoding", excerpt(word))
	}
	decoder := charmap.Windows1252.NewDecoder()
	decoded, err := decoder.String(line)
	if err != nil || notWestern.MatchString(decoded) {
		return "", fmt.Errorf("%s is not UTF-8; name the file's code page, as in --encoding windows-1250", excerpt(word))
	}
	if l.firstWestern == 0 {
		l.firstWestern = l.number
		word, _ = decoder.String(word)
		l.note("not UTF-8, and read as Windows-1252: line %d has %s; if that is wrong, give --encoding", l.number, excerpt(word))
	}
	return decoded, nil
}

func isWideUTF8(word string) bool {
	return utf8.ValidString(word) && utf8.RuneCountInString(word) < len(word)
}

func firstInvalidWord(line string) string {
	for word := range strings.FieldsFuncSeq(line, func(r rune) bool { return strings.ContainsRune(" \t,;\"", r) }) {
		if !utf8.ValidString(word) {
			return word
		}
	}
	return line
}

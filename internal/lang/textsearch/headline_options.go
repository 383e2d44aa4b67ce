package textsearch

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/base/pgerr"
)

// HeadlineOptions are those of ts_headline.
type HeadlineOptions struct {
	minWords, maxWords, shortWord, maxFragments int
	startSel, stopSel, delimiter                string
	highlightAll                                bool
}

// ParseHeadlineOptions reads a list such as: MaxWords=10, StartSel="<em class=hit>".
func ParseHeadlineOptions(text string) (*HeadlineOptions, error) {
	o := &HeadlineOptions{minWords: 15, maxWords: 35, shortWord: 3, startSel: "<b>", stopSel: "</b>", delimiter: " ... "}
	l := lexer{text: source(text)}
	for l.skipSpace(); !l.atEnd(); l.skipSpace() {
		if l.accept(',') {
			continue
		}
		name, hasName := l.optionWord(`"`, '=')
		l.skipSpace()
		hasEquals := l.accept('=')
		l.skipSpace()
		value, hasValue := l.optionWord(`"'`, ',')
		if !hasName || !hasEquals || !hasValue {
			return nil, l.fail("invalid parameter list format")
		}
		if err := o.set(name, value); err != nil {
			return nil, err
		}
	}
	return o, o.check()
}

// optionWord reads a word in one of quotes, or else up to a space or a later ender.
func (l *lexer) optionWord(quotes string, ender byte) (string, bool) {
	if l.peek() == 'E' && l.text.at(l.next+1) == '\'' {
		l.next++
	}
	if l.atEnd() {
		return "", false
	}
	start, quote := l.next, l.peek()
	l.next++
	if strings.IndexByte(quotes, quote) < 0 {
		for !l.atEnd() && l.peek() != ender && !l.text.is(l.next, space) {
			l.next++
		}
		return string(l.text[start:l.next]), true
	}
	var word []byte
	for !l.atEnd() {
		c := l.peek()
		l.next++
		if c == quote && !l.accept(quote) {
			return string(word), true
		}
		if c == '\\' && quote == '\'' {
			l.accept(c)
		}
		word = append(word, c)
	}
	return "", false
}

func (o *HeadlineOptions) set(name, value string) (err error) {
	switch strings.ToLower(name) {
	case "minwords":
		o.minWords, err = parseCount(value)
	case "maxwords":
		o.maxWords, err = parseCount(value)
	case "shortword":
		o.shortWord, err = parseCount(value)
	case "maxfragments":
		o.maxFragments, err = parseCount(value)
	case "startsel":
		o.startSel = value
	case "stopsel":
		o.stopSel = value
	case "fragmentdelimiter":
		o.delimiter = value
	case "highlightall":
		o.highlightAll = slices.Contains([]string{"1", "on", "true", "t", "y", "yes"}, strings.ToLower(value))
	default:
		err = pgerr.New(pgerr.InvalidParameterValue, "unrecognized headline parameter: \"%s\"", name)
	}
	return err
}

func parseCount(text string) (int, error) {
	n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 32)
	switch {
	case errors.Is(err, strconv.ErrRange):
		return 0, pgerr.New(pgerr.NumericValueOutOfRange, "value \"%s\" is out of range for type integer", text)
	case err != nil:
		return 0, pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type integer: \"%s\"", text)
	}
	// No text has more words, and products of two counts then cannot overflow.
	return int(min(n, 1<<28)), nil
}

func (o *HeadlineOptions) check() error {
	var problem string
	switch {
	case o.highlightAll:
		return nil
	case o.minWords >= o.maxWords:
		problem = "MinWords should be less than MaxWords"
	case o.minWords <= 0:
		problem = "MinWords should be positive"
	case o.shortWord < 0:
		problem = "ShortWord should be >= 0"
	case o.maxFragments < 0:
		problem = "MaxFragments should be >= 0"
	default:
		return nil
	}
	return pgerr.New(pgerr.InvalidParameterValue, "%s", problem)
}

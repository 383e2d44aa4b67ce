package sql

import (
	"errors"
	"slices"
	"sort"
	"strings"
	"unicode/utf8"

	pg "github.com/pganalyze/pg_query_go/v5"
	"google.golang.org/protobuf/reflect/protoreflect"

	"yisql/internal/base/pgerr"
)

// The parser has PostgreSQL 16's grammar, and a scanner that is patched to return
// comments as tokens. It misreads some text that PostgreSQL 15 takes:
//
//   - the words below, which 16 reserves, and "format json", a column and its type;
//   - a comment between words that are read as a pair, such as NOT and IN, or
//     between the parts of a continued string.
//
// Such text is parsed with those words quoted and those comments blanked.
var newKeywords = []string{"system_user", "json_array", "json_arrayagg", "json_object", "json_objectagg"}

// parseTree parses text as PostgreSQL 15 would.
func parseTree(text string) (*pg.ParseResult, error) {
	tree, err := parseVerbatim(text)
	if err == nil && !mentionsNewKeyword(text) || err != nil && !pgerr.Is(err, pgerr.SyntaxError) {
		return tree, err
	}
	rewritten, shifts := rewrite(text)
	if rewritten == text {
		return tree, err
	}
	tree, err = parseVerbatim(rewritten)
	if refusal, ok := errors.AsType[*pgerr.Error](err); ok {
		shifts.restoreError(refusal, text, rewritten)
	}
	if err != nil {
		return nil, err
	}
	for _, raw := range tree.Stmts {
		start := shifts.original(raw.StmtLocation)
		if raw.StmtLen > 0 {
			raw.StmtLen = shifts.original(raw.StmtLocation+raw.StmtLen) - start
		}
		raw.StmtLocation = start
	}
	shifts.restoreLocations(tree.ProtoReflect())
	return tree, nil
}

func parseVerbatim(text string) (*pg.ParseResult, error) {
	if err := checkDepth(text); err != nil {
		return nil, err
	}
	tree, err := pg.Parse(text)
	if err != nil {
		return nil, parseError(err)
	}
	return tree, nil
}

// mentionsNewKeyword looks only around underscores, which is quick in long literals.
func mentionsNewKeyword(text string) bool {
	for at := 0; ; at++ {
		next := strings.IndexByte(text[at:], '_')
		if next < 0 {
			return false
		}
		at += next
		for _, word := range newKeywords {
			start := at - strings.IndexByte(word, '_')
			end := start + len(word)
			if start < 0 || end > len(text) || !strings.EqualFold(text[start:end], word) {
				continue
			}
			if end == len(text) || !isShapeLetter(text[end]) { // as it is in json_array_length
				return true
			}
		}
	}
}

// A shift says that from an offset on, the rewritten text is so many bytes ahead.
type shift struct{ from, ahead int32 }

type shiftList []shift

// rewrite returns text unchanged if it cannot be scanned.
func rewrite(text string) (string, shiftList) {
	scanned, err := pg.Scan(text)
	if err != nil {
		return text, nil
	}
	var out []byte
	var shifts shiftList
	var copied int32
	previous := pg.Token_NUL
	for i, token := range scanned.Tokens {
		switch {
		case token.Token == pg.Token_SQL_COMMENT, token.Token == pg.Token_C_COMMENT && !isLiteral(previous): // that kind does end a string
			out = append(out, text[copied:token.Start]...)
			out = append(out, strings.Repeat(" ", int(token.End-token.Start))...)
			copied = token.End
		case isNameIn15(text, scanned.Tokens[i:]):
			// The spaces keep the quotes from joining those of a neighbour.
			out = append(out, text[copied:token.Start]...)
			out = append(out, ' ')
			shifts = append(shifts, shift{int32(len(out)), int32(len(out)) - token.Start})
			out = append(out, `"`+strings.ToLower(text[token.Start:token.End])+`" `...)
			shifts = append(shifts, shift{int32(len(out)), int32(len(out)) - token.End})
			copied = token.End
		}
		if !isComment(token.Token) {
			previous = token.Token
		}
	}
	return string(out) + text[copied:], shifts
}

// isNameIn15 reports whether the first token is a keyword that must be quoted.
func isNameIn15(text string, tokens []*pg.ScanToken) bool {
	first := tokens[0]
	if first.Token == pg.Token_FORMAT {
		next := slices.IndexFunc(tokens[1:], func(t *pg.ScanToken) bool { return !isComment(t.Token) })
		return next >= 0 && tokens[1+next].Token == pg.Token_JSON
	}
	return first.KeywordKind != pg.KeywordKind_NO_KEYWORD && slices.Contains(newKeywords, strings.ToLower(text[first.Start:first.End]))
}

// original turns an offset in the rewritten text into one in the user's.
func (shifts shiftList) original(offset int32) int32 {
	passed := sort.Search(len(shifts), func(i int) bool { return shifts[i].from > offset })
	if passed == 0 {
		return offset
	}
	return offset - shifts[passed-1].ahead
}

func (shifts shiftList) restoreLocations(m protoreflect.Message) {
	m.Range(func(field protoreflect.FieldDescriptor, value protoreflect.Value) bool {
		switch {
		case field.Name() == "location":
			m.Set(field, protoreflect.ValueOfInt32(shifts.original(int32(value.Int()))))
		case field.Message() == nil:
		case field.IsList():
			for i := range value.List().Len() {
				shifts.restoreLocations(value.List().Get(i).Message())
			}
		default:
			shifts.restoreLocations(value.Message())
		}
		return true
	})
}

// restoreError makes a syntax error point at, and quote, the user's text.
func (shifts shiftList) restoreError(e *pgerr.Error, text, rewritten string) {
	if e.Position == 0 {
		return
	}
	rest := rewritten
	for range e.Position - 1 {
		_, size := utf8.DecodeRuneInString(rest)
		rest = rest[size:]
	}
	start := min(int(shifts.original(int32(len(rewritten)-len(rest)))), len(text))
	e.Position = utf8.RuneCountInString(text[:start]) + 1
	if quoted, ok := strings.CutPrefix(rest, `"`); ok && !strings.HasPrefix(text[start:], `"`) {
		word, _, _ := strings.Cut(quoted, `"`)
		e.Message = strings.Replace(e.Message, `"`+word+`"`, text[start:min(start+len(word), len(text))], 1)
	}
}

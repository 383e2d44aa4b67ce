package textsearch

import (
	"slices"
	"strings"
	"unsafe"
)

// piece is a token of a headline's text. A word that several operands stand for is
// followed by a repeated piece for each but the first.
type piece struct {
	start, end int32
	// operand is the number of the one that stands for the word, or else -1.
	operand         int32
	place           uint16
	kind            Kind
	repeated, shown bool
}

type headline struct {
	*Matcher
	*HeadlineOptions
	text   string
	pieces []piece
	// matched has the indexes of the pieces that have an operand.
	matched []int32
}

// Headline is ts_headline: the parts of a text that best match, with the query's words
// marked. Reserve is told how much memory that is about to take, and may refuse.
func (m *Matcher) Headline(c *Config, text string, options *HeadlineOptions, reserve func(bytes int) error) (string, error) {
	m.err = nil
	h := headline{Matcher: m, HeadlineOptions: options, text: text}
	if err := h.cut(c, reserve); err != nil {
		return "", err
	}
	switch {
	case h.maxFragments != 0:
		h.showFragments()
	case h.highlightAll:
		h.show(0, len(h.pieces)-1)
	default:
		h.showBest()
	}
	if m.err != nil {
		return "", m.err
	}
	size := 0
	h.write(func(s string) { size += len(s) })
	if err := reserve(size); err != nil {
		return "", err
	}
	var out strings.Builder
	out.Grow(size)
	h.write(func(s string) { out.WriteString(s) })
	return out.String(), nil
}

func (h *headline) cut(c *Config, reserve func(int) error) error {
	scanner := Scanner{config: c}
	for t := (tokenizer{text: source(h.text)}); t.more(); {
		start := t.next
		token := t.token()
		if len(token.Text) > MaxLexeme {
			continue
		}
		if room := len(h.operands) + 1; cap(h.pieces)-len(h.pieces) < room {
			more := len(h.pieces) + room + 64
			if err := reserve((len(h.pieces) + more) * int(unsafe.Sizeof(piece{}))); err != nil {
				return err
			}
			h.pieces = slices.Grow(h.pieces, more)
		}
		p := piece{start: int32(start), end: int32(start + len(token.Text)), operand: -1, kind: token.Kind}
		if scanner.read(token) {
			p.place = uint16(min(scanner.Position(), MaxPosition))
			lexeme := string(scanner.Lexeme())
			for _, operand := range h.operands {
				if operand.stands(lexeme) {
					p.repeated, p.operand = p.operand >= 0, operand.number
					h.matched = append(h.matched, int32(len(h.pieces)))
					h.pieces = append(h.pieces, p)
				}
			}
		}
		if p.operand < 0 {
			h.pieces = append(h.pieces, p)
		}
		if !h.working(32 + len(h.operands)) {
			return h.err
		}
	}
	return nil
}

// covers visits, for each matched piece, the shortest stretch from it that matches the query.
func (h *headline) covers(visit func(first, last int)) {
	longest := max(10*h.maxWords, 100) * max(h.maxFragments, 1)
	for i, first := range h.matched {
		h.window.reset(len(h.operands))
		for _, last := range h.matched[i:] {
			if int(last-first) >= longest || h.err != nil {
				break
			}
			h.window.add(h.pieces[last].operand, int(h.pieces[last].place))
			if h.windowMatches() {
				visit(int(first), int(last))
				break
			}
		}
	}
}

// wordAt is 1 for a piece that counts as a word, and otherwise 0.
func (h *headline) wordAt(i int) int {
	if kind := h.pieces[i].kind; kind == blank || kind == tag || kind.repeated() {
		return 0
	}
	return 1
}

// matchAt is 1 for a piece that is one of the query's words, and otherwise 0.
func (h *headline) matchAt(i int) int {
	if h.pieces[i].operand < 0 || h.pieces[i].repeated {
		return 0
	}
	return 1
}

// poorEnd reports whether an excerpt had better not begin or end with a piece.
func (h *headline) poorEnd(i int) bool {
	if h.matchAt(i) > 0 {
		return false
	}
	switch p := h.pieces[i]; p.kind {
	case scientific, version, decimal, signed, unsigned, protocol, entity:
		return true
	default:
		return h.wordAt(i) == 0 || int(p.end-p.start) <= h.shortWord
	}
}

func (h *headline) show(first, last int) {
	for i := first; i <= last; i++ {
		h.pieces[i].shown = !h.pieces[i].repeated
	}
}

// showStart is for a text that does not match.
func (h *headline) showStart() {
	end := 0
	for words := 0; end < len(h.pieces) && words < h.minWords; end++ {
		words += h.wordAt(end)
	}
	h.show(0, end-1)
}

func (h *headline) write(emit func(string)) {
	within, begun := false, false
	for _, p := range h.pieces {
		if p.repeated {
			continue
		}
		if p.shown && !within && begun {
			emit(h.delimiter)
		}
		within, begun = p.shown, begun || p.shown
		switch {
		case !p.shown, p.kind.repeated():
		case p.kind == tag && !h.highlightAll:
			emit(" ")
		case p.operand >= 0:
			emit(h.startSel)
			emit(h.text[p.start:p.end])
			emit(h.stopSel)
		default:
			emit(h.text[p.start:p.end])
		}
	}
}

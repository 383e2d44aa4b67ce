package rowstore

import "math"

// forever ends a span that is still open.
const forever = math.MaxUint64

// span holds the version numbers from its first up to, not including, its second.
type span struct{ from, to uint64 }

// spans is the value of an index entry: the versions of its row that have its
// key, in order. The usual one, all versions, is stored as no bytes.
type spans []span

func (s spans) encode(dst []byte) []byte {
	if len(s) == 1 && s[0] == (span{0, forever}) {
		return dst
	}
	for _, p := range s {
		dst = putUints(dst, p.from, p.to+1) // forever wraps to 0
	}
	return dst
}

func decodeSpans(data string) (spans, error) {
	if data == "" {
		return spans{{0, forever}}, nil
	}
	var s spans
	d := decoder{rest: data}
	for d.rest != "" {
		s = append(s, span{d.uint(), d.uint() - 1})
	}
	return s, d.finish("an index entry")
}

// covers reports whether encoded spans include a version number.
func covers(data []byte, number uint64) bool {
	for d := (decoder{rest: borrow(data)}); d.rest != ""; {
		if from, to := d.uint(), d.uint()-1; from <= number && number < to {
			return true
		}
	}
	return len(data) == 0
}

func (s spans) open(number uint64) spans { return append(s, span{number, forever}) }

func (s spans) close(number uint64) spans {
	if len(s) > 0 && s[len(s)-1].to == forever {
		s[len(s)-1].to = number
	}
	return s
}

// undo takes back what the version with that number did.
func (s spans) undo(number uint64) spans {
	switch last := len(s) - 1; {
	case last < 0:
	case s[last].from == number:
		return s[:last]
	case s[last].to == number:
		s[last].to = forever
	}
	return s
}

// purge drops the spans that hold no version from that number on.
func (s spans) purge(number uint64) spans {
	for len(s) > 0 && s[0].to <= number {
		s = s[1:]
	}
	return s
}

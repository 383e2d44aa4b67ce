package builtin

import (
	"iter"
	"math/bits"
	"math/rand/v2"
	"strings"
	"unicode/utf8"
)

// shortPart is a length up to which it does no harm to go over a part, or a
// set of characters, once for each byte of a text.
const shortPart = 64

// index is strings.Index, whose worst case is the product of the two lengths,
// in linear time: Rabin and Karp's search, with a hash that no input can foresee.
func index(s, part string) int {
	n := len(part)
	if n <= shortPart || n >= len(s) {
		return strings.Index(s, part)
	}
	base := rand.Uint64N(hashModulus)
	// Adding a byte times leaving takes it out of the hash, n bytes after it came.
	wanted, window, leaving := uint64(0), uint64(0), uint64(hashModulus-1)
	for i := range n {
		wanted = multiplyAdd(wanted, base, uint64(part[i]))
		window = multiplyAdd(window, base, uint64(s[i]))
		leaving = multiplyAdd(leaving, base, 0)
	}
	for i := 0; ; i++ {
		if window == wanted && s[i:i+n] == part {
			return i
		}
		if i+n == len(s) {
			return -1
		}
		window = multiplyAdd(window, base, multiplyAdd(leaving, uint64(s[i]), uint64(s[i+n])))
	}
}

const hashModulus = 1<<61 - 1

// multiplyAdd returns a × b + c, modulo hashModulus, which all three are below.
func multiplyAdd(a, b, c uint64) uint64 {
	high, low := bits.Mul64(a, b)
	sum := (high<<3 | low>>61) + low&hashModulus + c
	sum = sum>>61 + sum&hashModulus
	if sum >= hashModulus {
		sum -= hashModulus
	}
	return sum
}

// split is strings.SplitSeq in linear time.
func split(s, separator string) iter.Seq[string] {
	if len(separator) <= shortPart {
		return strings.SplitSeq(s, separator)
	}
	return func(yield func(string) bool) {
		for rest := s; ; {
			i := index(rest, separator)
			if i < 0 {
				yield(rest)
				return
			}
			if !yield(rest[:i]) {
				return
			}
			rest = rest[i+len(separator):]
		}
	}
}

// occurrences is strings.Count in linear time.
func occurrences(s, part string) int {
	if len(part) <= shortPart {
		return strings.Count(s, part)
	}
	n := -1
	for range split(s, part) {
		n++
	}
	return n
}

// trimmer makes a function such as strings.Trim linear, given its twin that takes a test.
func trimmer(trim func(s, set string) string, trimFunc func(string, func(rune) bool) string) func(s, set string) string {
	return func(s, set string) string {
		if len(set) <= shortPart || utf8.RuneCountInString(set) == len(set) {
			return trim(s, set)
		}
		members := map[rune]bool{}
		for _, r := range set {
			members[r] = true
		}
		return trimFunc(s, func(r rune) bool { return members[r] })
	}
}

package pgregexp

import (
	"cmp"
	"slices"
	"unicode"
)

// class is a named class of characters, as glibc's UTF-8 locales define it.
type class func(rune) bool

var classes = map[string]class{
	"alpha": isAlpha, "digit": isDigit, "alnum": isAlnum, "word": isWord, "upper": isUpper, "lower": isLower,
	"space": isSpace, "print": isPrint, "graph": isGraph, "cntrl": unicode.IsControl,
	"punct":  func(r rune) bool { return isGraph(r) && !isAlnum(r) },
	"blank":  func(r rune) bool { return r == ' ' || r == '\t' },
	"ascii":  func(r rune) bool { return r <= unicode.MaxASCII },
	"xdigit": func(r rune) bool { return unicode.Is(unicode.ASCII_Hex_Digit, r) },
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }
func isAlnum(r rune) bool {
	return unicode.In(r, unicode.L, unicode.Nd, unicode.Nl, unicode.Other_Alphabetic)
}
func isWord(r rune) bool  { return r == '_' || isAlnum(r) }
func isGraph(r rune) bool { return isPrint(r) && !isSpace(r) }

// isAlpha includes the digits of other scripts, which C does not let be digits.
func isAlpha(r rune) bool { return isAlnum(r) && !isDigit(r) }

func isUpper(r rune) bool {
	return unicode.In(r, unicode.Lu, unicode.Other_Uppercase) || unicode.ToLower(r) != r
}

func isLower(r rune) bool {
	return unicode.In(r, unicode.Ll, unicode.Other_Lowercase) || unicode.ToUpper(r) != r
}

// isSpace leaves out the spaces that do not break a line, and NEL.
func isSpace(r rune) bool {
	return unicode.IsSpace(r) && r != 0x85 && r != 0xa0 && r != 0x2007 && r != 0x202f
}

func isPrint(r rune) bool { return unicode.IsGraphic(r) || unicode.In(r, unicode.Cf, unicode.Co) }

type runeRange struct{ low, high rune }

// set is the characters that a literal, a dot, an escape or brackets match.
type set struct {
	// ranges are sorted and apart, once normalize has run.
	ranges []runeRange
	// classes name those that it includes, and complements those whose opposite it does.
	classes, complements []string
	negated, ignoreCase  bool
}

func single(r rune) set { return set{ranges: []runeRange{{r, r}}} }

// only returns the character of a set that was written as one character.
func (s *set) only() (rune, bool) {
	if len(s.ranges) != 1 || s.negated || len(s.classes)+len(s.complements) > 0 {
		return 0, false
	}
	return s.ranges[0].low, s.ranges[0].low == s.ranges[0].high
}

func (s *set) add(other set) {
	s.ranges = append(s.ranges, other.ranges...)
	s.classes = append(s.classes, other.classes...)
	s.complements = append(s.complements, other.complements...)
}

func (s *set) normalize() {
	slices.Sort(s.classes)
	slices.Sort(s.complements)
	s.classes, s.complements = slices.Compact(s.classes), slices.Compact(s.complements)
	slices.SortFunc(s.ranges, func(a, b runeRange) int { return cmp.Compare(a.low, b.low) })
	merged := s.ranges[:0]
	for _, r := range s.ranges {
		last := len(merged) - 1
		if last >= 0 && r.low <= merged[last].high {
			merged[last].high = max(merged[last].high, r.high)
		} else {
			merged = append(merged, r)
		}
	}
	s.ranges = merged
}

// contains tests a character. One that is not classified has no case, and is in no class.
func (s *set) contains(r rune, classified bool) bool {
	if !classified {
		return (s.inRanges(r) || len(s.complements) > 0) != s.negated
	}
	return s.lists(r) != s.negated
}

func (s *set) lists(r rune) bool {
	if s.inRanges(r) {
		return true
	}
	if s.ignoreCase {
		for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
			if s.inRanges(other) {
				return true
			}
		}
	}
	return slices.ContainsFunc(s.classes, func(name string) bool { return classes[name](r) }) ||
		slices.ContainsFunc(s.complements, func(name string) bool { return !classes[name](r) })
}

func (s *set) inRanges(r rune) bool {
	i, _ := slices.BinarySearchFunc(s.ranges, r, func(in runeRange, r rune) int { return cmp.Compare(in.high, r) })
	return i < len(s.ranges) && s.ranges[i].low <= r
}

package scram

import (
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/xdg-go/stringprep"
	"golang.org/x/text/unicode/norm"
)

// prepare applies SASLprep (RFC 4013) as libpq does, which is not quite as the
// RFC says: the checks come before normalisation, and a password that fails them
// is used as it is.
func prepare(password string) string {
	if !utf8.ValidString(password) {
		return password
	}
	mapped := []rune(strings.Map(mapRune, password))
	if len(mapped) == 0 || slices.ContainsFunc(mapped, isProhibited) || !hasOneDirection(mapped) {
		return password
	}
	// The normaliser breaks up a long run of combining marks, and libpq does not.
	return strings.ReplaceAll(norm.NFKC.String(string(mapped)), norm.GraphemeJoiner, "")
}

func mapRune(r rune) rune {
	const mongolianSoftHyphen = '\u1806' // in the RFC's table B.1, but not in the library's
	if stringprep.TableC1_2.Contains(r) {
		return ' '
	}
	if _, dropped := stringprep.TableB1.Map(r); dropped || r == mongolianSoftHyphen {
		return -1
	}
	return r
}

// isProhibited also holds for all that Unicode 3.2 had not assigned.
func isProhibited(r rune) bool {
	return slices.ContainsFunc(stringprep.SASLprep.Prohibits, func(set stringprep.Set) bool { return set.Contains(r) })
}

// hasOneDirection is the rule for right-to-left text, in section 6 of RFC 3454.
func hasOneDirection(text []rune) bool {
	rightToLeft, leftToRight := stringprep.TableD1.Contains, stringprep.TableD2.Contains
	if !slices.ContainsFunc(text, rightToLeft) {
		return true
	}
	return rightToLeft(text[0]) && rightToLeft(text[len(text)-1]) && !slices.ContainsFunc(text, leftToRight)
}

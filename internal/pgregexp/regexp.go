package pgregexp

import (
	"regexp"
	"unicode/utf8"
)

// Regexp is a compiled pattern.
type Regexp struct {
	*regexp.Regexp
	// shifted is the pattern behind any one character. Go cannot start a search
	// in mid-text, where anchors and word boundaries must see what precedes.
	shifted func() (*regexp.Regexp, error)
}

// FindAt returns the byte offsets of the first match at or after offset, and
// then those of its groups. It returns nil if there is none.
func (re *Regexp) FindAt(text string, offset int) ([]int, error) {
	if offset == 0 {
		return re.FindStringSubmatchIndex(text), nil
	}
	shifted, err := re.shifted()
	if err != nil || offset > len(text) {
		return nil, err
	}
	_, size := utf8.DecodeLastRuneInString(text[:offset])
	match := shifted.FindStringSubmatchIndex(text[offset-size:])
	if match == nil {
		return nil, nil
	}
	for i := range match {
		if match[i] >= 0 {
			match[i] += offset - size
		}
	}
	_, size = utf8.DecodeRuneInString(text[match[0]:])
	match[0] += size
	return match, nil
}

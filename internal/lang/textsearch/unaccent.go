package textsearch

import (
	_ "embed"
	"strings"
	"sync"
	"unicode/utf8"
)

// UnaccentOID is that of the dictionary of the extension unaccent. It is stored in
// regdictionary values, so it never changes.
const UnaccentOID = 16030

//go:embed unaccent/rules.txt
var unaccentRules string

// plainForms has what stands for each accented character, which for an accent alone is nothing.
var plainForms = sync.OnceValue(func() map[rune]string {
	forms := map[rune]string{}
	for rule := range strings.Lines(unaccentRules) {
		accented, width := utf8.DecodeRuneInString(rule)
		forms[accented] = strings.TrimSpace(rule[width:])
	}
	return forms
})

// Unaccent takes the accents off letters, and spells out ligatures and some signs.
func Unaccent(text string) string {
	forms := plainForms()
	var out strings.Builder
	copied := 0
	for i, r := range text {
		if r < utf8.RuneSelf {
			continue
		}
		if plain, ok := forms[r]; ok {
			out.WriteString(text[copied:i])
			out.WriteString(plain)
			copied = i + utf8.RuneLen(r)
		}
	}
	if copied == 0 {
		return text
	}
	out.WriteString(text[copied:])
	return out.String()
}

package sql

import (
	"slices"
	"strings"
	"sync"

	pg "github.com/pganalyze/pg_query_go/v5"
)

// A Keyword is a word of the grammar.
type Keyword struct {
	Word string
	// Category is U for unreserved, C for a word that cannot name a function or
	// type, T for one that can name only those, and R for reserved.
	Category string
	// BareLabel says that it can name a result column without AS.
	BareLabel bool
}

var keywordCategories = map[pg.KeywordKind]string{
	pg.KeywordKind_UNRESERVED_KEYWORD:     "U",
	pg.KeywordKind_COL_NAME_KEYWORD:       "C",
	pg.KeywordKind_TYPE_FUNC_NAME_KEYWORD: "T",
	pg.KeywordKind_RESERVED_KEYWORD:       "R",
}

// Keywords returns the keywords in order. The parser exports no list of them, so
// it is asked about the name of each of its tokens.
var Keywords = sync.OnceValue(func() (keywords []Keyword) {
	for token := range pg.Token_value {
		word := strings.ToLower(strings.TrimSuffix(token, "_P"))
		scanned, err := pg.Scan(word)
		if err != nil || slices.Contains(newKeywords, word) {
			continue
		}
		if category, ok := keywordCategories[scanned.Tokens[0].KeywordKind]; ok {
			keywords = append(keywords, Keyword{Word: word, Category: category, BareLabel: isBareLabel(word)})
		}
	}
	slices.SortFunc(keywords, func(a, b Keyword) int { return strings.Compare(a.Word, b.Word) })
	return keywords
})

func isBareLabel(word string) bool {
	tree, err := pg.Parse("SELECT 1 " + word)
	return err == nil && tree.Stmts[0].Stmt.GetSelectStmt().TargetList[0].GetResTarget().Name == word
}

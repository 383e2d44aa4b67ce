package gin

import (
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/internal/store/rowstore"
)

// operators are those that an inverted index can serve, with the key on the left.
func operators(def *catalog.Index) []string {
	switch key := def.Keys[0]; {
	case hasLexemes(def):
		return []string{"@@", "@@@"}
	case hasTrigrams(def):
		return []string{"~~", "~~*", "=", "%", "%>", "%>>"}
	case key.Type.OID != types.JSONB.OID:
		return []string{"@>", "&&", "="}
	case key.OpClass == "jsonb_path_ops":
		return []string{"@>", "@?", "@@"}
	}
	return []string{"@>", "?", "?|", "?&", "@?", "@@"}
}

func search(c index.Condition, limit int, into []uint64) ([]uint64, bool, error) {
	f := finder{c, rowstore.Space(c.Def.Space)}
	switch {
	case hasLexemes(c.Def):
		return f.find(queryNeed(c.Query.TSQuery()), limit, into)
	case hasTrigrams(c.Def):
		return f.find(trigramNeed(c), limit, into)
	}
	return searchTerms(c, limit, into)
}

// searchTerms intersects or unites the posting lists of the terms of an array or a jsonb.
// An intersection may skip a list that is too long: the filter checks every row.
func searchTerms(c index.Condition, limit int, into []uint64) ([]uint64, bool, error) {
	terms, all, usable := builtin.InvertedQuery(c.Operator, c.KeyType, pathOps(c.Def), c.Query)
	if !usable {
		return into, false, nil
	}
	narrowed := !all
	var postings []uint64
	for _, term := range terms {
		key := appendTerm(nil, term)
		r := rowstore.Range{Index: rowstore.Space(c.Def.Space), Low: key, High: rowstore.PrefixEnd(key)}
		var err error
		if postings, err = c.Snapshot.IndexRows(r, limit+1, postings[:0]); err != nil {
			return into, false, err
		}
		switch {
		case !all:
			into = append(into, postings...)
			if len(into) > limit {
				return into, false, nil
			}
		case len(postings) > limit:
		case !narrowed:
			into, narrowed = append(into, postings...), true
		default:
			slices.Sort(postings)
			into = slices.DeleteFunc(into, func(id uint64) bool {
				_, found := slices.BinarySearch(postings, id)
				return !found
			})
		}
		if all && narrowed {
			limit = min(limit, postingsPerRow*len(into))
		}
	}
	return into, narrowed, nil
}

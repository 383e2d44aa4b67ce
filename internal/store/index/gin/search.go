package gin

import (
	"slices"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// operators are those that an inverted index can serve, with the key on the left.
func operators(def *catalog.Index) []string {
	switch key := def.Keys[0]; {
	case key.Type.OID != types.JSONB.OID:
		return []string{"@>", "&&", "="}
	case key.OpClass == "jsonb_path_ops":
		return []string{"@>", "@?", "@@"}
	}
	return []string{"@>", "?", "?|", "?&", "@?", "@@"}
}

// search intersects or unites the posting lists of the query's terms. An
// intersection may skip a list that is too long: the filter checks every row.
func search(snapshot *rowstore.Snapshot, def *catalog.Index, keyType *types.Type, operator string, query types.Value, limit int, into []uint64) ([]uint64, bool, error) {
	terms, all, usable := builtin.InvertedQuery(operator, keyType, pathOps(def), query)
	if !usable {
		return into, false, nil
	}
	narrowed := !all
	var postings []uint64
	for _, term := range terms {
		key := appendTerm(nil, term)
		r := rowstore.Range{Index: rowstore.Space(def.Space), Low: key, High: rowstore.PrefixEnd(key)}
		var err error
		if postings, err = snapshot.IndexRows(r, limit+1, postings[:0]); err != nil {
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
			// Reading a row costs as much as some twenty postings.
			limit = min(limit, 20*len(into))
		}
	}
	return into, narrowed, nil
}

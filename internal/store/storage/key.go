package storage

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// Each part of a b-tree key starts with one of these, which places NULLs.
const (
	nullFirst byte = iota + 1
	notNull
	nullLast
)

// AppendKey appends v as a part of a b-tree key. Keys compare bytewise in the
// index's order.
func AppendKey(dst []byte, key catalog.IndexKey, t *types.Type, v types.Value) []byte {
	switch {
	case v.IsNull() && key.NullsFirst:
		return append(dst, nullFirst)
	case v.IsNull():
		return append(dst, nullLast)
	}
	dst = AppendNotNull(dst)
	start := len(dst)
	dst = t.AppendKey(dst, v)
	if key.Descending {
		for i := start; i < len(dst); i++ {
			dst[i] = ^dst[i]
		}
	}
	return dst
}

// AppendNotNull appends what all parts but NULL start with.
func AppendNotNull(dst []byte) []byte { return append(dst, notNull) }

// AppendInvertedKey appends a term of an inverted index, terminated so that no
// term is a prefix of another.
func AppendInvertedKey(dst, term []byte) []byte {
	for _, b := range term {
		dst = append(dst, b)
		if b == 0 {
			dst = append(dst, 0xff)
		}
	}
	return append(dst, 0, 1)
}

// PathOps reports whether an inverted index holds whole paths of jsonb.
func PathOps(index *catalog.Index) bool { return index.Keys[0].OpClass == "jsonb_path_ops" }

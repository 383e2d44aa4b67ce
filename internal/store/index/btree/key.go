package btree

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

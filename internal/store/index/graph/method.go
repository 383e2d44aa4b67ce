package graph

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/vecfs"
	"yisql/vecindex"
)

// Method describes the graph.
var Method = &index.Method{
	Kind: "graph",
	Names: []index.AccessMethod{
		{Name: "yi", OID: 16010, Options: hnswOptions, Multicolumn: true},
		{Name: "hnsw", OID: 16011, Options: hnswOptions, Multicolumn: true},
		{Name: "ivfflat", OID: 16012, Options: ivfflatOptions, Multicolumn: true},
		{Name: "diskann", OID: 16013, Options: diskannOptions, Multicolumn: true},
	},
	OpClasses: classes,
	Extension: catalog.VectorExtension,
	Configure: configure,
	Derived: &index.Derived{
		FileName:    "vectors.yi",
		CheckFormat: func(config index.FileConfig) error { return vecfs.CheckFormat(config.FS, config.Path) },
		Open:        openFile,
		Entry:       entry,
		Keeps:       hasDirection,
		Stats:       stats,
	},
	Ordering: ordering,
}

// Is reports whether an index is a graph.
func Is(def *catalog.Index) bool { return def.Kind == Method.Kind }

func stats(structure index.Structure) index.Stats {
	s := structure.(*vecindex.Index).Stats()
	return index.Stats{
		Entries: s.Vectors, Deleted: s.DeleteList, Pending: s.ConnectList,
		DiskBytes: s.DiskBytes, MemoryBytes: s.MemoryBytes, Hits: s.Hits, Misses: s.Misses,
	}
}

func entry(def *catalog.Index, keyTypes []*types.Type, keys []types.Value) (index.Entry, error) {
	raw, dimensions := vectorBytes(def, keys[0])
	if dimensions != def.Graph.Dimensions {
		return index.Entry{}, pgerr.New(pgerr.DataException, "expected %d dimensions, not %d", def.Graph.Dimensions, dimensions)
	}
	if len(keys) > 1 {
		raw = withValues(raw, keyTypes[1:], keys[1:])
	}
	return index.Entry{Vector: raw}, nil
}

// vectorBytes returns an indexed value as a graph takes it, and its dimensions.
func vectorBytes(def *catalog.Index, v types.Value) (raw []byte, dimensions int) {
	raw = v.Bytes()
	switch def.Keys[0].Type.OID {
	case types.Vector.OID:
		return raw, len(raw) / 4
	case types.HalfVec.OID:
		return raw, len(raw) / 2
	}
	dimensions, raw = v.Bits()
	return raw, dimensions
}

// hasDirection reports whether a graph has a place for v: under cosine a zero
// vector has none.
func hasDirection(def *catalog.Index, v []byte) bool {
	if def.Graph.Operator != "<=>" {
		return true
	}
	size := 4
	if def.Keys[0].Type.OID == types.HalfVec.OID {
		size = 2
	}
	for i, b := range v[:min(len(v), size*def.Graph.Dimensions)] { // an entry may go on with its values
		if i%size == size-1 {
			b &^= 0x80 // the sign
		}
		if b != 0 {
			return true
		}
	}
	return false
}

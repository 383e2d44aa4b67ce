package graph

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
	"yisql/internal/store/index"
	"yisql/vecindex"
)

var (
	metrics = map[string]vecindex.Metric{
		"<->": vecindex.L2, "<=>": vecindex.Cosine, "<#>": vecindex.InnerProduct,
		"<+>": vecindex.L1, "<~>": vecindex.Hamming, "<%>": vecindex.Jaccard,
	}
	elements = map[types.OID]vecindex.Element{
		types.Vector.OID: vecindex.Float32, types.HalfVec.OID: vecindex.Float16, types.Bit.OID: vecindex.Bit,
	}
)

// file is the vector file.
type file struct{ *vecindex.Store }

func openFile(c index.FileConfig) (index.File, error) {
	opened, err := vecindex.Open(vecindex.Config{
		Path: c.Path, FS: c.FS, Scheduler: c.Scheduler, Log: c.Log, OnDamage: c.OnDamage, MayGrow: c.MayGrow,
		BufferPool: c.BufferPool, Resident: c.Resident, DirectIO: c.DirectIO,
	})
	if err != nil {
		return nil, err
	}
	return file{opened}, nil
}

func (f file) Structure(id uint64) index.Structure {
	if graph := f.Index(id); graph != nil {
		return graph
	}
	return nil
}

func (f file) Create(def *catalog.Index) (index.Structure, error) {
	options := vecindex.Options{
		Dimensions: def.Graph.Dimensions,
		Element:    elements[def.Keys[0].Type.OID],
		Metric:     metrics[def.Graph.Operator],
		Degree:     def.Graph.Degree,
		BuildWidth: def.Graph.BuildWidth,
	}
	if def.Graph.PQ {
		options.Quantizer = vecindex.PQ
	}
	graph, err := f.CreateWithKeys(def.Space, options, len(def.Keys)-1)
	if err != nil {
		return nil, err
	}
	return graph, nil
}

func (f file) Memory() int64 { return f.Store.Stats().ResidentBytes }

func (f file) Backup() index.Copy { return f.Store.Backup() }

func (f file) Stats() index.FileStats {
	stats := f.Store.Stats()
	return index.FileStats{
		FileBytes: stats.FileBytes, UsedBytes: stats.UsedBytes, DirtyBytes: stats.DirtyBytes, Hits: stats.Hits, Misses: stats.Misses,
	}
}

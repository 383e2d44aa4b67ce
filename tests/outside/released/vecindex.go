package released

import (
	"context"
	"iter"

	"github.com/cockroachdb/pebble/v2/vfs"
	"github.com/rs/zerolog"

	"yisql/vecfs"
	"yisql/vecindex"
)

var (
	_ vecindex.Element                                                                               = vecindex.Bit
	_ vecindex.Metric                                                                                = vecindex.Cosine
	_                                                                                                = (*uint8)((*vecindex.Element)(nil))
	_ vecindex.Element                                                                               = vecindex.Float16
	_ vecindex.Element                                                                               = vecindex.Float32
	_ vecindex.Metric                                                                                = vecindex.Hamming
	_                                                                                                = vecindex.Index{}
	_ func(*vecindex.Index, int) error                                                               = (*vecindex.Index).Admit
	_ func(*vecindex.Index, context.Context, int, iter.Seq2[vecindex.Entry, error], func(int)) error = (*vecindex.Index).Build
	_ func(*vecindex.Index, context.Context, func(vecindex.Entry) error) error                       = (*vecindex.Index).Check
	_ func(*vecindex.Index, context.Context, uint64, uint64) error                                   = (*vecindex.Index).Delete
	_ func(*vecindex.Index, uint64, uint64) bool                                                     = (*vecindex.Index).Has
	_ func(*vecindex.Index, context.Context, ...vecindex.Entry) error                                = (*vecindex.Index).Insert
	_ func(*vecindex.Index) int                                                                      = (*vecindex.Index).Len
	_ func(*vecindex.Index, context.Context, []byte, int, int) *vecindex.Stream                      = (*vecindex.Index).Search
	_ func(*vecindex.Index, context.Context, []byte, int, int, []uint64) *vecindex.Stream            = (*vecindex.Index).SearchRows
	_ func(*vecindex.Index, context.Context) error                                                   = (*vecindex.Index).Settle
	_ func(*vecindex.Index) vecindex.Stats                                                           = (*vecindex.Index).Stats
	_ vecindex.Metric                                                                                = vecindex.InnerProduct
	_ vecindex.Metric                                                                                = vecindex.Jaccard
	_ vecindex.Metric                                                                                = vecindex.L1
	_ vecindex.Metric                                                                                = vecindex.L2
	_                                                                                                = (*uint8)((*vecindex.Metric)(nil))
	_ func(vecindex.Config) (*vecindex.Store, error)                                                 = vecindex.Open
	_ vecindex.Quantizer                                                                             = vecindex.PQ
	_                                                                                                = (*uint8)((*vecindex.Quantizer)(nil))
	_ vecindex.Quantizer                                                                             = vecindex.Scalar
	_                                                                                                = vecindex.Store{}
	_ func(*vecindex.Store) *vecfs.Backup                                                            = (*vecindex.Store).Backup
	_ func(*vecindex.Store, context.Context) error                                                   = (*vecindex.Store).Check
	_ func(*vecindex.Store, context.Context, uint64, func() error) (uint64, error)                   = (*vecindex.Store).Checkpoint
	_ func(*vecindex.Store) error                                                                    = (*vecindex.Store).Close
	_ func(*vecindex.Store, uint64, vecindex.Options) (*vecindex.Index, error)                       = (*vecindex.Store).Create
	_ func(*vecindex.Store, uint64) error                                                            = (*vecindex.Store).Drop
	_ func(*vecindex.Store) []uint64                                                                 = (*vecindex.Store).IDs
	_ func(*vecindex.Store, uint64) *vecindex.Index                                                  = (*vecindex.Store).Index
	_ func(*vecindex.Store) uint64                                                                   = (*vecindex.Store).Position
	_ func(*vecindex.Store) error                                                                    = (*vecindex.Store).Shrink
	_ func(*vecindex.Store) vecindex.StoreStats                                                      = (*vecindex.Store).Stats
	_                                                                                                = vecindex.Stream{}
	_ func(*vecindex.Stream) []vecindex.Hit                                                          = (*vecindex.Stream).Ahead
	_ func(*vecindex.Stream)                                                                         = (*vecindex.Stream).Close
	_ func(*vecindex.Stream) (vecindex.Hit, bool, error)                                             = (*vecindex.Stream).Next
	_ func(*vecindex.Stream) int                                                                     = (*vecindex.Stream).PagesRead
	_ func(*vecindex.Stream) int                                                                     = (*vecindex.Stream).Visited
)

var _ = struct {
	Row    uint64
	ID     uint64
	Vector []byte
}(vecindex.Entry{})

var _ = struct {
	Row      uint64
	ID       uint64
	Distance float64
}(vecindex.Hit{})

var _ = struct {
	Dimensions int
	Element    vecindex.Element
	Metric     vecindex.Metric
	Degree     int
	BuildWidth int
	Quantizer  vecindex.Quantizer
}(vecindex.Options{})

var _ = struct {
	Vectors     int
	DeleteList  int
	ConnectList int
	DiskBytes   int64
	MemoryBytes int64
	Hits        uint64
	Misses      uint64
}(vecindex.Stats{})

var _ = struct {
	FileBytes     int64
	UsedBytes     int64
	ResidentBytes int64
	PoolBytes     int64
	DirtyBytes    int64
	Hits          uint64
	Misses        uint64
	BlocksRead    uint64
	BlocksWritten uint64
}(vecindex.StoreStats{})

func _() {
	constant([vecindex.Bit - 2]struct{}{})
	constant([vecindex.Cosine - 1]struct{}{})
	equal[vecindex.Element]()
	constant([vecindex.Float16 - 1]struct{}{})
	constant([vecindex.Float32 - 0]struct{}{})
	constant([vecindex.Hamming - 4]struct{}{})
	equal[vecindex.Hit]()
	constant([vecindex.InnerProduct - 2]struct{}{})
	constant([vecindex.Jaccard - 5]struct{}{})
	constant([vecindex.L1 - 3]struct{}{})
	constant([vecindex.L2 - 0]struct{}{})
	equal[vecindex.Metric]()
	equal[vecindex.Options]()
	constant([vecindex.PQ - 1]struct{}{})
	equal[vecindex.Quantizer]()
	constant([vecindex.Scalar - 0]struct{}{})
	equal[vecindex.Stats]()
	equal[vecindex.StoreStats]()
	vecindexSignatures(
		vecindex.Config{},
	)
}

func vecindexSignatures[Scheduler any](
	struct {
		FS         vfs.FS
		Path       string
		DirectIO   bool
		BufferPool int64
		Resident   int64
		Scheduler  *Scheduler
		Log        zerolog.Logger
		MayGrow    func() bool
		OnDamage   func(uint64, error)
	},
) {
}

package vecindex

import (
	"context"
	"math/rand/v2"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"yisql/bufmgr"
	"yisql/internal/base/tasklet"
	"yisql/vecfs"
)

const stripeBits = 8

// Index is one graph. It is safe for concurrent use.
type Index struct {
	store   *Store
	id      uint64
	options Options
	rule    *metricRule
	room    int // for edges, in a record

	file                 *vecfs.File
	quantizer            *bufmgr.Space
	mapping, graph, data records
	values               records // only with keys
	valueEdges           []valueEdges
	batches              bool // the file takes several reads for little more than the price of one

	codec            atomic.Pointer[codec]    // nil while the index is flat; changes only behind the gate
	entries, longest atomic.Pointer[[]uint32] // where walks start
	recent           recent
	columns

	workers, streams sync.Pool
	// users counts the store's reference, the calls under way and the open streams.
	users        atomic.Int64
	openStreams  atomic.Int64
	hits, misses atomic.Uint64
	failed       atomic.Pointer[error] // set by a panic, before it releases the gate

	// stripes keep two updates of one row apart.
	stripes [1 << stripeBits]sync.Mutex
	// gate is shared by updates, and closed by whoever needs none to be half done.
	gate     sync.RWMutex
	connects connectList

	length   atomic.Int64 // live entries
	unlinked atomic.Int64 // slots that were saved before the fit, and have not had their turn
	// backlogLength is that of backlog.
	backlogLength atomic.Int64
	nextFit       atomic.Int64 // the length at which a flat index tries to fit its quantizer
	resident      atomic.Int64 // bytes
	// changes counts updates, and settled is how many had been made when it last settled.
	changes, settled atomic.Uint64
	settling         *semaphore.Weighted

	wake            chan struct{} // for maintenance
	asleep          atomic.Bool   // maintenance waits for nothing but wake
	stopMaintenance func()        // nil until it is built; guarded by the store's mutex

	mu      sync.RWMutex // never held while suspended
	slots   allocator
	rows    rowTable
	twins   twins
	keys    dictionary
	deletes deleteList
	nodes   int
	saved   []uint32 // the unlinked slots that nobody is linking
	backlog []unjoined
	random  *rand.Rand
}

// newIndex returns an empty index over file, with room for edges in each record
// and for at least that many slots.
func newIndex(s *Store, file *vecfs.File, options Options, keys, room int, slots uint32) (*Index, error) {
	ix := &Index{
		store: s, id: file.ID(), options: options, rule: &metricRules[options.Metric], room: room, file: file,
		settling: semaphore.NewWeighted(1), wake: make(chan struct{}, 1), random: newRandom(),
	}
	// The budget is soft, as Insert does not ask; address space is cheap.
	budgeted := s.config.Resident / int64(options.codeSize()+slotOverhead)
	if err := ix.reserve(uint32(min(2*max(budgeted, int64(slots), 1<<15), maxSlots)), options.codeSize(), keys); err != nil {
		return nil, err
	}
	attach := func(kind vecfs.Kind) *bufmgr.Space { return s.pool.Attach(file.Region(kind)) }
	ix.quantizer = attach(vecfs.PQ)
	ix.mapping = records{mappingLayout(ix.codeSize, keys), attach(vecfs.Mapping)}
	ix.graph = records{vecfs.Slotted(edgesSize(room)), attach(vecfs.Index)}
	ix.data = records{vecfs.Packed(options.vectorSize()), attach(vecfs.Data)}
	if keys > 0 {
		ix.values = records{vecfs.Slotted(pieceSize), attach(vecfs.Values)}
		ix.keys = newDictionary(keys)
		ix.valueEdges = make([]valueEdges, keys)
		for key := range keys {
			ix.valueEdges[key].records = records{ix.graph.Layout, attach(vecfs.ValueEdges + vecfs.Kind(key))}
		}
	}
	ix.batches = file.Region(vecfs.Index).Batches()
	ix.rows.names = ix.names
	ix.setEntryPoints(nil)
	ix.nextFit.Store(int64(options.fitSize()))
	ix.users.Store(1)
	return ix, nil
}

// acquire keeps the index's memory and blocks until release, unless they are gone already.
func (ix *Index) acquire() bool {
	for n := ix.users.Load(); n > 0; n = ix.users.Load() {
		if ix.users.CompareAndSwap(n, n+1) {
			return true
		}
	}
	return false
}

func (ix *Index) release() {
	if ix.users.Add(-1) > 0 {
		return
	}
	for _, space := range []*bufmgr.Space{ix.quantizer, ix.mapping.Space, ix.graph.Space, ix.data.Space} {
		space.Detach()
	}
	if ix.values.Space != nil {
		ix.values.Detach()
	}
	for key := range ix.valueEdges {
		ix.valueEdges[key].Detach()
	}
	ix.file.Free()
	ix.unmap()
	ix.store.resident.Add(-ix.resident.Swap(0))
}

func (ix *Index) enter(ctx context.Context) {
	if !ix.gate.TryRLock() {
		tasklet.Suspend(ctx, ix.gate.RLock)
	}
}

// locked calls do with the index's mutex held.
func (ix *Index) locked(do func()) {
	ix.mu.Lock()
	defer ix.mu.Unlock()
	do()
}

func (ix *Index) stripe(row uint64) *sync.Mutex { return &ix.stripes[scatter(row)>>(64-stripeBits)] }

// Len returns the number of entries.
func (ix *Index) Len() int { return int(ix.length.Load()) }

// linked is about how many entries are in the graph.
func (ix *Index) linked() int { return int(max(0, ix.length.Load()-ix.unlinked.Load())) }

// Has reports whether the index has an entry that searches can find.
func (ix *Index) Has(row, id uint64) bool {
	if !ix.acquire() {
		return false
	}
	defer ix.release()
	var err error // the caller's Insert will report it
	defer ix.contain(&err)
	if ix.failure() != nil {
		return false
	}
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	slot, ok := ix.rows.find(row, id)
	return ok && (ix.isLinked(slot) || ix.codec.Load() == nil || ix.unlinked.Load() > 0)
}

func (ix *Index) has(row, id uint64) bool {
	ix.mu.RLock()
	defer ix.mu.RUnlock()
	_, ok := ix.rows.find(row, id)
	return ok
}

// Stats describes an index.
type Stats struct {
	Vectors int
	// DeleteList and ConnectList are how many slots are on each.
	DeleteList, ConnectList int
	// DiskBytes is the size of the blocks in use, whether or not they are written yet.
	DiskBytes int64
	// MemoryBytes is what stays resident outside the buffer pool.
	MemoryBytes int64
	// Hits and Misses count the pages that were read, from the pool and from the file.
	Hits, Misses uint64
}

// Stats returns the current figures.
func (ix *Index) Stats() Stats {
	return Stats{
		Vectors:     ix.Len(),
		DeleteList:  int(ix.deletes.length.Load()),
		ConnectList: int(max(0, ix.connects.nodes.Load())),
		DiskBytes:   ix.blocksInUse() * vecfs.BlockSize,
		MemoryBytes: ix.resident.Load(),
		Hits:        ix.hits.Load(),
		Misses:      ix.misses.Load(),
	}
}

// blocksInUse counts the blocks that hold a record of a taken slot.
func (ix *Index) blocksInUse() (blocks int64) {
	regions := []*records{&ix.mapping, &ix.data}
	if c := ix.codec.Load(); c != nil {
		regions = append(regions, &ix.graph)
		blocks = int64(c.stateSize+vecfs.BlockSize-1) / vecfs.BlockSize
	}
	ix.mu.RLock()
	taken := append(bitset(nil), ix.slots.taken...)
	blocks += int64(ix.keys.records.count*pieceSize+vecfs.BlockSize-1) / vecfs.BlockSize
	for key := range ix.valueEdges {
		blocks += ix.valueEdgeBlocks(key)
	}
	ix.mu.RUnlock()
	var slots []uint32
	counted := make([]int64, len(regions)) // in each, the blocks before this one
	for i, word := range taken {
		slots = appendMembers(slots[:0], i, word)
		for r, region := range regions {
			for _, slot := range slots {
				start := region.Offset(slot)
				end := (start + int64(region.RecordSize()) + vecfs.BlockSize - 1) / vecfs.BlockSize
				blocks += end - max(counted[r], start/vecfs.BlockSize)
				counted[r] = end
			}
		}
	}
	return blocks
}

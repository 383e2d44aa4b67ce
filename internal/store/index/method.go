package index

import (
	"context"
	"iter"

	"yisql/internal/lang/catalog"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
	"yisql/vecindex"
)

// Method is one structure for indexes, with all that the rest of the server needs
// to know of it. Exactly one of Entries and Derived is set.
type Method struct {
	// Kind names the method in the stored catalog, so it never changes.
	Kind catalog.IndexKind
	// Names are what may follow USING.
	Names []AccessMethod
	// OpClasses say which types it indexes, under each of its names.
	OpClasses []catalog.OpClass
	// Extension is the extension that it comes with, if any.
	Extension string
	// Adopts, unless nil, reports whether it takes over a definition that names another method.
	Adopts func(def *catalog.Index) bool
	// Configure, unless nil, checks a definition as a whole, and stores in it what
	// its keys and options come to. It runs again when the options change.
	Configure func(c *catalog.Catalog, def *catalog.Index) error

	// Entries adds the entries of a row that has the given keys. They are written
	// in the row's own batch, so the row store keeps, replicates and sizes them.
	Entries func(list *EntryList, def *catalog.Index, keyTypes []*types.Type, keys []types.Value) error
	// Derived describes a method that has a file of its own, and is fed from the log.
	Derived *Derived

	// Sorted means that a row has one entry, made by btree.AppendKey. The index then
	// serves equalities and ranges on its leading keys, and their order.
	Sorted bool
	// Operators, unless nil, lists the conditions "key operator query" that Search serves.
	Operators func(def *catalog.Index) []string
	// Search appends the ids of rows among which are all that meet a condition. It
	// reports false if there are more than limit, or it cannot tell.
	Search func(c Condition, limit int, into []uint64) ([]uint64, bool, error)
	// Ordering is set if a derived index serves ORDER BY "key operator query".
	Ordering *Ordering
}

// Condition is "key Operator Query" on an index, as one statement asks it.
type Condition struct {
	Snapshot *rowstore.Snapshot
	Def      *catalog.Index
	KeyType  *types.Type
	Operator string
	// Query is not NULL.
	Query types.Value
	// Env has the settings that an operator may depend on.
	Env *types.Env
	// Tick is to be called in long loops. It fails once the statement is cancelled.
	Tick func() error
}

// AccessMethod is one name of a method, with what a definition may ask for under it.
type AccessMethod struct {
	Name string
	// OID is that of its row in pg_am.
	OID     catalog.OID
	Options reloption.Rules
	// Directions allows ASC, DESC, NULLS FIRST and NULLS LAST.
	Unique, Include, Multicolumn, Directions bool
}

// Derived is the part of a Method that only a derived one has.
type Derived struct {
	// FileName names the file, in the data folder, that has all the method's indexes.
	FileName string
	// CheckFormat refuses a file of a newer release without touching it. A missing file passes.
	CheckFormat func(FileConfig) error
	// Open opens or creates the file. If the error wraps vecfs.ErrDamaged, the file
	// is removed and its indexes are rebuilt.
	Open func(FileConfig) (File, error)
	// Entry returns what an index holds for a row's keys, less Row and ID. The first
	// key is not NULL: such a row has no entry. A change of any key makes a new entry.
	Entry func(def *catalog.Index, keyTypes []*types.Type, keys []types.Value) (Entry, error)
	// Keeps reports whether a Structure keeps an entry with this content, or skips it.
	Keeps func(def *catalog.Index, content []byte) bool
	// Digest, unless nil, returns what Structure.Check gives in place of some content.
	Digest func(def *catalog.Index, content []byte) []byte
	// Stats describes one of the method's structures.
	Stats func(Structure) Stats
}

// Stats describes a derived index.
type Stats struct {
	// Entries are live, Deleted ones still take space, and Pending ones wait for background work.
	Entries, Deleted, Pending int
	// MemoryBytes is what it keeps outside a cache of pages.
	DiskBytes, MemoryBytes int64
	// Hits and Misses count the pages that were read, from the cache and from the file.
	Hits, Misses uint64
}

// Entry is what a derived index holds for a row: the row's id, an id for this
// version of its keys, and their content. It is the graph's own type, so that a
// batch reaches a graph without being copied.
type Entry = vecindex.Entry

// Structure is one derived index. It is safe for concurrent use. An error with the
// code IndexCorrupted has it rebuilt.
type Structure interface {
	// Build fills a new structure with about count entries.
	Build(ctx context.Context, count int, entries iter.Seq2[Entry, error], progress func(done int)) error
	// Admit refuses that many more entries if there is no memory for them.
	Admit(count int) error
	// Insert and Delete may be repeated, as they are when the log is replayed.
	Insert(ctx context.Context, entries ...Entry) error
	Delete(ctx context.Context, row, id uint64) error
	Has(row, id uint64) bool
	Len() int
	// Settle waits for the work that it has deferred.
	Settle(ctx context.Context) error
	// Check verifies the structure, and visits each entry.
	Check(ctx context.Context, visit func(Entry) error) error
}

// Methods is a table of methods.
type Methods []*Method

// Of returns the method of an index.
func (ms Methods) Of(def *catalog.Index) *Method {
	for _, method := range ms {
		if method.Kind == def.Kind {
			return method
		}
	}
	panic("no index method of the kind " + def.Kind) // a new kind comes with a new format
}

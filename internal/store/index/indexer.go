package index

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/layout"
	"yisql/internal/store/rowstore"
)

// Frames makes the frame in which a table's rules run.
type Frames func(slots int) *eval.Frame

// Indexer computes what one index holds for the row in its frame.
type Indexer struct {
	Def *catalog.Index
	// Inputs are the columns that the keys and the predicate read.
	Inputs []int
	// Carrier is the column whose vector id names a derived index's entry.
	Carrier int

	method  *Method
	table   *layout.Table
	frame   *eval.Frame
	keys    *eval.List
	applies func() (bool, error)
}

// OpenIndexer compiles the rule of one index of rules' table, in a frame of its own.
func (m *Manager) OpenIndexer(rules *plan.Rules, index catalog.OID, frames Frames) (*Indexer, error) {
	table, err := layout.Open(rules.Catalog, rules.Table)
	if err != nil {
		return nil, err
	}
	for _, rule := range rules.Indexes {
		if rule.Index.OID == index {
			return m.NewIndexer(table, rule, frames(rules.Slots)), nil
		}
	}
	return nil, pgerr.New(pgerr.UndefinedObject, "index with OID %d does not exist", index)
}

// NewIndexer compiles a rule in a frame that the caller fills with the table's rows.
func (m *Manager) NewIndexer(table *layout.Table, rule plan.IndexRule, frame *eval.Frame) *Indexer {
	return &Indexer{
		Def:     rule.Index,
		Inputs:  table.ColumnsRead(append(slices.Clip(rule.Keys), rule.Predicate)...),
		Carrier: carrierOf(table.Def, rule),
		method:  m.config.Methods.Of(rule.Index),
		table:   table,
		frame:   frame,
		keys:    frame.List(rule.Keys),
		applies: frame.Condition(rule.Predicate),
	}
}

// carrierOf picks the id that names a row's entry in a derived index. It is that
// of a detached column if the only key depends on that column alone and is
// NULL with it. Otherwise it is the row's stamp, which can be renewed without
// rewriting a vector or moving it in other indexes.
func carrierOf(table *catalog.Table, rule plan.IndexRule) int {
	carrier, simple := rowstore.StampColumn, len(rule.Keys) == 1
	plan.Walk(rule.Keys[0], func(e plan.Expr) bool {
		switch e := e.(type) {
		case *plan.Column:
			column := int(e.Slot)
			simple = simple && column < len(table.Columns) && table.Columns[column].Detached &&
				table.Columns[column].Missing == nil && (carrier == rowstore.StampColumn || carrier == column)
			carrier = column
		case *plan.Call:
			simple = simple && !e.Function.CalledOnNull
		case *plan.Cast, *plan.Const:
		default:
			simple = false
		}
		return simple
	})
	if !simple {
		return rowstore.StampColumn
	}
	return carrier
}

// IsDerived reports whether the index is fed from the log, and not written with its rows.
func (x *Indexer) IsDerived() bool { return x.method.Derived != nil }

// keyValues returns nil for a row that a partial index leaves out.
func (x *Indexer) keyValues() ([]types.Value, error) {
	if ok, err := x.applies(); !ok {
		return nil, err
	}
	return x.keys.Eval()
}

// DerivedKeys returns the keys of the row's entry in a derived index, or nil if it
// has none. They are valid until the next call.
func (x *Indexer) DerivedKeys() ([]types.Value, error) {
	keys, err := x.keyValues()
	if err != nil || keys == nil || keys[0].IsNull() {
		return nil, err
	}
	return keys, nil
}

// Vector returns the first key that a derived index holds for row, whose Inputs
// are loaded, or NULL if it holds none.
func (x *Indexer) Vector(row *rowstore.Row) (types.Value, error) {
	x.table.Spread(row, x.frame.Slots)
	keys, err := x.DerivedKeys()
	if keys == nil {
		return types.Null, err
	}
	return keys[0], nil
}

// Keeps reports whether a derived index keeps an entry with this content.
func (x *Indexer) Keeps(content []byte) bool { return x.method.Derived.Keeps(x.Def, content) }

// frameEntry returns the entry, if any, of the row in the frame, less its ids.
func (x *Indexer) frameEntry() (_ Entry, ok bool, err error) {
	keys, err := x.DerivedKeys()
	if keys == nil {
		return Entry{}, false, err
	}
	entry, err := x.method.Derived.Entry(x.Def, x.keys.Types, keys)
	return entry, err == nil, err
}

// entry returns what a derived index holds for row, if anything.
func (x *Indexer) entry(row *rowstore.Row) (_ Entry, ok bool, err error) {
	x.table.Spread(row, x.frame.Slots)
	entry, ok, err := x.frameEntry()
	if ok {
		entry.Row, entry.ID = uint64(row.ID), row.VectorID(x.Carrier)
	}
	return entry, ok, err
}

// AddEntries adds the row's entries in an in-batch index.
func (x *Indexer) AddEntries(list *EntryList) error {
	keys, err := x.keyValues()
	if keys == nil {
		return err
	}
	return x.method.Entries(list, x.Def, x.keys.Types, keys)
}

// EntryList collects in-batch entries whose keys share one buffer.
type EntryList struct {
	Entries []rowstore.Entry
	// Keys is the buffer. A method appends a key to it, and then calls Add.
	Keys []byte
}

// Add adds the entry whose key is Keys[start:]. No key of an index may be a prefix of another.
func (l *EntryList) Add(def *catalog.Index, start int, unique bool) {
	l.Entries = append(l.Entries, rowstore.Entry{Index: rowstore.Space(def.Space), Key: l.Keys[start:], Unique: unique})
}

// Reset empties the list, and keeps its memory.
func (l *EntryList) Reset() { l.Entries, l.Keys = l.Entries[:0], l.Keys[:0] }

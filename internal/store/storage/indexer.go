package storage

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/eval"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// maxKeyBytes bounds a b-tree key. It is above PostgreSQL's 2,704 because that
// limit applies after compression.
const maxKeyBytes = 32 << 10

// Frames makes the frame in which a table's rules run.
type Frames func(slots int) *eval.Frame

// Indexer computes what one index holds for the row in its frame.
type Indexer struct {
	table   *Table
	def     *catalog.Index
	frame   *eval.Frame
	keys    *eval.List
	applies func() (bool, error)
	// Inputs are the columns that the keys and the predicate read.
	Inputs []int
	// Carrier is the column whose vector id names a graph's entry.
	Carrier int
}

// NewIndexer compiles the rule of one index of rules' table.
func NewIndexer(rules *plan.Rules, index catalog.OID, frames Frames) (*Indexer, error) {
	table, err := OpenTable(rules.Catalog, rules.Table)
	if err != nil {
		return nil, err
	}
	for _, rule := range rules.Indexes {
		if rule.Index.OID == index {
			return newIndexer(table, rule, frames(rules.Slots)), nil
		}
	}
	return nil, pgerr.New(pgerr.UndefinedObject, "index with OID %d does not exist", index)
}

func newIndexer(table *Table, rule plan.IndexRule, frame *eval.Frame) *Indexer {
	return &Indexer{
		table:   table,
		def:     rule.Index,
		frame:   frame,
		keys:    frame.List(rule.Keys),
		applies: frame.Condition(rule.Predicate),
		Inputs:  columnsRead(table, append(slices.Clip(rule.Keys), rule.Predicate)...),
		Carrier: Carrier(table.Def, rule),
	}
}

func columnsRead(table *Table, exprs ...plan.Expr) []int {
	var columns []int
	for _, e := range exprs {
		if e == nil {
			continue
		}
		for _, slot := range plan.Reads(e) {
			if int(slot) < len(table.Def.Columns) {
				columns = append(columns, int(slot))
			}
		}
	}
	slices.Sort(columns)
	return slices.Compact(columns)
}

// Carrier picks the id that names a row's entry in a graph. It is that of a
// detached column if the indexed value depends on that column alone and is
// NULL with it. Otherwise it is the row's stamp.
func Carrier(table *catalog.Table, rule plan.IndexRule) int {
	carrier, simple := rowstore.StampColumn, true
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

// Vector returns the value that a graph holds for row, whose Inputs are loaded,
// or NULL if it holds none.
func (x *Indexer) Vector(row *rowstore.Row) (types.Value, error) {
	x.table.spread(row, x.frame.Slots)
	return x.vector()
}

func (x *Indexer) vector() (types.Value, error) {
	keys, err := x.keyValues()
	if keys == nil {
		return types.Null, err
	}
	return keys[0], nil
}

// keyValues returns nil for a row that a partial index leaves out.
func (x *Indexer) keyValues() ([]types.Value, error) {
	if ok, err := x.applies(); !ok {
		return nil, err
	}
	return x.keys.Eval()
}

// entryList collects entries whose keys share one buffer.
type entryList struct {
	entries []rowstore.Entry
	keys    []byte
}

func (l *entryList) reset() { l.entries, l.keys = l.entries[:0], l.keys[:0] }

// addEntries adds the row's entries in a b-tree or inverted index.
func (x *Indexer) addEntries(l *entryList) error {
	values, err := x.keyValues()
	if values == nil {
		return err
	}
	space := rowstore.Space(x.def.Space)
	if x.def.Kind == catalog.Inverted {
		if values[0].IsNull() {
			return nil
		}
		for _, term := range builtin.InvertedKeys(x.keys.Types[0], PathOps(x.def), values[0]) {
			start := len(l.keys)
			l.keys = AppendInvertedKey(l.keys, term)
			l.entries = append(l.entries, rowstore.Entry{Index: space, Key: l.keys[start:]})
		}
		return nil
	}
	start := len(l.keys)
	for i, v := range values {
		l.keys = AppendKey(l.keys, x.def.Keys[i], x.keys.Types[i], v)
	}
	key := l.keys[start:]
	if len(key) > maxKeyBytes {
		return pgerr.New(pgerr.ProgramLimitExceeded, "index row size %d exceeds maximum %d for index %q",
			len(key), maxKeyBytes, x.def.Name).WithHint("Consider an index on an MD5 hash of the value.")
	}
	l.entries = append(l.entries, rowstore.Entry{Index: space, Key: key, Unique: x.def.Unique && !eval.HasNull(values)})
	return nil
}

// VectorBytes returns an indexed value as a graph takes it, and its dimensions.
func VectorBytes(index *catalog.Index, v types.Value) (raw []byte, dimensions int) {
	raw = v.Bytes()
	switch index.Keys[0].Type.OID {
	case types.Vector.OID:
		return raw, len(raw) / 4
	case types.HalfVec.OID:
		return raw, len(raw) / 2
	}
	dimensions, raw = v.Bits()
	return raw, dimensions
}

func (x *Indexer) graphBytes(v types.Value) ([]byte, error) {
	raw, dimensions := VectorBytes(x.def, v)
	if want := x.def.Graph.Dimensions; dimensions != want {
		return nil, pgerr.New(pgerr.DataException, "expected %d dimensions, not %d", want, dimensions)
	}
	return raw, nil
}

// HasDirection reports whether a graph has a place for v: under cosine a zero
// vector has none.
func HasDirection(index *catalog.Index, v []byte) bool {
	if index.Graph.Operator != "<=>" {
		return true
	}
	size := 4
	if index.Keys[0].Type.OID == types.HalfVec.OID {
		size = 2
	}
	for i, b := range v {
		if i%size == size-1 {
			b &^= 0x80 // the sign
		}
		if b != 0 {
			return true
		}
	}
	return false
}

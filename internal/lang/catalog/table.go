package catalog

// Table describes stored rows. Expressions here and in Index are SQL text that
// means the same under any search path.
type Table struct {
	Header
	// Space is the rows' storage. TRUNCATE and rewrites take a new one.
	Space uint64 `json:"space"`
	// Columns keep their positions for good: a dropped one stays, marked.
	Columns     []Column     `json:"columns"`
	Constraints []Constraint `json:"constraints,omitempty"`
	// Triggers are in the order of their names.
	Triggers []Trigger `json:"triggers,omitempty"`
	// DisabledKeys are the foreign keys, from the table or to it, that do not see its writes.
	DisabledKeys []OID `json:"disabled_keys,omitempty"`
	// Materialized is set for a materialized view.
	Materialized *Materialized `json:"materialized,omitempty"`
	// RowSecurity makes the policies count, and ForceRowSecurity for the owner too.
	RowSecurity      bool     `json:"row_security,omitempty"`
	ForceRowSecurity bool     `json:"force_row_security,omitempty"`
	Policies         []Policy `json:"policies,omitempty"`
	// Options are the WITH options, each name=value. All are tuning hints.
	Options  []string `json:"options,omitempty"`
	OnCommit OnCommit `json:"on_commit,omitempty"`
}

// Column returns the position of the column of that name.
func (t *Table) Column(name string) (position int, ok bool) {
	for i := range t.Columns {
		if column := &t.Columns[i]; column.Name == name && !column.Dropped {
			return i, true
		}
	}
	return 0, false
}

// Column belongs to a table or a view.
type Column struct {
	Name    string  `json:"name"`
	Type    TypeRef `json:"type"`
	NotNull bool    `json:"not_null,omitempty"`
	Dropped bool    `json:"dropped,omitempty"`
	// Detached values are stored apart from their row, and have a vector id.
	Detached bool   `json:"detached,omitempty"`
	Default  string `json:"default,omitempty"`
	// Uses is what Default depends on.
	Uses []Use `json:"uses,omitempty"`
	// DefaultOID is the default's OID in pg_attrdef.
	DefaultOID OID `json:"default_oid,omitempty"`
	// Generated means that Default is a GENERATED ALWAYS AS expression.
	Generated bool `json:"generated,omitempty"`
	// Identity is "a" (always), "d" (by default) or empty; Sequence feeds it.
	Identity string `json:"identity,omitempty"`
	Sequence OID    `json:"sequence,omitempty"`
	// Missing is the text form of the value that rows older than the column
	// have in it; nil is NULL.
	Missing *string `json:"missing,omitempty"`
	// Storage is the attstorage that SET STORAGE chose, a hint that changes nothing.
	Storage string `json:"storage,omitempty"`
	Comment string `json:"comment,omitempty"`
}

// ConstraintKind is pg_constraint's contype.
type ConstraintKind string

// The kinds of table constraint.
const (
	PrimaryKey ConstraintKind = "p"
	Unique     ConstraintKind = "u"
	Check      ConstraintKind = "c"
	ForeignKey ConstraintKind = "f"
)

// Constraint is a named rule on a table's rows.
type Constraint struct {
	OID     OID            `json:"oid"`
	Name    string         `json:"name"`
	Kind    ConstraintKind `json:"kind"`
	Columns []int          `json:"columns,omitempty"`
	// Index enforces a key; for a foreign key it is the referenced one.
	Index     OID        `json:"index,omitempty"`
	Check     string     `json:"check,omitempty"`
	Reference *Reference `json:"reference,omitempty"`
	NotValid  bool       `json:"not_valid,omitempty"`
	Comment   string     `json:"comment,omitempty"`
	// Uses is what Check depends on.
	Uses []Use `json:"uses,omitempty"`
}

// Action is what a foreign key does when its referenced row goes or changes,
// as in pg_constraint's confdeltype.
type Action string

// The referential actions.
const (
	NoAction   Action = "a"
	Restrict   Action = "r"
	Cascade    Action = "c"
	SetNull    Action = "n"
	SetDefault Action = "d"
)

// Reference is the far side of a foreign key.
type Reference struct {
	Table      OID    `json:"table"`
	Columns    []int  `json:"columns"`
	OnDelete   Action `json:"on_delete"`
	OnUpdate   Action `json:"on_update"`
	Deferrable bool   `json:"deferrable,omitempty"`
	Deferred   bool   `json:"deferred,omitempty"`
}

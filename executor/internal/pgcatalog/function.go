package pgcatalog

import (
	"cmp"
	"slices"
	"strings"
	"sync"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/types"
)

// PostgreSQL's estimates for a function that gives none.
const (
	usualCost = 100.0
	usualRows = 1000.0
)

func init() {
	defineTable(pgProc, "pg_proc", `oid oid, proname name, pronamespace oid, proowner oid, prolang oid,
		procost float4 = 1, prorows float4, provariadic oid, prosupport regproc, prokind char, prosecdef bool,
		proleakproof bool, proisstrict bool, proretset bool, provolatile char, proparallel char = u, pronargs int2,
		pronargdefaults int2, prorettype oid, proargtypes oidvector, proallargtypes oid[], proargmodes char[],
		proargnames text[], proargdefaults pg_node_tree, protrftypes oid[], prosrc text, probin text,
		prosqlbody pg_node_tree, proconfig text[], proacl aclitem[]`, func(s *session, add func(row)) {
		for _, r := range s.routines() {
			proc := r.row()
			proc["proacl"] = s.aclValue(r.ACL)
			add(proc)
		}
	})
	defineTable(pgOperator, "pg_operator", `oid oid, oprname name, oprnamespace oid, oprowner oid = 10, oprkind char,
		oprcanmerge bool, oprcanhash bool, oprleft oid, oprright oid, oprresult oid, oprcom oid, oprnegate oid,
		oprcode regproc, oprrest regproc, oprjoin regproc`, operatorRows)
}

// A routine is a stored function, or a built-in function or operator in the
// same terms.
type routine struct {
	catalog.Function
	kind      string // pg_proc.prokind
	builtIn   bool
	variadic  bool
	extension string
}

func builtInRoutine(f *builtin.Function) routine {
	r := routine{kind: "f", builtIn: true, variadic: f.Variadic, extension: f.Extension, Function: catalog.Function{
		Header: catalog.Header{OID: f.OID, Name: f.Name}, Result: typeOID(f.Result), ReturnsSet: f.Rows != nil,
		Strict: !f.CalledOnNull, Volatility: "isv"[f.Volatility:][:1], Body: f.Name,
	}}
	switch {
	case f.Aggregate != nil:
		r.kind = "a"
	case f.Window:
		r.kind = "w"
	}
	for i, t := range f.Args {
		argument := catalog.Argument{Type: t.OID}
		if i < len(f.ArgNames) {
			argument.Name = f.ArgNames[i]
		}
		if d := i - (len(f.Args) - len(f.Defaults)); d >= 0 && !f.Defaults[d].IsNull() {
			argument.Default = types.QuoteLiteral(string(t.AppendText(nil, nil, f.Defaults[d]))) + "::" + t.String()
		}
		r.Args = append(r.Args, argument)
	}
	for _, column := range f.Columns {
		r.Columns = append(r.Columns, catalog.Argument{Name: column.Name, Type: column.Type.OID})
	}
	r.Modes = strings.Repeat(string(catalog.In), len(r.Args)) + strings.Repeat(string(catalog.Out), len(r.Columns))
	return r
}

func storedRoutine(f *catalog.Function) routine {
	if f.Procedure {
		return routine{Function: *f, kind: "p"}
	}
	return routine{Function: *f, kind: "f"}
}

func builtInRoutines(functions []*builtin.Function) (routines []routine) {
	for _, f := range functions {
		routines = append(routines, builtInRoutine(f))
	}
	slices.SortFunc(routines, func(a, b routine) int { return cmp.Compare(a.OID, b.OID) })
	return slices.CompactFunc(routines, func(a, b routine) bool { return a.OID == b.OID })
}

// These are made on first use, once every package has registered its functions.
var (
	builtInOperators = sync.OnceValue(func() []routine { return builtInRoutines(builtin.AllOperators()) })
	builtInFunctions = sync.OnceValue(func() []routine {
		all := slices.Clone(builtin.AllFunctions())
		for _, four := range codecs() {
			all = append(all, four[:]...)
		}
		return builtInRoutines(all)
	})
)

// placed keeps the built-in routines that exist in the session's database, and
// gives them their schemas.
func (s *session) placed(all []routine) (routines []routine) {
	for _, r := range all {
		r.Parent = s.home(r.extension)
		if r.Parent != 0 {
			routines = append(routines, r)
		}
	}
	return routines
}

func (s *session) operators() []routine { return s.placed(builtInOperators()) }

func (s *session) routines() []routine {
	routines := s.placed(builtInFunctions())
	for f := range objects[*catalog.Function](s) {
		routines = append(routines, storedRoutine(f))
	}
	return routines
}

func (s *session) builtIn(all []routine, oid catalog.OID) (routine, bool) {
	i, found := slices.BinarySearchFunc(all, oid, func(r routine, oid catalog.OID) int { return cmp.Compare(r.OID, oid) })
	if !found {
		return routine{}, false
	}
	r := all[i]
	r.Parent = s.home(r.extension)
	return r, r.Parent != 0
}

func (s *session) operator(oid catalog.OID) (routine, bool) {
	return s.builtIn(builtInOperators(), oid)
}

func (s *session) routine(oid catalog.OID) (routine, bool) {
	if f := find[*catalog.Function](s, oid); f != nil {
		return storedRoutine(f), true
	}
	return s.builtIn(builtInFunctions(), oid)
}

func (s *session) routineIsVisible(r routine) bool {
	if r.builtIn {
		return s.onPath(r.Parent)
	}
	return s.path.Visible(r.OID)
}

// returnsTable tells RETURNS TABLE from OUT parameters.
func (r *routine) returnsTable() bool {
	return slices.ContainsFunc(r.Parameters(), func(p catalog.Parameter) bool { return p.Mode == catalog.TableColumn })
}

func (r *routine) argumentTypes() []catalog.OID {
	oids := make([]catalog.OID, len(r.Args))
	for i, argument := range r.Args {
		oids[i] = argument.Type
	}
	return oids
}

func (r *routine) row() row {
	proc := row{
		"oid": r.OID, "proname": r.Name, "pronamespace": r.Parent, "proowner": owner(r), "prolang": internalLanguage,
		"prokind": r.kind, "proisstrict": r.Strict, "proretset": r.ReturnsSet, "provolatile": r.Volatility,
		"pronargs": len(r.Args), "prorettype": r.Result, "proargtypes": r.argumentTypes(), "prosrc": r.Body,
		"prosecdef": r.Definer, "proleakproof": r.Leakproof, "proparallel": cmp.Or(r.Parallel, "u"),
	}
	// pg_dump prints a cost or a number of rows that is not PostgreSQL's default.
	if !r.builtIn {
		proc["prolang"], proc["procost"] = sqlLanguage, cmp.Or(r.Cost, usualCost)
	}
	if r.Language == catalog.PLpgSQL {
		proc["prolang"] = plpgsqlLanguage
	}
	if config := r.Config(); len(config) > 0 {
		proc["proconfig"] = config
	}
	if r.ReturnsSet {
		proc["prorows"] = cmp.Or(r.Rows, usualRows)
	}
	if r.variadic {
		proc["provariadic"] = r.Args[len(r.Args)-1].Type
	}

	var kinds []catalog.OID
	var names, modes, defaults []string
	for _, argument := range r.Parameters() {
		kinds, names, modes = append(kinds, argument.Type), append(names, argument.Name), append(modes, string(argument.Mode))
		if argument.Default != "" {
			defaults = append(defaults, argument.Default)
		}
	}
	proc["pronargdefaults"], proc["proargdefaults"] = len(defaults), nodeTree(defaults...)
	if len(r.Columns) > 0 {
		proc["proallargtypes"], proc["proargmodes"] = kinds, modes
	}
	if slices.ContainsFunc(names, func(name string) bool { return name != "" }) {
		proc["proargnames"] = names
	}
	return proc
}

func operatorRows(s *session, add func(row)) {
	for _, o := range s.operators() {
		r := row{
			"oid": o.OID, "oprname": o.Name, "oprnamespace": o.Parent, "oprkind": "l",
			"oprright": o.Args[len(o.Args)-1].Type, "oprresult": o.Result,
		}
		if len(o.Args) == 2 {
			r["oprkind"], r["oprleft"] = "b", o.Args[0].Type
		}
		add(r)
	}
}

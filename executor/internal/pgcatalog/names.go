package pgcatalog

import (
	"slices"
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/sqlname"
	"yisql/internal/lang/types"
	"yisql/sql"
)

// Names returns the translator for regclass and its kin. It follows the source
// from one statement to the next.
func Names(source Source) types.Names { return names{source} }

type names struct{ source Source }

func (n names) NameOf(kind *types.Type, oid types.OID) (string, bool) {
	return regKinds[kind].name(newSession(n.source), oid)
}

func (n names) OIDOf(kind *types.Type, text string) (types.OID, error) {
	if err := n.source.ConfirmCatalog(); err != nil {
		return 0, err
	}
	return regKinds[kind].oid(newSession(n.source), text)
}

// A regKind translates both ways for one of the reg types.
type regKind struct {
	name func(*session, catalog.OID) (string, bool)
	oid  func(*session, string) (catalog.OID, error)
}

var regKinds = map[*types.Type]regKind{
	types.RegClass:      {(*session).relationName, (*session).relationOID},
	types.RegType:       {(*session).typeNameOf, (*session).typeOIDOf},
	types.RegNamespace:  {(*session).schemaName, (*session).schemaOID},
	types.RegRole:       {(*session).quotedRoleName, (*session).roleOID},
	types.RegCollation:  {(*session).collationName, (*session).collationOID},
	types.RegProc:       functionNames.kind(false),
	types.RegProcedure:  functionNames.kind(true),
	types.RegOper:       operatorNames.kind(false),
	types.RegOperator:   operatorNames.kind(true),
	types.RegConfig:     searchKind(types.RegConfig),
	types.RegDictionary: searchKind(types.RegDictionary),
}

// notFound are the errors that to_regclass and its kin turn into NULL.
var notFound = []pgerr.Code{
	pgerr.UndefinedTable, pgerr.UndefinedObject, pgerr.UndefinedFunction, pgerr.AmbiguousFunction, pgerr.InvalidSchemaName,
	pgerr.FeatureNotSupported, // drivers ask this way whether a type such as hstore is there
}

func init() {
	for _, kind := range types.Builtins() {
		if !kind.IsReg() || kind == types.RegConfig || kind == types.RegDictionary {
			continue
		}
		function("to_"+kind.Name+"(text) "+kind.Name, func(s *session, args arguments) any {
			oid, err := regKinds[kind].oid(s, args[0].Text())
			if err != nil && slices.Contains(notFound, pgerr.From(err).Code) {
				return nil
			}
			s.fail(err)
			return oid
		})
	}
}

// resolve returns the OID of an object that must exist.
func (s *session) resolve(kind *types.Type, text string) catalog.OID {
	oid, err := regKinds[kind].oid(s, text)
	s.fail(err)
	return oid
}

// objectName spells a stored object's name, with its schema only if that is needed.
func (s *session) objectName(object catalog.Object) string {
	head := object.Head()
	if s.relationIsVisible(head.OID, head.Name) {
		return types.QuoteIdent(head.Name)
	}
	return s.all.QualifiedName(head.OID)
}

// findRelation looks where the binder does: pg_catalog first, then along the
// path. It returns 0 if there is none.
func (s *session) findRelation(schema, name string) catalog.OID {
	search := []catalog.OID{s.path.Schema(schema)}
	if schema == "" {
		search = s.path.Searched()
	}
	for _, oid := range search {
		if t := Lookup(s.all.SchemaName(oid), name); t != nil {
			return catalog.OID(t.OID)
		}
		if object := s.all.Relation(oid, name); object != nil {
			return object.Head().OID
		}
	}
	return 0
}

func (s *session) relationIsVisible(oid catalog.OID, name string) bool {
	return s.findRelation("", name) == oid
}

func (s *session) relationName(oid catalog.OID) (string, bool) {
	r, ok := s.relation(oid)
	if !ok || s.relationIsVisible(oid, r.Name) {
		return types.QuoteIdent(r.Name), ok
	}
	return types.QuoteIdent(s.schemaOf(&r)) + "." + types.QuoteIdent(r.Name), true
}

func (s *session) relationOID(text string) (catalog.OID, error) {
	schema, name, err := s.splitName(text)
	if err != nil {
		return 0, err
	}
	if oid := s.findRelation(schema, name); oid != 0 {
		return oid, nil
	}
	return 0, pgerr.New(pgerr.UndefinedTable, "relation \"%s\" does not exist", strings.TrimPrefix(schema+"."+name, "."))
}

func (s *session) typeNameOf(oid catalog.OID) (string, bool) {
	if t := s.typeByOID(oid); t != nil {
		return s.typeName(t), true
	}
	return "", false
}

func (s *session) typeOIDOf(text string) (catalog.OID, error) {
	t, err := sql.ParseType(s.env, text)
	return typeOID(t.Declared()), err
}

func (s *session) schemaName(oid catalog.OID) (string, bool) {
	name := s.all.SchemaName(oid)
	return types.QuoteIdent(name), name != "" && s.path.Schema(name) == oid
}

func (s *session) schemaOID(text string) (catalog.OID, error) {
	name, err := sqlname.Single(text)
	oid := s.path.Schema(name)
	if err == nil && oid == 0 {
		err = errNoSchema(name)
	}
	return oid, err
}

func errNoSchema(name string) error {
	return pgerr.New(pgerr.InvalidSchemaName, "schema \"%s\" does not exist", name)
}

func (s *session) quotedRoleName(oid catalog.OID) (string, bool) {
	return types.QuoteIdent(s.roleName(oid)), s.role(oid) != nil
}

func (s *session) roleOID(text string) (catalog.OID, error) {
	name, err := sqlname.Single(text)
	if err != nil {
		return 0, err
	}
	for _, role := range s.roles() {
		if role.Name == name {
			return role.OID, nil
		}
	}
	return 0, pgerr.New(pgerr.UndefinedObject, "role \"%s\" does not exist", name)
}

func (*session) collationName(oid catalog.OID) (string, bool) {
	name, ok := collations[oid]
	return types.QuoteIdent(name), ok
}

func (s *session) collationOID(text string) (catalog.OID, error) {
	_, name, err := s.splitName(text)
	if err != nil {
		return 0, err
	}
	for oid, collation := range collations {
		if collation == name {
			return oid, nil
		}
	}
	return 0, pgerr.New(pgerr.UndefinedObject, "collation \"%s\" for encoding \"UTF8\" does not exist", name)
}

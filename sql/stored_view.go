package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// PlanQuery plans the text of one SELECT.
func PlanQuery(env *Environment, text string, params []*types.Type) (query *plan.Query, err error) {
	defer catch(&err)
	b := newBinder(env, "")
	b.params, b.stored = newParameters(params), env.Path.Stored
	return b.query(b.parseOne(text)), nil
}

// storedQuery is a view's query, bound with its names noted.
type storedQuery struct {
	*binder
	node   *pg.Node
	result *plan.Query
}

func bindStoredQuery(env *Environment, text string) storedQuery {
	b := notingBinder(env)
	node := b.parseOne(text)
	return storedQuery{b, node, b.query(node)}
}

func (q storedQuery) write(m naming, columns []catalog.Column) string {
	var out outputs
	for i := range columns {
		out.titles, out.types = append(out.titles, columns[i].Name), append(out.types, q.result.Columns[i].Type)
	}
	m.notes = *q.notes
	return trimLines(speller{binder: q.binder, naming: m}.selection(q.node.GetSelectStmt(), out))
}

// BindView returns a view of a query, without its header. Its first columns get
// the given names.
func BindView(env *Environment, text string, titles []string) (view *catalog.View, err error) {
	defer catch(&err)
	q := bindStoredQuery(env, text)
	if len(titles) > len(q.result.Columns) {
		return nil, pgerr.New(pgerr.SyntaxError, "CREATE VIEW specifies more column names than columns")
	}
	for _, result := range q.result.Columns {
		q.useType(result.Declared())
	}
	view = &catalog.View{Uses: q.uses}
	for i, result := range q.result.Columns {
		if i < len(titles) {
			result.Name = titles[i]
		}
		view.Columns = append(view.Columns, catalog.Column{Name: result.Name, Type: q.result.StoredType(i)})
	}
	view.Query = q.write(naming{catalog: env.Path.Catalog}, view.Columns)
	if err := CheckView(env.Stored(), view); err != nil {
		return nil, pgerr.Unsupported("a view whose columns cannot all be named apart").
			WithDetail("%v", err).WithHint("Give distinct aliases to its tables and to the columns of its subqueries.")
	}
	return view, nil
}

// CheckView binds a view's query, but not the bodies of the functions that it calls.
func CheckView(env *Environment, view *catalog.View) (err error) {
	defer catch(&err)
	bindStoredQuery(env, view.Query)
	return nil
}

// PrintView writes a view's query as pg_get_viewdef does.
func PrintView(env *Environment, view *catalog.View, pretty bool) (text string, err error) {
	defer catch(&err)
	return bindStoredQuery(env, view.Query).write(readerNaming(env, pretty), view.Columns) + ";", nil
}

// ViewSources lists the tables and views that a view's own text selects from.
func ViewSources(env *Environment, view *catalog.View) (sources []catalog.OID, err error) {
	defer catch(&err)
	q := bindStoredQuery(env, view.Query)
	named := map[catalog.OID]bool{}
	for node, oid := range q.notes.objects {
		if _, inFrom := node.(*pg.RangeVar); inFrom {
			named[oid] = true
		}
	}
	for _, use := range q.tables {
		if named[use.OID] && catalog.Get[*catalog.Sequence](env.Path.Catalog, use.OID) == nil {
			sources = append(sources, use.OID)
		}
	}
	return sources, nil
}

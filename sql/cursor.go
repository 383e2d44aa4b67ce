package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).declare)
	onStatement((*binder).fetch)
	onStatement(func(_ *binder, n *pg.ClosePortalStmt) plan.Statement { return &plan.Close{Name: n.Portalname} })
}

// The bits of DeclareCursorStmt.Options, from PostgreSQL's parsenodes.h.
const (
	cursorBinary = 0x1
	cursorScroll = 0x2
	cursorHold   = 0x20
)

func (b *binder) declare(n *pg.DeclareCursorStmt) plan.Statement {
	if n.Options&cursorBinary != 0 {
		b.unsupported(nowhere, "a BINARY cursor")
	}
	if n.Options&cursorScroll != 0 {
		b.unsupported(nowhere, "a SCROLL cursor")
	}
	query := b.finish("SELECT", b.rowsOf(n.Query, false), true)
	return &plan.Declare{Name: n.Portalname, Query: query, Hold: n.Options&cursorHold != 0}
}

func (b *binder) fetch(n *pg.FetchStmt) plan.Statement {
	next := n.Direction == pg.FetchDirection_FETCH_RELATIVE && n.HowMany == 1
	switch {
	case n.HowMany == 0 && n.Direction != pg.FetchDirection_FETCH_ABSOLUTE: // the current row
	case n.Direction == pg.FetchDirection_FETCH_BACKWARD || n.HowMany < 0:
		b.fail(nowhere, pgerr.ObjectNotInPrerequisiteState, "cursor can only scan forward")
	case n.Direction != pg.FetchDirection_FETCH_FORWARD && !next:
		b.unsupported(nowhere, "moving a cursor to an absolute or relative position")
	}
	return &plan.Fetch{Name: n.Portalname, Count: n.HowMany, Move: n.Ismove}
}

package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() { onStatement((*binder).explain) }

func (b *binder) explain(n *pg.ExplainStmt) plan.Statement {
	statement := &plan.Explain{}
	flags := map[string]bool{}
	for _, node := range n.Options {
		switch option := node.GetDefElem(); option.Defname {
		case "analyze", "timing", "summary", "verbose", "costs", "buffers", "settings", "wal":
			flags[option.Defname] = b.flagOf(option)
		case "format":
			format := wordOf(option.Arg)
			statement.JSON = format == "json"
			if format != "json" && format != "text" {
				b.unsupported(option.Location, "EXPLAIN format %s", format)
			}
		default:
			b.fail(option.Location, pgerr.SyntaxError, `unrecognized EXPLAIN option "%s"`, option.Defname)
		}
	}
	statement.Analyze = flags["analyze"]
	likeAnalyze := func(name string) bool {
		flag, given := flags[name]
		return flag || !given && statement.Analyze
	}
	statement.Timing, statement.Summary = likeAnalyze("timing"), likeAnalyze("summary")
	if statement.Timing && !statement.Analyze {
		b.fail(nowhere, pgerr.InvalidParameterValue, "EXPLAIN option TIMING requires ANALYZE")
	}
	if n.Query.GetExecuteStmt() != nil {
		b.check(nowhere, pgerr.Unsupported("EXPLAIN EXECUTE").WithHint("Explain the statement itself: its plan never depends on the values of parameters."))
	}
	if cursor := n.Query.GetDeclareCursorStmt(); cursor != nil {
		statement.Query = b.declare(cursor).(*plan.Declare).Query
	} else {
		statement.Query = b.query(n.Query)
	}
	return statement
}

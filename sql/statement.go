package sql

import (
	"errors"
	"reflect"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"
	"github.com/pganalyze/pg_query_go/v5/parser"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// Environment is what a session contributes to the meaning of a statement.
type Environment struct {
	Path catalog.Path
	// Types reads literals.
	Types *types.Env
	// Virtual finds a table of pg_catalog or information_schema. It may be nil.
	Virtual func(schema, name string) *plan.VirtualTable
	// Rows estimates the size of a table. It may be nil.
	Rows func(*catalog.Table) int64
	// NoSeqScan and NoIndexScan mean that enable_seqscan and enable_indexscan are off.
	NoSeqScan, NoIndexScan bool
	// Prepared gives the parameter types of a prepared statement, for EXECUTE.
	Prepared func(name string) (params []*types.Type, ok bool)
}

// Statement is one parsed statement. It is immutable.
type Statement struct {
	node *pg.Node
	// source is all the text that was parsed, to which locations refer.
	source     string
	start, end int
	// isShape means that its parameters stand for literals.
	isShape bool
	// variables is set for a statement of PL/pgSQL.
	variables plan.Variables
}

// Planned is a statement that is ready to run.
type Planned struct {
	Statement plan.Statement
	Params    []*types.Type
	// Timely means that a literal such as 'now' was read, so the plan must not be kept.
	Timely bool
}

// Parse splits text into statements and checks their syntax.
func Parse(text string) ([]*Statement, error) {
	if strings.IndexByte(text, 0) >= 0 {
		return nil, pgerr.New(pgerr.CharacterNotInRepertoire, `invalid byte sequence for encoding "UTF8": 0x00`)
	}
	if err := types.CheckText(text); err != nil {
		return nil, err
	}
	tree, err := parseTree(text)
	if err != nil {
		return nil, err
	}
	statements := make([]*Statement, len(tree.Stmts))
	for i, raw := range tree.Stmts {
		s := &Statement{node: raw.Stmt, source: text, start: int(raw.StmtLocation), end: len(text)}
		if raw.StmtLen > 0 {
			s.end = s.start + int(raw.StmtLen)
		}
		statements[i] = s
	}
	return statements, nil
}

// parseError gives an error of the parser, which has no SQLSTATE, its own.
func parseError(err error) error {
	e, ok := errors.AsType[*parser.Error](err)
	if !ok || strings.HasPrefix(e.Message, "memory exhausted") {
		// The grammar's stack or the tree's decoder has reached its limit.
		return errTooDeep()
	}
	code := pgerr.SyntaxError
	if strings.Contains(e.Message, "not implemented") || strings.Contains(e.Message, "not yet implemented") {
		code = pgerr.FeatureNotSupported
	} else if strings.HasPrefix(e.Message, "frame ") {
		code = pgerr.WindowingError
	}
	return &pgerr.Error{Code: code, Message: e.Message, Position: e.Cursorpos}
}

// Text returns the statement as it was written.
func (s *Statement) Text() string { return strings.TrimSpace(s.source[s.start:s.end]) }

// Redacted returns the text without its literals and comments, for logs.
func (s *Statement) Redacted() string {
	text := s.Text()
	scanned, err := pg.Scan(text)
	if err != nil {
		return "?"
	}
	var out strings.Builder
	for i, token := range scanned.Tokens {
		// The scanner misplaces the end of some tokens, so each runs to the next.
		end := len(text)
		if i+1 < len(scanned.Tokens) {
			end = int(scanned.Tokens[i+1].Start)
		}
		spelling := text[min(int(token.Start), end):end]
		switch {
		case isComment(token.Token):
		case isLiteral(token.Token):
			out.WriteString("?" + spelling[len(strings.TrimRight(spelling, " \t\r\n")):])
		default:
			out.WriteString(spelling)
		}
	}
	return strings.TrimSpace(out.String())
}

// EndsTransaction reports whether the statement may run in a failed transaction.
func (s *Statement) EndsTransaction() bool {
	switch s.node.GetTransactionStmt().GetKind() {
	case pg.TransactionStmtKind_TRANS_STMT_COMMIT, pg.TransactionStmtKind_TRANS_STMT_ROLLBACK,
		pg.TransactionStmtKind_TRANS_STMT_ROLLBACK_TO:
		return true
	}
	return false
}

// Plan binds and plans the statement. The type of a parameter that is nil or
// missing in params is inferred.
func (s *Statement) Plan(env *Environment, params []*types.Type) (planned Planned, err error) {
	defer catch(&err)
	b := newBinder(env, s.source)
	b.current, b.params = s, newParameters(params)
	b.params.variables = s.variables
	if s.isShape {
		b.params.lifted = params
	}
	statement := b.statement(s.node)
	return Planned{statement, b.parameterTypes(), b.timely}, nil
}

// statementBinders has an entry for each kind of statement that is supported.
var statementBinders = map[reflect.Type]func(*binder, any) plan.Statement{}

// onStatement registers, during initialisation, the binder of a kind of statement.
func onStatement[N any](bind func(*binder, *N) plan.Statement) {
	statementBinders[reflect.TypeFor[*N]()] = func(b *binder, n any) plan.Statement { return bind(b, n.(*N)) }
}

func (b *binder) statement(node *pg.Node) plan.Statement {
	if into, query := withoutInto(node); into != nil {
		return b.defineInto(into, query)
	}
	if verbOf(node) != "" {
		return b.query(node)
	}
	n := unwrap(node)
	bind := statementBinders[reflect.TypeOf(n)]
	if bind == nil {
		b.unsupported(nowhere, "%s", b.leadingKeywords())
	}
	return bind(b, n)
}

// leadingKeywords names the current statement by its first words.
func (b *binder) leadingKeywords() string {
	var words []string
	if b.current != nil {
		text := b.current.Text()
		scanned, _ := pg.Scan(text)
		for _, token := range scanned.GetTokens() {
			if isComment(token.Token) {
				continue
			}
			if token.KeywordKind == pg.KeywordKind_NO_KEYWORD || len(words) == 4 {
				break
			}
			words = append(words, strings.ToUpper(text[token.Start:token.End]))
		}
	}
	if len(words) == 0 {
		return "this statement"
	}
	return strings.Join(words, " ")
}

package released

import (
	"yisql/sql"
)

var (
	_ func(string) int                                                        = sql.CountTokens
	_ func(string) ([]*sql.Statement, error)                                  = sql.Parse
	_ func(string) (*sql.Statement, error)                                    = sql.ParseShape
	_ func(string, bool, []byte, []sql.Literal) ([]byte, []sql.Literal, bool) = sql.Shape
	_                                                                         = sql.Statement{}
	_ func(*sql.Statement) bool                                               = (*sql.Statement).EndsTransaction
	_ func(*sql.Statement) string                                             = (*sql.Statement).Redacted
	_ func(*sql.Statement) string                                             = (*sql.Statement).Text
)

func _() {
	equal[sql.Literal]()
	equal[sql.Statement]()
	sqlSignatures(
		sql.BindClause,
		sql.BindView,
		sql.CheckFunction,
		sql.Environment{},
		sql.Literal{},
		sql.ParseType,
		sql.PlanQuery,
		sql.Planned{},
		sql.PrintExpr,
		sql.PrintView,
		sql.Restate,
		sql.Rules,
		(*sql.Statement).Plan,
	)
}

func sqlSignatures[Clause, BoundClause, View, Function, Path, Env, VirtualTable, Table, Type, Typed, Query, Statement, Catalog, Object, Rules any](
	func(*sql.Environment, Clause) (BoundClause, error),
	func(*sql.Environment, string, []string) (*View, error),
	func(*sql.Environment, *Function) error,
	struct {
		Path        Path
		Types       *Env
		Virtual     func(string, string) *VirtualTable
		Rows        func(*Table) int64
		NoSeqScan   bool
		NoIndexScan bool
		Prepared    func(string) ([]*Type, bool)
	},
	struct {
		Text string
		Type *Type
	},
	func(*sql.Environment, string) (Typed, error),
	func(*sql.Environment, string, []*Type) (*Query, error),
	struct {
		Statement Statement
		Params    []*Type
		Timely    bool
	},
	func(*sql.Environment, *Table, string, bool) (string, error),
	func(*sql.Environment, *View, bool) (string, error),
	func(*sql.Environment, *Catalog, Object) error,
	func(*sql.Environment, *Table) (*Rules, error),
	func(*sql.Statement, *sql.Environment, []*Type) (sql.Planned, error),
) {
}

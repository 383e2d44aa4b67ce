package sql

import (
	"slices"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
)

func init() {
	onStatement((*binder).defineDatabase)
	onStatement((*binder).defineDatabaseChange)
	onStatement((*binder).defineDropDatabase)
	onStatement((*binder).defineDatabaseSetting)
	onStatement((*binder).defineSchema)
	onStatement((*binder).defineExtension)
	onStatement((*binder).defineExtensionUpdate)
}

// databaseOptions lists the values that describe every database of yisql.
var databaseOptions = map[string][]string{
	"encoding":         {"utf8", "utf-8", "unicode", "6"},
	"locale_provider":  {"libc"},
	"tablespace":       {"pg_default"},
	"connection_limit": {"-1"},
	"strategy":         {"wal_log", "file_copy"},
}

func (b *binder) defineDatabase(n *pg.CreatedbStmt) plan.Statement {
	d := &plan.CreateDatabase{Name: n.Dbname}
	for _, option := range b.distinctOptions(n.Options) {
		switch option.Defname {
		case "owner":
			d.Owner = wordOf(option.Arg)
		case "template":
			d.Template = wordOf(option.Arg)
		default:
			b.databaseOption(option, &d.DatabaseOptions)
		}
	}
	return d
}

func (b *binder) defineDatabaseChange(n *pg.AlterDatabaseStmt) plan.Statement {
	d := &plan.AlterDatabase{Alteration: plan.Alteration{Noun: plan.DatabaseKind, Target: globalAddress(plan.DatabaseKind, n.Dbname)}}
	for _, option := range b.distinctOptions(n.Options) {
		if !slices.Contains([]string{"is_template", "allow_connections", "connection_limit", "tablespace"}, option.Defname) {
			b.fail(option.Location, pgerr.SyntaxError, `option "%s" not recognized`, option.Defname)
		}
		b.databaseOption(option, &d.DatabaseOptions)
	}
	return d
}

func (b *binder) databaseOption(option *pg.DefElem, into *plan.DatabaseOptions) {
	value := strings.ToLower(wordOf(option.Arg))
	switch name := option.Defname; {
	case option.Arg == nil: // DEFAULT
	case name == "is_template":
		into.IsTemplate = new(b.databaseFlag(name, value))
	case name == "allow_connections":
		into.AllowConnections = new(b.databaseFlag(name, value))
	case (name == "locale" || name == "lc_collate" || name == "lc_ctype") && isBytewiseLocale(value):
	case !slices.Contains(databaseOptions[name], value):
		b.refuseOption(option)
	}
}

func (b *binder) databaseFlag(name, value string) bool {
	on := slices.Contains([]string{"true", "on", "1"}, value)
	if !on && !slices.Contains([]string{"false", "off", "0"}, value) {
		b.fail(nowhere, pgerr.SyntaxError, "%s requires a Boolean value", name)
	}
	return on
}

func (b *binder) defineDropDatabase(n *pg.DropdbStmt) plan.Statement {
	return &plan.Drop{
		Kind: plan.DatabaseKind, Targets: []plan.Address{globalAddress(plan.DatabaseKind, n.Dbname)},
		IfExists: n.MissingOk, Force: len(n.Options) > 0,
	}
}

func (b *binder) defineDatabaseSetting(n *pg.AlterDatabaseSetStmt) plan.Statement {
	return b.defineDefaultSetting(globalAddress(plan.DatabaseKind, n.Dbname), n.Setstmt)
}

func (b *binder) defineDefaultSetting(target plan.Address, n *pg.VariableSetStmt) plan.Statement {
	return &plan.SetDefaultSetting{Alteration: plan.Alteration{Noun: target.Kind, Target: target}, Setting: *b.defineSetting(n)}
}

func (b *binder) defineSetting(n *pg.VariableSetStmt) *plan.Set {
	set, ok := b.statement(&pg.Node{Node: &pg.Node_VariableSetStmt{VariableSetStmt: n}}).(*plan.Set)
	b.refuseIf(!ok, "SET TRANSACTION as a default")
	return set
}

func (b *binder) defineSchema(n *pg.CreateSchemaStmt) plan.Statement {
	b.refuseIf(len(n.SchemaElts) > 0, "CREATE SCHEMA with statements inside")
	return &plan.CreateSchema{Name: n.Schemaname, Owner: roleName(n.Authrole), IfNotExists: n.IfNotExists}
}

func (b *binder) defineExtension(n *pg.CreateExtensionStmt) plan.Statement {
	d := &plan.CreateExtension{Name: n.Extname, IfNotExists: n.IfNotExists}
	// CASCADE has nothing to do, since no extension requires another.
	for _, option := range b.distinctOptions(n.Options) {
		switch option.Defname {
		case "schema":
			d.Schema = wordOf(option.Arg)
		case "new_version":
			d.Version = wordOf(option.Arg)
		}
	}
	return d
}

func (b *binder) defineExtensionUpdate(n *pg.AlterExtensionStmt) plan.Statement {
	d := &plan.UpdateExtension{Alteration: plan.Alteration{Noun: plan.ExtensionKind, Target: globalAddress(plan.ExtensionKind, n.Extname)}}
	for _, option := range b.distinctOptions(n.Options) {
		d.Version = wordOf(option.Arg)
	}
	return d
}

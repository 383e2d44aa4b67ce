package sql

import (
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

func init() {
	onStatement((*binder).defineSequence)
	onStatement((*binder).defineAlterSequence)
}

func (b *binder) defineSequence(n *pg.CreateSeqStmt) plan.Statement {
	return &plan.CreateSequence{Name: b.definedName(n.Sequence), IfNotExists: n.IfNotExists, Options: b.defineCounter(n.Options, false).SequenceOptions}
}

func (b *binder) defineAlterSequence(n *pg.AlterSeqStmt) plan.Statement {
	return &plan.AlterSequence{
		Alteration: b.alteration(pg.ObjectType_OBJECT_SEQUENCE, n.Sequence, nil, n.MissingOk),
		Options:    b.defineCounter(n.Options, false).SequenceOptions,
	}
}

// defineCounter reads the options of a sequence or of an identity column.
func (b *binder) defineCounter(nodes []*pg.Node, identity bool) (o plan.Identity) {
	for _, option := range b.distinctOptions(nodes) {
		switch name := option.Defname; {
		case name == "start":
			o.Start = b.bigintOption(option)
		case name == "increment":
			o.Increment = b.bigintOption(option)
		case name == "cache":
			o.Cache = b.bigintOption(option)
		case name == "minvalue":
			o.Min, o.NoMin = b.bigintOption(option), option.Arg == nil
		case name == "maxvalue":
			o.Max, o.NoMax = b.bigintOption(option), option.Arg == nil
		case name == "restart":
			o.Restart, o.RestartAt = true, b.bigintOption(option)
		case name == "cycle":
			o.Cycle = new(b.flagOf(option))
		case name == "as" && !identity:
			o.Type = b.typeName(option.Arg.GetTypeName()).Declared()
		case name == "owned_by" && !identity:
			o.OwnedBy = &plan.Address{}
			if parts := names(option.Arg.GetList().Items); len(parts) > 1 || parts[0] != "none" {
				*o.OwnedBy = b.objectAddress(plan.ColumnKind, option.Arg)
			}
		case name == "sequence_name" && identity:
			o.Name = new(b.listedName(option.Arg.GetList().Items))
		case name == "generated":
			o.When = string(option.Arg.GetInteger().Ival)
		default:
			b.fail(option.Location, pgerr.SyntaxError, "invalid sequence option %s", strings.ToUpper(name))
		}
	}
	return o
}

// bigintOption is nil for an option without an argument.
func (b *binder) bigintOption(option *pg.DefElem) *int64 {
	if option.Arg == nil {
		return nil
	}
	value, err := types.Int8.ParseText(nil, wordOf(option.Arg))
	b.check(nowhere, err)
	return new(value.Int())
}

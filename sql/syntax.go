package sql

import (
	"reflect"
	"strconv"
	"strings"

	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
)

// nowhere is the location of an error that points at no part of the text.
const nowhere int32 = -1

// unwrap returns the message inside a node, such as a *pg.SelectStmt, or nil.
func unwrap(node *pg.Node) any {
	if node.GetNode() == nil {
		return nil
	}
	return reflect.ValueOf(node.Node).Elem().Field(0).Interface()
}

// locationOf returns the byte offset at which an expression starts.
func locationOf(node *pg.Node) int32 {
	location := nowhere
	var first *pg.Node
	n := unwrap(node)
	if located, ok := n.(interface{ GetLocation() int32 }); ok {
		location = located.GetLocation()
	}
	switch n := n.(type) {
	case *pg.A_Expr:
		first = n.Lexpr
	case *pg.BoolExpr:
		first = n.Args[0]
	case *pg.SubLink:
		first = n.Testexpr
	case *pg.SortBy:
		first = n.Node
	case interface{ GetArg() *pg.Node }:
		first = n.GetArg()
	}
	if first != nil {
		if inner := locationOf(first); inner >= 0 && (location < 0 || inner < location) {
			return inner
		}
	}
	return location
}

// names returns a list of identifiers; a star comes out as "*".
func names(nodes []*pg.Node) []string {
	list := make([]string, len(nodes))
	for i, node := range nodes {
		list[i] = node.GetString_().GetSval()
		if node.GetAStar() != nil {
			list[i] = "*"
		}
	}
	return list
}

// qualifiedName splits [[database.]schema.]name. The schema is "" if absent.
func (b *binder) qualifiedName(nodes []*pg.Node, location int32) (schema, name string) {
	parts := names(nodes)
	switch len(parts) {
	case 1:
		return "", parts[0]
	case 2:
		return parts[0], parts[1]
	case 3:
		b.checkDatabase(parts[0], strings.Join(parts, "."), location)
		return parts[1], parts[2]
	}
	panic(b.errorAt(location, pgerr.SyntaxError, "improper qualified name (too many dotted names): %s", strings.Join(parts, ".")))
}

func (b *binder) checkDatabase(database, whole string, location int32) {
	if d := b.env.Path.Catalog.Database(database); d == nil || d.OID != b.env.Path.Database {
		b.fail(location, pgerr.FeatureNotSupported, "cross-database references are not implemented: %s", whole)
	}
}

// checkSchema fails if a schema is named and does not exist.
func (b *binder) checkSchema(schema string, location int32) {
	if schema != "" && b.env.Path.Schema(schema) == 0 {
		b.fail(location, pgerr.InvalidSchemaName, `schema "%s" does not exist`, schema)
	}
	b.checkUsage(schema, location)
}

// dotted joins a name to its qualifier, if it has one, for a message.
func dotted(qualifier, name string) string {
	if qualifier == "" {
		return name
	}
	return qualifier + "." + name
}

// wordOf returns the text of an option's argument, or "" if it has none.
func wordOf(node *pg.Node) string {
	switch n := unwrap(node).(type) {
	case *pg.String:
		return n.Sval
	case *pg.Integer:
		return strconv.Itoa(int(n.Ival))
	case *pg.Float:
		return n.Fval
	case *pg.Boolean:
		return strconv.FormatBool(n.Boolval)
	case *pg.TypeName:
		return strings.Join(names(n.Names), ".")
	case *pg.TypeCast:
		return wordOf(n.Arg)
	case *pg.A_Const:
		switch {
		case n.GetIval() != nil:
			return strconv.Itoa(int(n.GetIval().Ival))
		case n.GetBoolval() != nil:
			return strconv.FormatBool(n.GetBoolval().Boolval)
		}
		return n.GetFval().GetFval() + n.GetSval().GetSval()
	}
	return ""
}

// flagOf reads a boolean option, which is true if it has no argument.
func (b *binder) flagOf(option *pg.DefElem) bool {
	switch strings.ToLower(wordOf(option.Arg)) {
	case "", "true", "on", "1":
		return true
	case "false", "off", "0":
		return false
	}
	panic(b.errorAt(nowhere, pgerr.SyntaxError, "%s requires a Boolean value", option.Defname))
}

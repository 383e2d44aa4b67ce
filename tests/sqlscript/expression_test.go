//go:build clients

package sqlscript

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/lang/builtin"
	"yisql/internal/lang/types"
	"yisql/tests/harness"
)

// A term is an expression that both servers evaluate alike, without an error.
// New expressions are made of terms, so each has one step that can go wrong.
type term struct {
	sql string

	// literal is its value, with no type.
	literal string
}

type expressions struct {
	*comparison
	terms map[*types.Type][]term
	types []*types.Type
	// grown is set once the samples are in.
	grown bool
}

func generateExpressions(c *comparison) {
	g := newExpressions(c)
	calls := slices.DeleteFunc(slices.Concat(builtin.AllFunctions(), builtin.AllOperators()), func(f *builtin.Function) bool {
		return !g.canCall(f)
	})
	slices.SortFunc(calls, func(a, b *builtin.Function) int {
		return strings.Compare(fmt.Sprint(a.Name, a.Args), fmt.Sprint(b.Name, b.Args))
	})
	for range 5000 * *rounds {
		switch {
		case g.chance(75):
			g.try(g.call(pick(g.random, calls)))
		case g.chance(50):
			g.try(g.cast())
		default:
			g.try(g.construct())
		}
	}
}

func newExpressions(c *comparison) *expressions {
	g := &expressions{comparison: c, terms: map[*types.Type][]term{}}
	for _, t := range types.Builtins() {
		if literals, ok := samples[t]; ok {
			g.types = append(g.types, t)
			g.try("NULL::" + t.Format(types.NoMod))
			for _, literal := range literals {
				g.try(types.QuoteLiteral(literal) + "::" + t.Format(types.NoMod))
			}
		}
	}
	g.grown = true
	return g
}

func (g *expressions) canCall(f *builtin.Function) bool {
	if f.Aggregate != nil || f.Window || f.WithColumns != nil || f.Result == types.RegClass || f.Extension != "" || f.Volatility == builtin.Volatile || len(f.Args) == 0 {
		return false
	}
	if strings.HasPrefix(f.Name, "yi_") || f.Name == "to_bm25query" || f.Name == "<@>" { // PostgreSQL has none
		return false
	}
	if f.Name == "age" && len(f.Args) == 1 { // the date might change between the two answers
		return false
	}
	if f.Name == "bit" || f.Name == "repeat" { // PostgreSQL takes seconds over a large count
		return false
	}
	return !slices.ContainsFunc(f.Args, func(t *types.Type) bool { return samples[t] == nil && !strings.HasPrefix(t.Name, "any") })
}

func (g *expressions) term(t *types.Type) term {
	terms := g.terms[t]
	if g.chance(60) {
		terms = terms[:min(len(terms), len(samples[t])+1)]
	}
	return pick(g.random, terms)
}

// argument is mostly of the wanted type, but also tries the rules for choosing overloads.
func (g *expressions) argument(t *types.Type) string {
	switch {
	case g.chance(4):
		return g.term(pick(g.random, g.types)).sql
	case g.chance(8):
		return g.term(t).literal
	}
	return g.term(t).sql
}

func (g *expressions) elementType() *types.Type {
	for {
		if t := pick(g.random, g.types); t.IsArray() {
			return t.Elem
		}
	}
}

func (g *expressions) call(f *builtin.Function) string {
	parameters := f.Args[:len(f.Args)-g.IntN(len(f.Defaults)+1)]
	if f.Variadic {
		parameters = slices.Concat(f.Args, slices.Repeat(f.Args[len(f.Args)-1:], g.IntN(4)))
	}
	element := g.elementType()
	var args []string
	for _, t := range parameters {
		switch {
		case t == types.Any:
			t = pick(g.random, g.types)
		case t == types.AnyArray || t == types.AnyCompatibleArray:
			t = element.Array
		case samples[t] == nil:
			t = element
		}
		args = append(args, g.argument(t))
	}
	switch isOperator := !strings.ContainsAny(f.Name, "abcdefghijklmnopqrstuvwxyz"); {
	case isOperator && len(args) == 1:
		return f.Name + " " + args[0]
	case isOperator:
		return args[0] + " " + f.Name + " " + args[1]
	case f.Rows != nil:
		return `"` + f.Name + `"(` + strings.Join(args, ", ") + ")::text LIMIT 20"
	}
	return `"` + f.Name + `"(` + strings.Join(args, ", ") + ")"
}

func (g *expressions) cast() string {
	from, to := pick(g.random, g.types), pick(g.random, g.types)
	if c := pick(g.random, builtin.AllCasts()); g.chance(60) && samples[c.From] != nil && samples[c.To] != nil {
		from, to = c.From, c.To
	}
	if g.chance(20) {
		return g.term(from).sql + "::" + g.one("varchar(2)", "char(3)", "numeric(4,1)", "numeric(2)", "bit(3)", "varbit(2)",
			"timestamp(0)", "timestamptz(2)", "time(1)", "interval(1)", "varchar(1)[]", "numeric(3,1)[]")
	}
	return g.term(from).sql + "::" + to.Format(types.NoMod)
}

// constructs are the grammar's own expressions. A is any one type, L is a list
// of E, and B, I and S are boolean, integer and text.
var constructs = []string{
	"CASE WHEN {B} THEN {A} ELSE {A} END", "CASE {A} WHEN {A} THEN {I} WHEN {A} THEN {I} END", "coalesce({A}, {A})", "nullif({A}, {A})",
	"greatest({A}, {A}, {A})", "least({A}, {A})", "{A} IS DISTINCT FROM {A}", "{A} IS NULL", "{A} BETWEEN {A} AND {A}",
	"{A} NOT BETWEEN SYMMETRIC {A} AND {A}", "{A} IN ({A}, {A})", "{A} NOT IN ({A}, {A}, {A})", "ARRAY[{E}, {E}]", "ARRAY[{L}, {L}]",
	"{E} = ANY ({L})", "{E} < ALL ({L})", "{L}[{I}]", "{L}[{I}:{I}]", "{L}[:{I}]", "{L}[{I}][{I}]", "ROW({A}, {I}) < ROW({A}, {I})",
	"ROW({A}, {S}) = ROW({A}, {S})", "ROW({A}, {S})::text", "ROW({A}, {I}) IS NULL", "{B} AND {B}", "{B} OR NOT {B}", "{B} IS NOT TRUE", "{B} IS UNKNOWN",
	"{S} LIKE {S}", "{S} NOT ILIKE {S} ESCAPE '#'", "{S} SIMILAR TO {S}", "trim(LEADING {S} FROM {S})", "substring({S} FROM {I} FOR {I})",
	"position({S} IN {S})", "overlay({S} PLACING {S} FROM {I})", "(SELECT {A} UNION ALL SELECT {A} LIMIT 1)", "(SELECT max(x) FROM (VALUES ({A}), ({A})) v(x))",
	"(SELECT sum(x) FROM (VALUES ({A}), ({A})) v(x))", "(SELECT avg(x) FROM (VALUES ({A}), ({A}), ({A})) v(x))",
	"(SELECT array_agg(x ORDER BY x DESC) FROM (VALUES ({A}), ({A}), ({A})) v(x))", "(SELECT count(DISTINCT x) FROM (VALUES ({A}), ({A}), ({A})) v(x))",
}

func (g *expressions) construct() string {
	element := g.elementType()
	kinds := map[byte]*types.Type{'A': pick(g.random, g.types), 'E': element, 'L': element.Array, 'B': types.Bool, 'I': types.Int4, 'S': types.Text}
	return placeholder.ReplaceAllStringFunc(pick(g.random, constructs), func(p string) string { return g.argument(kinds[p[1]]) })
}

var words = regexp.MustCompile(`^[\pL ]*$`)

// try compares an expression, and keeps it as a term if it is small.
func (g *expressions) try(expression string) {
	sql := "SELECT " + expression
	got := g.yisql.ask(sql, "")
	if outOfReach(got) {
		return
	}
	want := g.postgres.ask(sql, "")
	if d := difference(got, want.lines); d != "" {
		if !roundedAlike(sql, got, want) && !differsOnPurpose(sql, got, want) {
			g.t.Errorf("%s\n%s", sql, d)
		}
		return
	}
	if len(want.rows) != 1 || len(expression) > 150 || len(want.rows[0][0]) > 60 || strings.HasSuffix(expression, "LIMIT 20") {
		return
	}
	if strings.Contains(want.lines[0], "(") { // PostgreSQL lets a modifier through whatever it folds away
		return
	}
	if t := want.columns[0]; t != nil && t.Category == types.CategoryString && g.grown && !words.Match(want.rows[0][0]) {
		return // as a zone, a template or a pattern, it would only test what each server makes of nonsense
	}
	if t, value := want.columns[0], want.rows[0][0]; samples[t] != nil && (value != nil || g.terms[t] == nil) {
		literal := "NULL"
		if value != nil {
			literal = types.QuoteLiteral(string(value))
		}
		g.terms[t] = append(g.terms[t], term{"(" + expression + ")", literal})
	}
}

// outOfReach reports an answer that PostgreSQL would need gigabytes to give:
// yisql's own limit on a value's size, or a value not far below it.
func outOfReach(a answer) bool {
	if a.err != nil {
		return strings.Contains(a.err.Error(), "requested length too large") || strings.Contains(a.err.Error(), "array size exceeds")
	}
	return len(a.rows) > 0 && len(a.rows[0][0]) > 1<<20
}

// roundedAlike allows for the last digits of functions such as exp and sin,
// which depend on the C library in PostgreSQL too.
func roundedAlike(sql string, got, want answer) bool {
	if len(got.rows) != 1 || len(want.rows) != 1 || got.lines[0] != want.lines[0] || want.columns[0] != types.Float8 {
		return false
	}
	a, _ := strconv.ParseFloat(string(got.rows[0][0]), 64)
	b, _ := strconv.ParseFloat(string(want.rows[0][0]), 64)
	return transcendental.MatchString(sql) && math.Abs(a-b) < 1e-12*math.Abs(b)
}

var transcendental = regexp.MustCompile(`^SELECT ("(exp|ln|log|log10|pow|power|cbrt|a?(sin|cos|tan|cot)h?|atan2)"|\|\|/)| \^ `)

// refusals match a statement and yisql's error for it, where PostgreSQL answers.
var refusals = regexp.MustCompile(`(?s)` + strings.Join([]string{
	// What yisql lacks.
	`back reference`, `regular expression option "[be]"`, `this use of to_char`, `only supported in to_char`, `encoding "abc"`, `pg_size_pretty`,
	`timezone\(.*, time without time zone\) does not exist`,
	// Where PostgreSQL's answer is nonsense: it wraps around, never ends, or reads anything as a time.
	`"(make_interval|age)".*out of range`, `generate_series.*cannot be infinity`, `format specification for an interval`,
	`(?i:infinity).*time zone .*(not recognized|must not)`, `numeric time zone`, `time zone "[-+ 0-9]`, `for type (interval|date|time[a-z ]*): "[{[("\\]`,
}, "|"))

// malformedTimes are the SQLSTATEs for text that is no date or interval. Which
// one nonsense gets depends on how far each parser has come.
var malformedTimes = map[string]bool{"22007": true, "22008": true, "22009": true, "22015": true, "22023": true}

// overloadedForMissingTypes are calls that only a type that yisql lacks makes ambiguous.
var overloadedForMissingTypes = regexp.MustCompile(`^SELECT "(trunc|unnest)"\((E?'|NULL\))| (&&|<@|@>) `)

// fullText is @@ on an untyped left side, which PostgreSQL takes for a text search.
var fullText = regexp.MustCompile(`^SELECT (E?'[^']*'|NULL) @@ `)

func differsOnPurpose(sql string, got, want answer) bool {
	if malformedTimes[harness.Code(got.err)] && malformedTimes[harness.Code(want.err)] && strings.Contains(got.err.Error(), `: "`) {
		return true
	}
	if harness.Code(want.err) == "42725" && overloadedForMissingTypes.MatchString(sql) || fullText.MatchString(sql) {
		return true
	}
	if harness.Code(want.err) == "XX000" && harness.Code(got.err) == "22023" { // PostgreSQL gives some bad input no code of its own
		return true
	}
	if harness.Code(want.err) == "3F000" && harness.Code(got.err) == "42704" && strings.Contains(got.err.Error(), "text search") {
		return true // the object is missing, and we do not look whether its schema is too
	}
	if strings.HasPrefix(sql, `SELECT "width_bucket"`) && want.lines[len(want.lines)-1] == "-2147483648" { // PostgreSQL 15 overflows
		return true
	}
	unsupported := harness.Code(got.err) == "0A000" || harness.Code(want.err) == "0A000"
	return unsupported && got.err != nil && want.err != nil || got.err != nil && refusals.MatchString(sql+got.err.Error())
}

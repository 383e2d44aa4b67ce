package builtin

import (
	"fmt"
	"iter"
	"strings"

	"yisql/internal/lang/types"
)

// table is a set of overloads. It is written only during initialisation.
type table struct {
	all    []*Function
	byName map[string][]*Function
}

var (
	functions, operators table

	// Clients take any OID below 16384 for a built-in object's.
	lastOID types.OID = 12000
)

func (t *table) add(f *Function) *Function {
	if f.OID == 0 {
		lastOID++
		f.OID = lastOID
	}
	if t.byName == nil {
		t.byName = map[string][]*Function{}
	}
	t.all = append(t.all, f)
	t.byName[f.Name] = append(t.byName[f.Name], f)
	return f
}

// Register adds functions. It may be called only from an init function.
func Register(fs ...*Function) {
	for _, f := range fs {
		functions.add(f)
	}
}

// Functions returns the overloads of a name. The caller may append to them.
func Functions(name string) []*Function {
	fs := functions.byName[name]
	return fs[:len(fs):len(fs)]
}

// AllFunctions returns every function and aggregate.
func AllFunctions() []*Function { return functions.all }

// AllOperators returns every operator. A prefix operator has one argument.
func AllOperators() []*Function { return operators.all }

type (
	evaluator = func(c *Call, args []types.Value) (types.Value, error)
	rowSet    = iter.Seq2[[]types.Value, error]
)

func function(signature string, eval evaluator) *Function {
	f := Declare(signature)
	f.Eval = eval
	return functions.add(f)
}

func operator(signature string, eval evaluator) *Function {
	f := Declare(signature)
	f.Eval = eval
	return operators.add(f)
}

func setFunction(signature string, rows func(*Call, []types.Value) rowSet) *Function {
	f := Declare(signature)
	f.Rows = rows
	return functions.add(f)
}

func aggregate(signature string, start func(*Call) Accumulator) *Function {
	f := Declare(signature)
	f.Aggregate = start
	return functions.add(f)
}

func (f *Function) stable() *Function   { f.Volatility = Stable; return f }
func (f *Function) volatile() *Function { f.Volatility = Volatile; return f }
func (f *Function) onNull() *Function   { f.CalledOnNull = true; return f }

func (f *Function) from(extension string) *Function { f.Extension = extension; return f }

// alias offers f, as it now is, as a function under further names.
func (f *Function) alias(names ...string) *Function {
	for _, name := range names {
		twin := *f
		twin.OID, twin.Name = 0, name
		functions.add(&twin)
	}
	return f
}

// Declare makes a strict, immutable Function with no body from a signature,
// and panics if that is malformed. Types go by their names in pg_type:
//
//	lpad(text, int4, text) text
//	concat(VARIADIC any) text
//	jsonb_set(jsonb_in jsonb, path text[], replacement jsonb, create_if_missing bool = true) jsonb
//	jsonb_each(jsonb) (key text, value jsonb)
func Declare(signature string) *Function {
	name, rest, _ := strings.Cut(signature, "(")
	parameters, result, _ := strings.Cut(rest, ") ")
	f := &Function{Name: name}
	if parameters != "" {
		for parameter := range strings.SplitSeq(parameters, ", ") {
			f.declareParameter(parameter)
		}
	}
	f.declareResult(result)
	return f
}

func (f *Function) declareParameter(parameter string) {
	parameter, f.Variadic = strings.CutPrefix(parameter, "VARIADIC ")
	parameter, literal, hasDefault := strings.Cut(parameter, " = ")
	if name, typeName, named := strings.Cut(parameter, " "); named {
		f.ArgNames = append(f.ArgNames, name)
		parameter = typeName
	}
	t := types.Declared(parameter)
	f.Args = append(f.Args, t)
	if hasDefault {
		value, err := t.ParseText(nil, literal)
		if err != nil {
			panic(fmt.Sprintf("builtin: default of %s: %v", f.Name, err))
		}
		f.Defaults = append(f.Defaults, value)
	}
}

func (f *Function) declareResult(result string) {
	if !strings.HasPrefix(result, "(") {
		f.Result = types.Declared(result)
		return
	}
	for column := range strings.SplitSeq(strings.Trim(result, "()"), ", ") {
		name, typeName, _ := strings.Cut(column, " ")
		f.Columns = append(f.Columns, Column{name, types.Declared(typeName)})
	}
	f.Result = types.Record
	if len(f.Columns) == 1 {
		f.Result = f.Columns[0].Type
	}
}

// over fills in a signature that several types share, and calls them T.
func over(t *types.Type, signature string) string {
	return strings.ReplaceAll(signature, "T", t.Name)
}

// infix writes the signature of an infix operator.
func infix(left *types.Type, symbol string, right, result *types.Type) string {
	return symbol + "(" + left.Name + ", " + right.Name + ") " + result.Name
}

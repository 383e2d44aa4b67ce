package builtin

import (
	"errors"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/jsonpath"
	"yisql/internal/lang/types"
)

func init() {
	const parameters = "(target jsonb, path jsonpath, vars jsonb = {}, silent bool = false) "
	operator("@?(jsonb, jsonpath) bool", pathExists).alias("jsonb_path_exists_opr")
	operator("@@(jsonb, jsonpath) bool", pathMatch).alias("jsonb_path_match_opr")
	function("jsonb_path_exists"+parameters+"bool", pathExists)
	function("jsonb_path_match"+parameters+"bool", pathMatch)
	function("jsonb_path_query_first"+parameters+"jsonb", pathQuery(func(_ *Call, items []types.Doc) (types.Doc, error) {
		return append(items, "")[0], nil
	}))
	function("jsonb_path_query_array"+parameters+"jsonb", pathQuery(func(c *Call, items []types.Doc) (types.Doc, error) {
		size := 0
		for _, item := range items {
			size += len(item)
		}
		if err := c.reserve(size); err != nil {
			return "", err
		}
		return checkDoc(types.ArrayDoc(items))
	}))
	setFunction("jsonb_path_query"+parameters+"jsonb", column(func(c *Call, args []types.Value) ([]types.Value, error) {
		items, _, err := runPath(c, args, false)
		values := make([]types.Value, len(items))
		for i, item := range items {
			values[i] = item.Value()
		}
		return values, err
	}))
}

// mismatch is an error in a path's data. A filter takes it for unknown, and
// a silent call for the end of the items.
type mismatch struct{ error }

func pathMismatch(code pgerr.Code, format string, args ...any) error {
	return mismatch{pgerr.New(code, format, args...)}
}

func isMismatch(err error) bool {
	_, ok := err.(mismatch) //nolint:errorlint // a mismatch is never wrapped
	return ok
}

// errEnough stops an evaluation that needs no more items.
var errEnough = errors.New("enough items")

// pathRun evaluates one path, for one document after another.
type pathRun struct {
	call      *Call
	path      *jsonpath.Path
	constants map[*jsonpath.Node]types.Doc

	root, variables types.Doc
	// stack holds the items of the expressions being evaluated.
	stack []types.Doc
	// objects counts those that keyvalue() has numbered.
	objects int
	// made has an entry for each large item on the stack that is no part of the document.
	made []madeItem
}

// madeItem is a place on the stack, and the bytes made for the items up to it.
type madeItem struct{ at, total int }

// The operators have two arguments, and are silent.
func isSilent(args []types.Value) bool { return len(args) == 2 || args[3].Bool() }

// runPath returns a path's items, valid until the next call, and whether a
// mismatch was silenced. If any item is enough it may stop at the first.
func runPath(c *Call, args []types.Value, anyItem bool) (items []types.Doc, failed bool, err error) {
	r, err := cached(c, args[1].Text(), func(text string) (*pathRun, error) {
		path, err := jsonpath.Parse(text)
		return &pathRun{path: path, constants: map[*jsonpath.Node]types.Doc{}}, err
	})
	if err != nil {
		return nil, false, err
	}
	r.call, r.made = c, r.made[:0]
	r.root, r.variables, r.stack, r.objects = args[0].Doc(), optional(args, 2, types.Null).Doc(), r.stack[:0], 0
	if r.variables != "" && r.variables.Kind() != types.KindObject {
		return nil, false, invalidParameter(`"vars" argument is not an object`)
	}
	err = r.collect(r.path.Root, pathScope{current: r.root, lenient: !r.path.Strict}, false, anyItem)
	if m, ok := errors.AsType[mismatch](err); ok {
		if isSilent(args) {
			return r.stack, true, nil
		}
		err = m.error
	}
	return r.stack, false, err
}

func pathExists(c *Call, args []types.Value) (types.Value, error) {
	items, failed, err := runPath(c, args, true)
	if failed {
		return types.Null, nil
	}
	return types.BoolValue(len(items) > 0), err
}

func pathMatch(c *Call, args []types.Value) (types.Value, error) {
	switch items, _, err := runPath(c, args, false); {
	case err != nil:
		return types.Null, err
	case len(items) == 1 && items[0].Kind() == types.KindBool:
		return types.BoolValue(items[0].Bool()), nil
	case len(items) == 1 && items[0] == types.NullDoc || isSilent(args):
		return types.Null, nil
	}
	return types.Null, pgerr.New(pgerr.SingletonJSONItemRequired, "single boolean result is expected")
}

func pathQuery(result func(c *Call, items []types.Doc) (types.Doc, error)) evaluator {
	return func(c *Call, args []types.Value) (types.Value, error) {
		items, _, err := runPath(c, args, false)
		if err != nil {
			return types.Null, err
		}
		d, err := result(c, items)
		return d.Value(), err
	}
}

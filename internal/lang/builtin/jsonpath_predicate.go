package builtin

import (
	"slices"
	"strings"

	"yisql/internal/lang/jsonpath"
	"yisql/internal/lang/types"
)

// truth is ordered so that "and" is the minimum, and "or" the maximum.
type truth int8

const (
	isFalse truth = iota - 1
	isUnknown
	isTrue
)

func truthOf(b bool) truth {
	if b {
		return isTrue
	}
	return isFalse
}

var truthDocs = [...]types.Doc{types.BoolDoc(false), types.NullDoc, types.BoolDoc(true)}

func (t truth) doc() types.Doc { return truthDocs[t-isFalse] }

func (r *pathRun) test(n *jsonpath.Node, s pathScope) (truth, error) {
	switch n.Kind {
	case jsonpath.And, jsonpath.Or:
		decisive := truthOf(n.Kind == jsonpath.Or)
		left, err := r.test(n.Left, s)
		if err != nil || left == decisive {
			return left, err
		}
		right, err := r.test(n.Right, s)
		if decisive == isTrue {
			return max(left, right), err
		}
		return min(left, right), err
	case jsonpath.Not:
		answer, err := r.test(n.Left, s)
		return -answer, err
	case jsonpath.IsUnknown:
		answer, err := r.test(n.Left, s)
		return truthOf(answer == isUnknown), err
	default:
		base := len(r.stack)
		answer, err := r.testItems(n, s, base)
		r.popTo(base)
		if isMismatch(err) {
			return isUnknown, nil
		}
		return answer, err
	}
}

// testItems looks for an item, or a pair of them, of which n holds. Lax mode
// stops at the first; strict mode is unknown if any cannot be compared.
func (r *pathRun) testItems(n *jsonpath.Node, s pathScope, base int) (truth, error) {
	exists := n.Kind == jsonpath.Exists
	if err := r.collect(n.Left, s, !exists, exists); err != nil || exists {
		return truthOf(len(r.stack) > base), err
	}
	middle := len(r.stack)
	if n.Right == nil {
		r.stack = append(r.stack, "")
	} else if err := r.collect(n.Right, s, n.Kind == jsonpath.Comparison, false); err != nil {
		return isUnknown, err
	}
	best := isFalse
	for _, left := range r.stack[base:middle] {
		for _, right := range r.stack[middle:] {
			answer, err := r.testPair(n, left, right)
			if err != nil || answer == isUnknown && r.path.Strict || answer == isTrue && !r.path.Strict {
				return answer, err
			}
			best = max(best, answer)
		}
	}
	return best, nil
}

var pathRelations = []string{"==", "!=", "<", "<=", ">", ">="} // in the order of relations

func (r *pathRun) testPair(n *jsonpath.Node, left, right types.Doc) (truth, error) {
	if err := firstError(r.tick(left), r.tick(right)); err != nil {
		return isUnknown, err
	}
	if n.Kind == jsonpath.LikeRegex && left.Kind() == types.KindString {
		found, err := n.Pattern.Match(r.call.Context, left.Text())
		return truthOf(found), err
	}
	return comparePair(n, left, right), nil
}

func comparePair(n *jsonpath.Node, left, right types.Doc) truth {
	a, b := left.Kind(), right.Kind()
	switch {
	case n.Kind == jsonpath.StartsWith && a == types.KindString && b == types.KindString:
		return truthOf(strings.HasPrefix(left.Text(), right.Text()))
	case n.Kind != jsonpath.Comparison:
		return isUnknown
	case a == b && a.Scalar():
		return truthOf(relations[slices.Index(pathRelations, n.Text)].holds(left.Compare(right)).Bool())
	case a == types.KindNull || b == types.KindNull:
		return truthOf(n.Text == "!=")
	}
	return isUnknown
}

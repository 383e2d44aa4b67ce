package textsearch

import (
	"cmp"
	"slices"
	"strings"
)

// group is a node whose chains of & and of | are flattened, and sorted, so that
// the order in which they were written does not matter.
type group struct {
	*Node
	// members has the right side before the left.
	members []*group
	// inserted marks a substitute, which is not searched again.
	inserted bool
}

func (n *Node) commutes() bool { return n.Operator == And || n.Operator == Or }

func groupOf(n *Node) *group {
	g := &group{Node: n}
	var gather func(*Node)
	gather = func(parent *Node) {
		for _, child := range [...]*Node{parent.Right, parent.Left} {
			switch {
			case child == nil:
			case n.commutes() && child.Operator == n.Operator:
				gather(child)
			default:
				g.members = append(g.members, groupOf(child))
			}
		}
	}
	gather(n)
	g.sort()
	return g
}

func (g *group) sort() {
	if g.commutes() {
		slices.SortStableFunc(g.members, compareGroups)
	}
}

func compareGroups(a, b *group) int {
	switch {
	case a.Operator != b.Operator:
		return cmp.Compare(b.Operator, a.Operator)
	case a.Operator == Operand:
		return cmp.Or(cmp.Compare(hashRank(a.Lexeme), hashRank(b.Lexeme)), strings.Compare(a.Lexeme, b.Lexeme))
	case len(a.members) != len(b.members):
		return cmp.Compare(len(b.members), len(a.members))
	}
	return cmp.Or(slices.CompareFunc(a.members, b.members, compareGroups), cmp.Compare(b.distance, a.distance))
}

// Rewrite is ts_rewrite: it returns n with substitute wherever it has target.
func (n *Node) Rewrite(target, substitute *Node, spend Spend) (*Node, error) {
	if n == nil || target == nil {
		return n, nil
	}
	r := rewriter{target: groupOf(target), spend: spend}
	if substitute != nil {
		r.substitute, r.sorted = groupOf(substitute), groupOf(substitute.Sorted())
		r.substitute.inserted, r.sorted.inserted = true, true
	}
	rewritten := r.rewrite(groupOf(n))
	if r.err != nil || rewritten == nil {
		return nil, r.err
	}
	return rewritten.node(), nil
}

// Sorted returns n with the operands of each & and | in a standard order.
func (n *Node) Sorted() *Node {
	if n == nil {
		return nil
	}
	return groupOf(n).node()
}

type rewriter struct {
	// sorted is the substitute as PostgreSQL writes it within a longer chain.
	target, substitute, sorted *group
	spend                      Spend
	err                        error
}

// rewrite returns nil if nothing is left of g.
func (r *rewriter) rewrite(g *group) *group {
	if r.err == nil {
		r.err = r.spend(16 * min(g.Len(), r.target.Len()))
	}
	switch {
	case g.inserted || r.err != nil:
		return g
	case compareGroups(g, r.target) == 0:
		return r.substitute
	case g.Operator == Operand:
		return g
	case g.commutes() && g.Operator == r.target.Operator:
		r.replaceMembers(g)
	}
	kept := g.members[:0]
	for _, member := range g.members {
		if member = r.rewrite(member); member != nil {
			kept = append(kept, member)
		}
	}
	g.members = kept
	switch {
	case len(kept) == 0:
		return nil
	case len(kept) == 1 && g.Operator != Not:
		return kept[0]
	}
	return g
}

// replaceMembers finds a & b within a & b & c.
func (r *rewriter) replaceMembers(g *group) {
	var others []*group
	wanted := r.target.members
	for _, member := range g.members {
		if len(wanted) > 0 && compareGroups(member, wanted[0]) == 0 {
			wanted = wanted[1:]
		} else {
			others = append(others, member)
		}
	}
	if len(wanted) > 0 {
		return
	}
	if r.substitute != nil {
		others = append(others, r.sorted)
	}
	g.members = others
	g.sort()
}

// node pairs the members up again, in the order that PostgreSQL does.
func (g *group) node() *Node {
	switch {
	case g.inserted || g.Operator == Operand:
		return g.Node
	case g.Operator == Not:
		return join(Not, 0, nil, g.members[0].node())
	}
	n := join(g.Operator, int(g.distance), g.members[1].node(), g.members[0].node())
	for _, member := range slices.Backward(g.members[2:]) {
		n = join(g.Operator, 0, member.node(), n)
	}
	return n
}

package sql

import (
	"cmp"
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// maxTypeTests bounds the tests of one value. Row types that hold each other twice
// would otherwise double them at each level.
const maxTypeTests = 100_000

// typeCheck is a Checked without its argument. All values of one type in a frame share it.
type typeCheck struct {
	plan.Checked
	// size counts the tests, with those of the parts.
	size int
}

// checked returns e behind the constraints of all domains in its type.
func (b *binder) checked(e plan.Expr) plan.Expr {
	t := declaredType(e)
	if !t.IsDefined() || b.unchecked {
		return e
	}
	check := b.checkOf(t)
	if len(check.Tests) == 0 {
		return e
	}
	checked := check.Checked
	checked.Typed, checked.Arg = e.Result(), e
	return &checked
}

// checkedResult checks value, which comes from a call, if the function made it from text.
func (b *binder) checkedResult(call, value plan.Expr) plan.Expr {
	if call, ok := call.(*plan.Call); ok && call.Function.Unchecked {
		return b.checked(value)
	}
	return value
}

func (b *binder) checkOf(t *types.Type) *typeCheck {
	if check := b.checks[t]; check != nil {
		return check
	}
	check := &typeCheck{}
	check.Slot = b.newSlot()
	value := func(t *types.Type, mod int32) plan.Expr {
		return &plan.Column{Typed: plan.TypeOf(t, mod), Slot: check.Slot, Name: "VALUE"}
	}
	switch {
	case t.Elem != nil:
		check.Of = plan.EachElement
		b.checkPart(check, value(t.Elem, types.NoMod))
	case t.IsRow():
		check.Of = plan.UnlessNull
		shape := shapeOfType(t)
		for i := range shape {
			b.checkPart(check, fieldAt(value(t, types.NoMod), shape, i))
		}
	case t.IsDomain():
		b.checkPart(check, value(t.Base(), t.BaseMod))
		b.checkDomain(check, t)
	}
	if check.size > maxTypeTests {
		b.fail(nowhere, pgerr.StatementTooComplex, "type %s has more than %d constraints", t, maxTypeTests)
	}
	if b.checks == nil {
		b.checks = map[*types.Type]*typeCheck{}
	}
	b.checks[t] = check
	return check
}

func (b *binder) checkPart(check *typeCheck, part plan.Expr) {
	if test := b.checked(part); test != part {
		check.add(test, nil)
		check.size += b.checkOf(declaredType(part)).size
	}
}

func (c *typeCheck) add(test plan.Expr, violation *pgerr.Error) {
	c.Tests, c.Violations = append(c.Tests, test), append(c.Violations, violation)
	c.size++
}

// checkDomain adds the constraints of a domain and of those below it, in PostgreSQL's
// order: NOT NULL, then the checks of each from the innermost, by name.
func (b *binder) checkDomain(check *typeCheck, t *types.Type) {
	c := b.env.Path.Catalog
	var domains []*catalog.Domain
	for over := t; over.IsDomain(); over = over.Over {
		domain := catalog.Get[*catalog.Domain](c, over.OID)
		if domain == nil {
			b.fail(nowhere, pgerr.UndefinedObject, `type "%s" does not exist`, over.Name)
		}
		domains = append(domains, domain)
	}
	name := c.FormatType(t, &b.env.Path)
	violated := func(err *pgerr.Error) *pgerr.Error {
		err.Schema, err.DataType = c.SchemaName(domains[0].Parent), t.Name
		return err
	}
	if slices.ContainsFunc(domains, func(d *catalog.Domain) bool { return d.NotNull }) {
		value := &plan.Column{Typed: typed(t.Base()), Slot: check.Slot, Name: "VALUE"}
		check.add(&plan.Is{Typed: plan.Boolean, Arg: value, Negated: true},
			violated(pgerr.New(pgerr.NotNullViolation, "domain %s does not allow null values", name)))
	}
	for _, domain := range slices.Backward(domains) {
		byName := func(x, y catalog.Constraint) int { return cmp.Compare(x.Name, y.Name) }
		for _, constraint := range slices.SortedFunc(slices.Values(domain.Constraints), byName) {
			violation := pgerr.New(pgerr.CheckViolation, `value for domain %s violates check constraint "%s"`, name, constraint.Name)
			violation.Constraint = constraint.Name
			check.add(b.domainTest(domain, constraint.Check, check.Slot), violated(violation))
		}
	}
}

// domainTest binds a stored check, whose VALUE is in slot.
func (b *binder) domainTest(domain *catalog.Domain, text string, slot plan.Slot) plan.Expr {
	if slices.Contains(b.within, domain.OID) {
		b.fail(nowhere, pgerr.InvalidObjectDefinition, `a check of domain "%s" converts a value to that domain`, domain.Name)
	}
	inner := b.nested(domain.OID)
	inner.stored = true
	value := &plan.Column{Typed: plan.TypeOf(b.storedType(domain.Base.OID), domain.Base.Mod), Slot: slot, Name: "VALUE"}
	inner.enterLevel(&source{columns: []column{{name: "value", value: value, collation: collation{name: domain.Base.Collation}}}})
	inner.clause = clause{name: string(plan.CheckClause), noSubqueries: true}
	return inner.condition(inner.expr(inner.parseExpr(text)), "CHECK", nowhere)
}

// CheckDomain binds the constraints of a domain that is in the catalog.
func CheckDomain(env *Environment, domain catalog.OID) (err error) {
	defer catch(&err)
	b := newBinder(env, "")
	b.checkOf(b.storedType(domain))
	return nil
}

// withoutDomainChecks leaves them out until the returned function is called. An index
// must be able to compute its entries again, whatever constraints have since been added.
func (b *binder) withoutDomainChecks() (restore func()) {
	was := b.unchecked
	b.unchecked = true
	return func() { b.unchecked = was }
}

// typeDefault returns what a column without a default of its own gets.
func (b *binder) typeDefault(c *catalog.Column) plan.Expr {
	domain := catalog.Get[*catalog.Domain](b.env.Path.Catalog, c.Type.OID)
	if domain == nil || c.Generated {
		return constant(b.storedType(c.Type.OID), types.Null)
	}
	// The default is no check, so it may be converted to its own domain.
	return b.nested(0).storedDefault(cmp.Or(domain.Default, "NULL"), b.columnType(c), c.Name)
}

// checkOnce takes the checks off the values of one column of VALUES, and returns the
// column behind them, so that they are compiled once and not for each row.
func (b *binder) checkOnce(rows [][]plan.Expr, i int, column plan.Expr) plan.Expr {
	found := false
	for _, row := range rows {
		if checked, ok := row[i].(*plan.Checked); ok && checked.Declared() == declaredType(column) {
			row[i], found = checked.Arg, true
		}
	}
	if !found {
		return column
	}
	return b.checked(column)
}

package ddl

import (
	"slices"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
	"yisql/sql"
)

func (r *definer) createDomain(d *plan.CreateDomain) error {
	header, err := r.newType(d.Name)
	if err != nil {
		return err
	}
	base, err := r.needType(d.Base.OID)
	switch {
	case err != nil:
		return err
	case base.Category == types.CategoryPseudo || base == types.Unknown:
		return pgerr.New(pgerr.DatatypeMismatch, `"%s" is not a valid base type for a domain`, base)
	case holdsRows(base):
		return pgerr.Unsupported("a domain over the row type %s", base)
	}
	domain := &catalog.Domain{Header: header, Base: d.Base, NotNull: d.NotNull}
	if over := catalog.Get[*catalog.Domain](r.catalog(), d.Base.OID); over != nil {
		domain.Default, domain.Uses = over.Default, over.Uses
	}
	if d.Default != "" {
		if err := r.setDomainDefault(domain, d.Default); err != nil {
			return err
		}
	}
	for _, check := range d.Checks {
		if err := r.appendDomainCheck(domain, check); err != nil {
			return err
		}
	}
	return r.put(domain)
}

// setDomainDefault sets, or with "" drops, the default of a domain that is being edited.
func (r *definer) setDomainDefault(domain *catalog.Domain, text string) error {
	domain.Default, domain.Uses = "", nil
	if text == "" {
		return nil
	}
	bound, err := r.bind(plan.Clause{Purpose: plan.DefaultClause, Text: text, Column: &catalog.Column{Name: domain.Name, Type: domain.Base}})
	if literal, ok := bound.Value.(*plan.Const); err != nil || ok && literal.Value.IsNull() {
		return err
	}
	domain.Default, domain.Uses = bound.Text, bound.Uses
	return nil
}

func (r *definer) bindDomainCheck(domain *catalog.Domain, text string) (plan.BoundClause, error) {
	bound, err := r.bind(plan.Clause{Purpose: plan.CheckClause, Text: text, Table: domain.ValueTable()})
	bound.Uses = slices.DeleteFunc(bound.Uses, func(use catalog.Use) bool { return use.Object == 0 }) // VALUE itself
	return bound, err
}

func (r *definer) appendDomainCheck(domain *catalog.Domain, spec plan.ConstraintSpec) error {
	name := spec.Name
	if err := checkDomainCheckName(domain, name); err != nil {
		return err
	}
	for attempt := 0; name == ""; attempt++ {
		name = deriveName(domain.Name, nil, "check", attempt)
		if constraintNamed(domain, name) != nil || r.catalog().HasConstraint(domain.Parent, name) {
			name = ""
		}
	}
	bound, err := r.bindDomainCheck(domain, spec.Check)
	if err != nil {
		return err
	}
	oid, err := r.newOID()
	domain.Constraints = append(domain.Constraints, catalog.Constraint{
		OID: oid, Name: name, Kind: catalog.Check, Check: bound.Text, Uses: bound.Uses, NotValid: spec.NotValid,
	})
	return err
}

func checkDomainCheckName(domain *catalog.Domain, name string) error {
	if constraintNamed(domain, name) != nil {
		return pgerr.New(pgerr.DuplicateObject, `constraint "%s" for domain "%s" already exists`, name, domain.Name)
	}
	return nil
}

func (r *definer) alterDomain(d *plan.AlterDomain) error {
	object, err := r.resolve(d.Target, accessExclusive)
	if err != nil {
		return err
	}
	oid := object.Head().OID
	if err := edit(r, oid, func(domain *catalog.Domain) error { return r.changeDomain(domain, d.Change) }); err != nil {
		return err
	}
	return sql.CheckDomain(r.session.Environment(), oid)
}

func (r *definer) changeDomain(domain *catalog.Domain, change plan.Change) error {
	missing := func(name string) error {
		return pgerr.New(pgerr.UndefinedObject, `constraint "%s" of domain "%s" does not exist`, name, domain.Name)
	}
	switch change := change.(type) {
	case plan.SetDefault:
		return r.setDomainDefault(domain, change.Default)
	case plan.SetNotNull:
		tightens := change.NotNull && !domain.NotNull
		domain.NotNull = change.NotNull
		if tightens {
			return r.validateDomain(domain, "VALUE IS NOT NULL", pgerr.NotNullViolation, "contains null values")
		}
	case plan.AddConstraint:
		if err := r.appendDomainCheck(domain, change.Constraint); err != nil || change.Constraint.NotValid {
			return err
		}
		return r.validateDomainCheck(domain, &domain.Constraints[len(domain.Constraints)-1])
	case plan.ValidateConstraint:
		check := constraintNamed(domain, change.Name)
		if check == nil {
			return missing(change.Name)
		}
		return r.validateDomainCheck(domain, check)
	case plan.DropMember:
		check := constraintNamed(domain, change.Name)
		if check == nil {
			return r.skipMissing(missing(change.Name), change.IfExists)
		}
		return constraintOf(domain.OID, check).removeFromDomain(domain)
	}
	return nil
}

func (p part) removeFromDomain(domain *catalog.Domain) error {
	domain.Constraints = slices.DeleteFunc(domain.Constraints, func(c catalog.Constraint) bool { return int(c.OID) == p.member })
	return nil
}

func (r *definer) validateDomainCheck(domain *catalog.Domain, check *catalog.Constraint) error {
	check.NotValid = false
	return r.validateDomain(domain, check.Check, pgerr.CheckViolation, "contains values that violate the new constraint")
}

// validateDomain tests every stored value of a domain. Writers wait until the transaction ends.
func (r *definer) validateDomain(domain *catalog.Domain, check string, code pgerr.Code, complaint string) error {
	columns, err := r.lockColumnsOf(domain.OID, share)
	if err != nil {
		return err
	}
	bound, err := r.bindDomainCheck(domain, check)
	if err != nil {
		return err
	}
	for _, c := range columns {
		name := c.table.Columns[c.position].Name
		if c.inArray {
			return pgerr.New(pgerr.FeatureNotSupported, `cannot alter type "%s" because column "%s.%s" uses it`, domain.Name, c.table.Name, name)
		}
		if view := c.table.Materialized; view != nil && !view.Populated {
			continue
		}
		violation := pgerr.New(code, `column "%s" of table "%s" %s`, name, c.table.Name, complaint)
		violation.Table, violation.Column = c.table.Name, name
		scan := r.scanFor(c.table)
		scan.Slots[c.position], scan.Filter = 0, is(bound.Value, types.BoolValue(false))
		query := &plan.Query{Verb: "SELECT", Root: scan, Slots: bound.Slots, Output: []plan.Expr{}, Functions: bound.Functions}
		if err := r.scan(query, func([]types.Value) error { return violation }); err != nil {
			return err
		}
	}
	return nil
}

func (r *definer) renameDomainCheck(object catalog.Object, from, to string) error {
	return edit(r, object.Head().OID, func(domain *catalog.Domain) error {
		check, err := findConstraint(domain, from)
		if err != nil {
			return err
		}
		err = checkDomainCheckName(domain, to)
		check.Name = to
		return err
	})
}

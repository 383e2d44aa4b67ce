package ddl

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func (r *definer) comment(d *plan.Comment) error {
	// Older dumps restate this comment.
	if d.Target.Kind == plan.ExtensionKind && d.Target.Name.Name == catalog.PLpgSQL && d.Text == catalog.PLpgSQLExtension.Comment {
		return nil
	}
	object, err := r.resolve(d.Target, shareUpdateExclusive)
	if err != nil {
		return err
	}
	return edit(r, object.Head().OID, func(object catalog.Object) error {
		switch d.Target.Kind {
		case plan.ColumnKind:
			position, err := findColumn(object, d.Target.Member)
			if err != nil {
				return err
			}
			columnsOf(object)[position].Comment = d.Text
		case plan.ConstraintKind, plan.DomainConstraintKind:
			constraint, err := findConstraint(object, d.Target.Member)
			if err != nil {
				return err
			}
			constraint.Comment = d.Text
		case plan.TriggerKind:
			trigger, err := findTrigger(object, d.Target.Member)
			if err != nil {
				return err
			}
			trigger.Comment = d.Text
		case plan.PolicyKind:
			policy, err := findPolicy(object, d.Target.Member)
			if err != nil {
				return err
			}
			policy.Comment = d.Text
		default:
			object.Head().Comment = d.Text
		}
		return nil
	})
}

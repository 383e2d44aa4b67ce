package sql

import (
	pg "github.com/pganalyze/pg_query_go/v5"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
)

func init() { onStatement((*binder).defineTrigger) }

// The values of CreateTrigStmt.Timing, from PostgreSQL's pg_trigger.h.
const (
	triggerBefore  = 1 << 1
	triggerInstead = 1 << 6
)

func (b *binder) defineTrigger(n *pg.CreateTrigStmt) plan.Statement {
	b.refuseIf(n.Isconstraint, "a constraint trigger")
	b.refuseIf(n.Timing == triggerInstead, "an INSTEAD OF trigger")
	b.refuseIf(len(n.TransitionRels) > 0, "a transition table")
	trigger := catalog.Trigger{
		Name: n.Trigname, Args: names(n.Args), Before: n.Timing == triggerBefore, EachRow: n.Row,
		Events: catalog.TriggerEvents(n.Events), When: b.spell(n.WhenClause), Firing: catalog.FiresOnOrigin,
	}
	if trigger.EachRow && trigger.Events&catalog.OnTruncate != 0 {
		b.fail(nowhere, pgerr.FeatureNotSupported, "TRUNCATE FOR EACH ROW triggers are not supported")
	}
	return &plan.CreateTrigger{
		Table: b.definedName(n.Relation), Function: b.listedName(n.Funcname), Columns: names(n.Columns),
		Trigger: trigger, Replace: n.Replace,
	}
}

// firingChanges has the actions of ALTER TABLE that enable or disable triggers.
var firingChanges = map[pg.AlterTableType]plan.SetFiring{
	pg.AlterTableType_AT_EnableTrig:        {Firing: catalog.FiresOnOrigin},
	pg.AlterTableType_AT_EnableAlwaysTrig:  {Firing: catalog.FiresAlways},
	pg.AlterTableType_AT_EnableReplicaTrig: {Firing: catalog.FiresOnReplica},
	pg.AlterTableType_AT_DisableTrig:       {Firing: catalog.FiresNever},
	pg.AlterTableType_AT_EnableTrigUser:    {Firing: catalog.FiresOnOrigin},
	pg.AlterTableType_AT_DisableTrigUser:   {Firing: catalog.FiresNever},
	pg.AlterTableType_AT_EnableTrigAll:     {Firing: catalog.FiresOnOrigin, ForeignKeys: true},
	pg.AlterTableType_AT_DisableTrigAll:    {Firing: catalog.FiresNever, ForeignKeys: true},
}

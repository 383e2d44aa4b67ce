package ddl

import (
	"slices"
	"strings"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/reloption"
)

var (
	tableOptions = reloption.Rules{
		"fillfactor": reloption.FillFactor, "parallel_workers": reloption.Integer(0, 1024), "toast_tuple_target": reloption.Integer(128, 8160),
		"autovacuum_enabled": reloption.Boolean, "vacuum_truncate": reloption.Boolean,
		"vacuum_index_cleanup":        reloption.Choice("auto", "on", "off", "true", "false"),
		"autovacuum_vacuum_threshold": reloption.AnyInteger, "autovacuum_vacuum_scale_factor": reloption.Real,
		"autovacuum_vacuum_insert_threshold": reloption.AnyInteger, "autovacuum_vacuum_insert_scale_factor": reloption.Real,
		"autovacuum_analyze_threshold": reloption.AnyInteger, "autovacuum_analyze_scale_factor": reloption.Real,
		"autovacuum_vacuum_cost_limit": reloption.AnyInteger, "autovacuum_vacuum_cost_delay": reloption.Real,
		"autovacuum_freeze_min_age": reloption.AnyInteger, "autovacuum_freeze_max_age": reloption.AnyInteger,
		"autovacuum_freeze_table_age": reloption.AnyInteger, "autovacuum_multixact_freeze_min_age": reloption.AnyInteger,
		"autovacuum_multixact_freeze_max_age": reloption.AnyInteger, "autovacuum_multixact_freeze_table_age": reloption.AnyInteger,
		"log_autovacuum_min_duration": reloption.AnyInteger,
	}
)

// setOptions returns stored options with the given ones checked and set.
func setOptions(stored []string, given []plan.Option, rules reloption.Rules) ([]string, error) {
	stored = resetOptions(stored, given)
	for i, option := range given {
		name, toast := strings.CutPrefix(option.Name, "toast.")
		check := rules[name]
		if check == nil {
			return nil, errParameter(`unrecognized parameter "%s"`, name)
		}
		if slices.ContainsFunc(given[:i], func(o plan.Option) bool { return o.Name == option.Name }) {
			return nil, errParameter(`parameter "%s" specified more than once`, name)
		}
		if err := check(option); err != nil {
			return nil, err
		}
		if !toast {
			stored = append(stored, name+"="+option.Value)
		}
	}
	return stored, nil
}

func resetOptions(stored []string, given []plan.Option) []string {
	return slices.DeleteFunc(slices.Clone(stored), func(entry string) bool {
		return slices.ContainsFunc(given, func(o plan.Option) bool { return strings.HasPrefix(entry, o.Name+"=") })
	})
}

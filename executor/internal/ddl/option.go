package ddl

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"yisql/internal/lang/plan"
	"yisql/internal/lang/types"
)

// optionRules gives, for each WITH option of some kind of relation, the check
// of its value.
type optionRules map[string]func(plan.Option) error

var (
	fillFactor = integerOption(10, 100)
	anyInteger = integerOption(-1, math.MaxInt32)

	tableOptions = optionRules{
		"fillfactor": fillFactor, "parallel_workers": integerOption(0, 1024), "toast_tuple_target": integerOption(128, 8160),
		"autovacuum_enabled": booleanOption, "vacuum_truncate": booleanOption,
		"vacuum_index_cleanup":        choiceOption("auto", "on", "off", "true", "false"),
		"autovacuum_vacuum_threshold": anyInteger, "autovacuum_vacuum_scale_factor": realOption,
		"autovacuum_vacuum_insert_threshold": anyInteger, "autovacuum_vacuum_insert_scale_factor": realOption,
		"autovacuum_analyze_threshold": anyInteger, "autovacuum_analyze_scale_factor": realOption,
		"autovacuum_vacuum_cost_limit": anyInteger, "autovacuum_vacuum_cost_delay": realOption,
		"autovacuum_freeze_min_age": anyInteger, "autovacuum_freeze_max_age": anyInteger,
		"autovacuum_freeze_table_age": anyInteger, "autovacuum_multixact_freeze_min_age": anyInteger,
		"autovacuum_multixact_freeze_max_age": anyInteger, "autovacuum_multixact_freeze_table_age": anyInteger,
		"log_autovacuum_min_duration": anyInteger,
	}

	connections = integerOption(2, 100)
	buildWidth  = integerOption(4, 1000)
	quantizer   = choiceOption("scalar", "pq")

	indexOptions = map[string]optionRules{
		"btree":   {"fillfactor": fillFactor, "deduplicate_items": booleanOption},
		"hash":    {"fillfactor": fillFactor},
		"brin":    {"pages_per_range": integerOption(1, 131072), "autosummarize": booleanOption},
		"gin":     {"fastupdate": booleanOption, "gin_pending_list_limit": integerOption(64, math.MaxInt32)},
		"yi":      {"m": connections, "ef_construction": buildWidth, "quantizer": quantizer},
		"hnsw":    {"m": connections, "ef_construction": buildWidth, "quantizer": quantizer},
		"ivfflat": {"lists": integerOption(1, 32768), "quantizer": quantizer},
		"diskann": {
			"m": connections, "ef_construction": buildWidth, "quantizer": quantizer,
			"num_neighbors": anyInteger, "search_list_size": anyInteger, "max_alpha": realOption,
			"num_dimensions": anyInteger, "num_bits_per_dimension": anyInteger,
			"storage_layout": choiceOption("memory_optimized", "plain"),
			"max_neighbors":  anyInteger, "l_value_ib": anyInteger, "product_quantized": booleanOption,
		},
	}
)

func integerOption(least, greatest int) func(plan.Option) error {
	return func(o plan.Option) error {
		n, err := strconv.Atoi(o.Value)
		if err != nil {
			return errParameter(`invalid value for integer option "%s": %s`, o.Name, o.Value)
		}
		if n < least || n > greatest {
			return errParameter(`value %s out of bounds for option "%s"`, o.Value, o.Name).
				WithDetail(`Valid values are between "%d" and "%d".`, least, greatest)
		}
		return nil
	}
}

func realOption(o plan.Option) error {
	if _, err := strconv.ParseFloat(o.Value, 64); err != nil {
		return errParameter(`invalid value for floating point option "%s": %s`, o.Name, o.Value)
	}
	return nil
}

func booleanOption(o plan.Option) error {
	if _, err := types.Bool.ParseText(nil, o.Value); err != nil {
		return errParameter(`invalid value for boolean option "%s": %s`, o.Name, o.Value)
	}
	return nil
}

func choiceOption(choices ...string) func(plan.Option) error {
	return func(o plan.Option) error {
		if !slices.Contains(choices, strings.ToLower(o.Value)) {
			return errParameter(`invalid value for enum option "%s": %s`, o.Name, o.Value).
				WithDetail(`Valid values are "%s".`, strings.Join(choices, `", "`))
		}
		return nil
	}
}

// setOptions returns stored options with the given ones checked and set.
func setOptions(stored []string, given []plan.Option, rules optionRules) ([]string, error) {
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

// optionValue returns a stored option's value, or "".
func optionValue(stored []string, name string) string {
	for _, entry := range stored {
		if value, ok := strings.CutPrefix(entry, name+"="); ok {
			return value
		}
	}
	return ""
}

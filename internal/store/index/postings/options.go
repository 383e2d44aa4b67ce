package postings

import (
	"strconv"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/plan"
	"yisql/internal/lang/reloption"
	"yisql/internal/lang/textsearch"
)

// The options, their ranges and their defaults are pg_textsearch's.
const defaultK1, defaultB = 1.2, 0.75

var bm25Options = reloption.Rules{
	"text_config": func(o plan.Option) error {
		_, err := textsearch.ParseConfig(o.Value)
		return err
	},
	"k1": realBetween(0.1, 10),
	"b":  realBetween(0, 1),
}

var sparseOperators = map[string]string{
	"sparsevec_ip_ops": "<#>", "sparsevec_cosine_ops": "<=>", "sparsevec_l2_ops": "<->", "sparsevec_l1_ops": "<+>",
}

func realBetween(least, greatest float64) func(plan.Option) error {
	return func(o plan.Option) error {
		if err := reloption.Real(o); err != nil {
			return err
		}
		if value, _ := strconv.ParseFloat(o.Value, 64); value >= least && value <= greatest {
			return nil
		}
		return pgerr.New(pgerr.InvalidParameterValue, `value %s out of bounds for option "%s"`, o.Value, o.Name).
			WithDetail(`Valid values are between "%f" and "%f".`, least, greatest)
	}
}

func configure(_ *catalog.Catalog, def *catalog.Index) error {
	if def.Method == "bm25" {
		return configureText(def)
	}
	key := def.Keys[0]
	switch {
	case len(def.Keys) > 1:
		return pgerr.Unsupported("a filter column in an index on sparsevec").
			WithHint("Give the column an index of its own. A search uses the two together.")
	case key.Type.Mod < 0:
		return pgerr.New(pgerr.InvalidParameterValue, "column does not have dimensions")
	case reloption.Value(def.Options, "quantizer") != "":
		return pgerr.New(pgerr.InvalidParameterValue, "option quantizer does not apply to type sparsevec")
	}
	def.Postings = &catalog.PostingsOptions{Operator: sparseOperators[key.OpClass], Dimensions: int(key.Type.Mod)}
	return nil
}

func configureText(def *catalog.Index) error {
	name := reloption.Value(def.Options, "text_config")
	if name == "" {
		return pgerr.New(pgerr.InvalidParameterValue, "text_config parameter is required for bm25 indexes").
			WithHint("Name one, as in USING bm25 (content) WITH (text_config = 'english').")
	}
	config, err := textsearch.ParseConfig(name)
	if err != nil {
		return err
	}
	if def.Postings != nil && def.Postings.Config != config.OID {
		return pgerr.Unsupported("changing the text_config of an index").WithHint("Create a new index, and drop this one.")
	}
	number := func(option string, otherwise float64) float64 {
		if value, err := strconv.ParseFloat(reloption.Value(def.Options, option), 64); err == nil {
			return value
		}
		return otherwise
	}
	def.Postings = &catalog.PostingsOptions{Operator: Operator, Config: config.OID, K1: number("k1", defaultK1), B: number("b", defaultB)}
	return nil
}

func configOf(def *catalog.Index) *textsearch.Config {
	config, _ := textsearch.ConfigByOID(def.Postings.Config)
	return config
}

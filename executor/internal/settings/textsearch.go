package settings

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/textsearch"
)

var textSearch = []definition{
	{"default_text_search_config", "pg_catalog.english", searchConfig, "The text search configuration of functions that name none."},
	{"pg_trgm.similarity_threshold", "0.3", share(func(v *Values) *float64 { return &v.Search.Similarity }), "The threshold of %."},
	{"pg_trgm.word_similarity_threshold", "0.6", share(func(v *Values) *float64 { return &v.Search.WordSimilarity }), "The threshold of <%."},
	{
		"pg_trgm.strict_word_similarity_threshold", "0.5", share(func(v *Values) *float64 { return &v.Search.StrictWordSimilarity }),
		"The threshold of <<%.",
	},
}

var searchConfig = kind{"string", func(v *Values, name, text string) (string, error) {
	config, err := textsearch.ParseConfig(text)
	switch {
	case pgerr.Is(err, pgerr.UndefinedObject):
		return "", invalid(name, text)
	case err != nil:
		return "", err
	}
	v.Search.Config = config
	return "pg_catalog." + config.Name, nil
}}

// share is a number from 0 to 1.
func share(f field[float64]) kind {
	return kind{"real", func(v *Values, name, text string) (string, error) {
		number, err := parseQuantity(name, text, nil, 0, 1)
		f.store(v, number)
		return formatNumber(number), err
	}}
}

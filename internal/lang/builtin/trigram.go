package builtin

import (
	"slices"

	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/trigram"
	"yisql/internal/lang/types"
)

// TrigramExtension provides the functions and operators of this file, and gin_trgm_ops.
const TrigramExtension = "pg_trgm"

// A likeness is one of the three measures, with its operators.
type likeness struct {
	name string
	// Each test and distance has a commutator. The index serves the second test.
	test, commutedTest, distance, commutedDistance string
	threshold                                      func(*textsearch.Settings) float64
	ofWords, strict                                bool
}

var likenesses = []likeness{
	{"similarity", "%", "%", "<->", "<->", func(s *textsearch.Settings) float64 { return s.Similarity }, false, false},
	{"word_similarity", "<%", "%>", "<<->", "<->>", func(s *textsearch.Settings) float64 { return s.WordSimilarity }, true, false},
	{"strict_word_similarity", "<<%", "%>>", "<<<->", "<->>>", func(s *textsearch.Settings) float64 { return s.StrictWordSimilarity }, true, true},
}

func init() {
	for _, l := range likenesses {
		measure := with2(l.measure)
		test := with2(func(c *Call, a, b string) (bool, error) {
			similarity, err := l.measure(c, a, b)
			return similarity >= l.threshold(c.Env.SearchSettings()), err
		})
		distance := with2(func(c *Call, a, b string) (float64, error) {
			similarity, err := l.measure(c, a, b)
			return float64(float32(1 - similarity)), err
		})
		function(l.name+"(text, text) float4", measure).from(TrigramExtension)
		operator(l.test+"(text, text) bool", test).stable().from(TrigramExtension).alias(l.name + "_op")
		operator(l.distance+"(text, text) float4", distance).from(TrigramExtension)
		if l.ofWords {
			operator(l.commutedTest+"(text, text) bool", swapped(test)).stable().from(TrigramExtension)
			operator(l.commutedDistance+"(text, text) float4", swapped(distance)).from(TrigramExtension)
		}
	}
	function("show_trgm(text) text[]", with1(showTrigrams)).from(TrigramExtension)
	function("show_limit() float4", func(c *Call, _ []types.Value) (types.Value, error) {
		return types.FloatValue(float64(float32(c.Env.SearchSettings().Similarity))), nil
	}).stable().from(TrigramExtension)
}

func (l likeness) measure(c *Call, a, b string) (float64, error) {
	if size := len(a) + len(b); size >= CountedBytes {
		if err := firstError(c.hold(trigram.BytesPerByte*size), c.spend(16*size)); err != nil {
			return 0, err
		}
	}
	comparer := scratch[trigram.Comparer](c)
	if !l.ofWords {
		return float64(comparer.Similarity(a, b)), nil
	}
	similarity, err := comparer.WordSimilarity(a, b, l.strict, c.spend)
	return float64(similarity), err
}

func showTrigrams(c *Call, text string) ([]types.Value, error) {
	if err := c.hold(trigram.BytesPerByte * len(text)); err != nil {
		return nil, err
	}
	trigrams := trigram.Set(nil, text)
	if err := c.reserveElements(len(trigrams)); err != nil {
		return nil, err
	}
	slices.SortFunc(trigrams, trigram.Compare)
	shown := make([]types.Value, len(trigrams))
	for i, t := range trigrams {
		shown[i] = types.TextValue(t.String())
	}
	return shown, nil
}

// TrigramQuery returns trigrams of which a text x has at least so many, if "x operator
// query" is true. With none needed, an index cannot narrow the search.
func TrigramQuery(env *types.Env, operator, query string) (trigrams []trigram.Trigram, needed int) {
	if operator == "~~" || operator == "~~*" {
		trigrams = trigram.OfPattern(query)
		return trigrams, len(trigrams)
	}
	trigrams = trigram.Set(nil, query)
	i := slices.IndexFunc(likenesses, func(l likeness) bool { return l.commutedTest == operator })
	if i < 0 {
		return trigrams, len(trigrams)
	}
	// A text is most similar when it has nothing but what it shares with the query.
	threshold := likenesses[i].threshold(env.SearchSettings())
	for needed <= len(trigrams) && float64(float32(needed)/float32(max(len(trigrams), 1))) < threshold {
		needed++
	}
	return trigrams, needed
}

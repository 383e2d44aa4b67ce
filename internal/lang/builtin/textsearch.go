package builtin

import (
	"strings"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

func init() {
	configured("to_tsvector(text) tsvector", func(c *Call, config *textsearch.Config, args []types.Value) (types.Value, error) {
		return vectorResult(c.toTSVector(config, args[0].Text()))
	})
	for _, parser := range []struct {
		name   string
		syntax textsearch.Syntax
	}{
		{"to_tsquery", textsearch.Operators}, {"plainto_tsquery", textsearch.AllWords},
		{"phraseto_tsquery", textsearch.WholePhrase}, {"websearch_to_tsquery", textsearch.WebSearch},
	} {
		configured(parser.name+"(text) tsquery", func(c *Call, config *textsearch.Config, args []types.Value) (types.Value, error) {
			q, err := c.toTSQuery(config, parser.syntax, args[0].Text())
			return types.TextValue(string(q)), err
		})
	}
	function("get_current_ts_config() regconfig", func(c *Call, _ []types.Value) (types.Value, error) {
		return types.IntValue(int64(c.Env.SearchSettings().Config.OID)), nil
	}).stable()

	matches := func(c *Call, args []types.Value) (types.Value, error) {
		return c.matches(args[0].TSVector(), args[1].TSQuery())
	}
	matchedBy := func(c *Call, args []types.Value) (types.Value, error) {
		return c.matches(args[1].TSVector(), args[0].TSQuery())
	}
	operator("@@(tsvector, tsquery) bool", matches).alias("ts_match_vq")
	operator("@@(tsquery, tsvector) bool", matchedBy).alias("ts_match_qv")
	operator("@@@(tsvector, tsquery) bool", matches)
	operator("@@@(tsquery, tsvector) bool", matchedBy)
	operator("@@(text, tsquery) bool", textMatches).stable().alias("ts_match_tq")
	operator("@@(text, text) bool", func(c *Call, args []types.Value) (types.Value, error) {
		q, err := c.toTSQuery(c.Env.SearchSettings().Config, textsearch.AllWords, args[1].Text())
		if err != nil {
			return types.Null, err
		}
		return textMatches(c, []types.Value{args[0], types.TextValue(string(q))})
	}).stable().alias("ts_match_tt")

	ranking("ts_rank", (*textsearch.Matcher).Rank)
	ranking("ts_rank_cd", (*textsearch.Matcher).RankCovers)
	for _, options := range []string{"", ", text"} {
		configured("ts_headline(text, tsquery"+options+") text", func(c *Call, config *textsearch.Config, args []types.Value) (types.Value, error) {
			headline, err := c.headlines(config, args[1:])
			if err != nil {
				return types.Null, err
			}
			text, err := headline(args[0].Text())
			return types.TextValue(text), err
		})
	}
}

// configured declares a function twice: with a configuration as its first argument, and
// with the session's. Only the first can be immutable.
func configured(signature string, eval func(*Call, *textsearch.Config, []types.Value) (types.Value, error)) {
	function(strings.Replace(signature, "(", "(regconfig, ", 1), func(c *Call, args []types.Value) (types.Value, error) {
		config, err := configOf(args[0])
		if err != nil {
			return types.Null, err
		}
		return eval(c, config, args[1:])
	})
	function(signature, func(c *Call, args []types.Value) (types.Value, error) {
		return eval(c, c.Env.SearchSettings().Config, args)
	}).stable()
}

func configOf(regconfig types.Value) (*textsearch.Config, error) {
	config, ok := textsearch.ConfigByOID(uint32(regconfig.Int()))
	if !ok {
		return nil, pgerr.New(pgerr.UndefinedObject, "text search configuration with OID %d does not exist", regconfig.Int())
	}
	return config, nil
}

// searchState is what a call keeps from row to row, since its query seldom changes.
type searchState struct {
	// call is the one at work. A detached call is a copy, which takes the state along.
	call    *Call
	builder textsearch.Builder

	config *textsearch.Config
	text   string
	parsed textsearch.Query

	prepared textsearch.Query
	matcher  *textsearch.Matcher

	weights types.Value
	worth   textsearch.Worth
}

func (c *Call) search() *searchState {
	s := scratch[searchState](c)
	s.call = c
	return s
}

func (s *searchState) spend(work int) error { return s.call.spend(work) }

// notify sends the client a notice, if there is a client.
func (c *Call) notify(notice *pgerr.Error) {
	if session, ok := c.Host.(interface{ Notify(*pgerr.Error) }); ok {
		session.Notify(notice)
	}
}

func vectorResult(v textsearch.Vector, err error) (types.Value, error) {
	return types.TextValue(string(v)), err
}

// newBuilder returns an empty builder, for so many bytes of text.
func (c *Call) newBuilder(bytes int) (*textsearch.Builder, error) {
	b := &c.search().builder
	b.Reset()
	if bytes < LargeArguments {
		return b, nil
	}
	return b, c.hold(min(8*bytes, textsearch.MaxBuilderBytes))
}

func (c *Call) addText(b *textsearch.Builder, config *textsearch.Config, text string) error {
	skipped, err := b.AddText(config, text, c.spend)
	if skipped > 0 {
		c.notify(pgerr.New(pgerr.ProgramLimitExceeded, "word is too long to be indexed").
			WithDetail("Words longer than %d characters are ignored.", textsearch.MaxLexeme+1))
	}
	return err
}

func (c *Call) toTSVector(config *textsearch.Config, text string) (textsearch.Vector, error) {
	b, err := c.newBuilder(len(text))
	if err != nil {
		return "", err
	}
	if err := c.addText(b, config, text); err != nil {
		return "", err
	}
	return b.Vector()
}

func (c *Call) toTSQuery(config *textsearch.Config, syntax textsearch.Syntax, text string) (textsearch.Query, error) {
	s := c.search()
	if s.config == config && s.text == text {
		return s.parsed, nil
	}
	q, err := textsearch.ParseQuery(config, syntax, text, c.spend)
	if err != nil {
		return "", err
	}
	if q.IsEmpty() {
		c.notify(pgerr.New(pgerr.SuccessfulCompletion, "text-search query contains only stop words or doesn't contain lexemes, ignored"))
	}
	s.config, s.text, s.parsed = config, strings.Clone(text), q
	return q, nil
}

// treeBytesPerByte is about the most memory that a query's tree takes for each stored byte.
const treeBytesPerByte = 32

func (c *Call) matcherOf(q textsearch.Query) (*textsearch.Matcher, error) {
	s := c.search()
	if s.prepared != q {
		if err := c.hold(treeBytesPerByte * len(q)); err != nil {
			return nil, err
		}
		s.prepared = textsearch.Query(strings.Clone(string(q)))
		s.matcher = textsearch.NewMatcher(s.prepared, s.spend)
	}
	return s.matcher, nil
}

func (c *Call) matches(v textsearch.Vector, q textsearch.Query) (types.Value, error) {
	m, err := c.matcherOf(q)
	if err != nil {
		return types.Null, err
	}
	matches, err := m.Matches(v)
	return types.BoolValue(matches), err
}

func textMatches(c *Call, args []types.Value) (types.Value, error) {
	v, err := c.toTSVector(c.Env.SearchSettings().Config, args[0].Text())
	if err != nil {
		return types.Null, err
	}
	return c.matches(v, args[1].TSQuery())
}

func ranking(name string, rank func(*textsearch.Matcher, textsearch.Vector, *textsearch.Worth, int) (float32, error)) {
	eval := func(c *Call, worth *textsearch.Worth, args []types.Value) (types.Value, error) {
		m, err := c.matcherOf(args[1].TSQuery())
		if err != nil {
			return types.Null, err
		}
		r, err := rank(m, args[0].TSVector(), worth, int(optional(args, 2, types.Null).Int()))
		return types.FloatValue(float64(r)), err
	}
	for _, normalization := range []string{"", ", int4"} {
		function(name+"(tsvector, tsquery"+normalization+") float4", func(c *Call, args []types.Value) (types.Value, error) {
			return eval(c, &textsearch.DefaultWorth, args)
		})
		function(name+"(float4[], tsvector, tsquery"+normalization+") float4", func(c *Call, args []types.Value) (types.Value, error) {
			s := c.search()
			if s.weights != args[0] {
				worth, err := worthOf(args[0].Array())
				if err != nil {
					return types.Null, err
				}
				s.weights, s.worth = types.TextValue(strings.Clone(args[0].Text())), worth
			}
			return eval(c, &s.worth, args[1:])
		})
	}
}

// worthOf reads the weights of D, C, B and A. A negative one stands for its default.
func worthOf(weights types.Array) (textsearch.Worth, error) {
	worth := textsearch.DefaultWorth
	switch {
	case len(weights.Dims) != 1 || len(weights.Elems) == 0:
		return worth, pgerr.New(pgerr.ArraySubscriptError, "array of weight must be one-dimensional")
	case len(weights.Elems) < len(worth):
		return worth, pgerr.New(pgerr.ArraySubscriptError, "array of weight is too short")
	}
	for i, weight := range weights.Elems {
		switch {
		case weight.IsNull():
			return worth, pgerr.New(pgerr.NullValueNotAllowed, "array of weight must not contain nulls")
		case i >= len(worth):
		case weight.Float() > 1:
			return worth, invalidParameter("weight out of range")
		case weight.Float() >= 0:
			worth[i] = float32(weight.Float())
		}
	}
	return worth, nil
}

// headlines returns what makes the headline of a text, for a query and perhaps options.
func (c *Call) headlines(config *textsearch.Config, args []types.Value) (func(text string) (string, error), error) {
	options, err := textsearch.ParseHeadlineOptions(optional(args, 1, types.Null).Text())
	if err != nil {
		return nil, err
	}
	m, err := c.matcherOf(args[0].TSQuery())
	return func(text string) (string, error) { return m.Headline(config, text, options, c.reserve) }, err
}

package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

func init() {
	comparisons(types.TSVector, types.TSVector, orderOf(types.TSVector))
	function("length(tsvector) int4", pure1(textsearch.Vector.Len))
	function("strip(tsvector) tsvector", pure1(textsearch.Vector.Strip))
	operator("||(tsvector, tsvector) tsvector", try2(textsearch.Vector.Concat)).alias("tsvector_concat")
	function("setweight(tsvector, char) tsvector", try2(func(v textsearch.Vector, letter types.Value) (textsearch.Vector, error) {
		w, err := weightOf(letter)
		return v.SetWeight(w, func(string) bool { return true }), err
	}))
	function("setweight(tsvector, char, text[]) tsvector",
		try3(func(v textsearch.Vector, letter types.Value, lexemes []types.Value) (textsearch.Vector, error) {
			w, err := weightOf(letter)
			return v.SetWeight(w, among(lexemes)), err
		}))
	function("ts_delete(tsvector, text) tsvector", pure2(func(v textsearch.Vector, lexeme types.Value) textsearch.Vector {
		return v.Delete(among([]types.Value{lexeme}))
	}))
	function("ts_delete(tsvector, text[]) tsvector", pure2(func(v textsearch.Vector, lexemes []types.Value) textsearch.Vector {
		return v.Delete(among(lexemes))
	}))
	function("ts_filter(tsvector, char[]) tsvector", try2(filterWeights))
	function("array_to_tsvector(text[]) tsvector", try1(arrayToTSVector))
	function("tsvector_to_array(tsvector) text[]", pure1(func(v textsearch.Vector) []types.Value {
		lexemes := make([]types.Value, v.Len())
		for i := range lexemes {
			lexemes[i] = types.TextValue(v.Lexeme(i))
		}
		return lexemes
	}))
	setFunction("unnest(tsvector tsvector) (lexeme text, positions int2[], weights text[])", unnestTSVector)
}

func weightOf(letter types.Value) (textsearch.Weight, error) {
	w, ok := textsearch.ParseWeight(byte(letter.Int()))
	if !ok {
		return 0, invalidParameter("unrecognized weight: \"%s\"", types.Char.AppendText(nil, nil, letter))
	}
	return w, nil
}

func among(lexemes []types.Value) func(string) bool {
	set := map[string]bool{}
	for _, lexeme := range lexemes {
		set[lexeme.Text()] = true
	}
	return func(lexeme string) bool { return set[lexeme] }
}

func filterWeights(v textsearch.Vector, letters []types.Value) (textsearch.Vector, error) {
	var weights textsearch.Weights
	for _, letter := range letters {
		if letter.IsNull() {
			return "", pgerr.New(pgerr.NullValueNotAllowed, "weight array may not contain nulls")
		}
		w, err := weightOf(letter)
		if err != nil {
			return "", err
		}
		weights = weights.With(w)
	}
	return v.Filter(weights), nil
}

func arrayToTSVector(lexemes []types.Value) (textsearch.Vector, error) {
	var b textsearch.Builder
	for _, lexeme := range lexemes {
		switch {
		case lexeme.IsNull():
			return "", pgerr.New(pgerr.NullValueNotAllowed, "lexeme array may not contain nulls")
		case lexeme.Text() == "":
			return "", pgerr.New(pgerr.ZeroLengthCharacterString, "lexeme array may not contain empty strings")
		}
		b.Add(lexeme.Text(), 0)
	}
	return b.Vector()
}

func unnestTSVector(_ *Call, args []types.Value) rowSet {
	v := args[0].TSVector()
	return func(yield func([]types.Value, error) bool) {
		for i := range v.Len() {
			row := []types.Value{types.TextValue(v.Lexeme(i)), types.Null, types.Null}
			if positions := v.Positions(i); positions.Len() > 0 {
				places, weights := make([]types.Value, positions.Len()), make([]types.Value, positions.Len())
				for j := range places {
					p := positions.At(j)
					places[j], weights[j] = types.IntValue(int64(p.Place())), types.BytesValue([]byte{p.Weight().Letter()})
				}
				row[1], row[2] = types.ArrayValue(places), types.ArrayValue(weights)
			}
			if !yield(row, nil) {
				return
			}
		}
	}
}

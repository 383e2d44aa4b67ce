package builtin

import (
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

// These show the steps from a text to its lexemes.

func init() {
	function("ts_lexize(regdictionary, text) text[]", try2(lexize))
	function("unaccent(text) text", pure1(textsearch.Unaccent)).stable().from("unaccent")
	function("unaccent(regdictionary, text) text", try2(unaccentBy)).stable().from("unaccent")
	for _, parser := range []string{"parser_name text", "parser_oid oid"} {
		setFunction("ts_token_type("+parser+") (tokid int4, alias text, description text)", columns(3, tokenTypes))
		setFunction("ts_parse("+parser+", txt text) (tokid int4, token text)", func(_ *Call, args []types.Value) rowSet {
			if err := checkParser(args[0]); err != nil {
				return failure(err)
			}
			return tokenRows(args[1].Text(), func(token textsearch.Token) []types.Value {
				return []types.Value{types.IntValue(int64(token.Kind)), types.TextValue(token.Text)}
			})
		})
	}
	const debugColumns = " (alias text, description text, token text, dictionaries regdictionary[], dictionary regdictionary, lexemes text[])"
	setFunction("ts_debug(config regconfig, document text)"+debugColumns, func(_ *Call, args []types.Value) rowSet {
		config, err := configOf(args[0])
		if err != nil {
			return failure(err)
		}
		return debugRows(config, args[1].Text())
	}).stable()
	setFunction("ts_debug(document text)"+debugColumns, func(c *Call, args []types.Value) rowSet {
		return debugRows(c.Env.SearchSettings().Config, args[0].Text())
	}).stable()
}

// lexize gives NULL for a token that the dictionary does not know.
func lexize(oid int64, token string) (types.Value, error) {
	if oid == textsearch.UnaccentOID {
		if plain := textsearch.Unaccent(token); plain != token {
			return types.ArrayValue([]types.Value{types.TextValue(plain)}), nil
		}
		return types.Null, nil
	}
	dictionary, ok := textsearch.DictionaryByOID(uint32(oid))
	if !ok {
		return types.Null, pgerr.New(pgerr.UndefinedObject, "text search dictionary with OID %d does not exist", oid)
	}
	return lexemesOf(dictionary, token), nil
}

func lexemesOf(dictionary *textsearch.Dictionary, token string) types.Value {
	if lexeme := dictionary.Lexeme(nil, token); len(lexeme) > 0 {
		return types.ArrayValue([]types.Value{types.BytesValue(lexeme)})
	}
	return types.ArrayValue(nil)
}

func unaccentBy(dictionary int64, text string) (string, error) {
	if dictionary != textsearch.UnaccentOID {
		return "", pgerr.Unsupported("unaccent with any dictionary but its own")
	}
	return textsearch.Unaccent(text), nil
}

func checkParser(parser types.Value) error {
	switch name, err := textsearch.ObjectName(parser.Text()); {
	case name == "default" || parser.Int() == textsearch.ParserOID:
		return nil
	case parser.Form() == types.FormWord:
		return pgerr.New(pgerr.UndefinedObject, "text search parser with OID %d does not exist", parser.Int())
	case err != nil:
		return err
	default:
		return pgerr.New(pgerr.UndefinedObject, "text search parser \"%s\" does not exist", name)
	}
}

func tokenTypes(_ *Call, args []types.Value) (values []types.Value, _ error) {
	for i, kind := range textsearch.Kinds[1:] {
		values = append(values, types.IntValue(int64(i+1)), types.TextValue(kind.Alias), types.TextValue(kind.Description))
	}
	return values, checkParser(args[0])
}

func tokenRows(text string, row func(textsearch.Token) []types.Value) rowSet {
	return func(yield func([]types.Value, error) bool) {
		for token := range textsearch.Tokens(text) {
			if !yield(row(token), nil) {
				return
			}
		}
	}
}

func debugRows(config *textsearch.Config, text string) rowSet {
	return tokenRows(text, func(token textsearch.Token) []types.Value {
		kind := textsearch.Kinds[token.Kind]
		row := []types.Value{
			types.TextValue(kind.Alias), types.TextValue(kind.Description), types.TextValue(token.Text),
			types.ArrayValue(nil), types.Null, types.Null,
		}
		if dictionary := config.Dictionary(token.Kind); dictionary != nil {
			oid := types.IntValue(int64(dictionary.OID))
			row[3], row[4], row[5] = types.ArrayValue([]types.Value{oid}), oid, lexemesOf(dictionary, token.Text)
		}
		return row
	})
}

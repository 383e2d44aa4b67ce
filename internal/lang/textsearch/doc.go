// Package textsearch is PostgreSQL's full-text search, apart from SQL.
//
// A text is cut into tokens, such as words, numbers and URLs. A [Config] gives
// each token to a [Dictionary], which drops it if it is a stop word and otherwise
// makes it a lexeme: "Rats" becomes "rat". A [Scanner] does both.
//
// A [Builder] gathers lexemes and their positions in a [Vector], which is a tsvector.
// [ParseQuery] makes a [Query], which is a tsquery. A [Matcher] tests and ranks
// vectors against one query, and cuts headlines. Whatever can take much longer than
// its input is long reports its work to a [Spend], and can be stopped there.
//
// Lexemes are stored in users' columns and indexes. So a change to the tokenizer,
// a stemmer or a list of stop words must raise catalog.Semantics.
package textsearch

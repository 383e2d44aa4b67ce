package textsearch

// MaxLexeme is the greatest length of a lexeme, in bytes.
const MaxLexeme = 2046

// Scanner reads the lexemes of a text, in the text's order and without its stop words.
// It takes time in proportion to the text, and allocates only to stem a word that it
// has not met lately. The zero Scanner is ready for Reset.
type Scanner struct {
	config   *Config
	tokens   tokenizer
	lexeme   []byte
	position int
	skipped  int
}

// Reset starts on a text.
func (s *Scanner) Reset(c *Config, text string) {
	*s = Scanner{config: c, tokens: tokenizer{text: source(text)}, lexeme: s.lexeme}
}

// Next moves to the next lexeme, and reports whether there is one.
func (s *Scanner) Next() bool {
	for s.tokens.more() {
		if s.read(s.tokens.token()) {
			return true
		}
	}
	return false
}

// read reports whether a token has a lexeme.
func (s *Scanner) read(token Token) bool {
	if len(token.Text) > MaxLexeme {
		s.skipped++
		return false
	}
	dictionary := s.config.Dictionary(token.Kind)
	if dictionary == nil {
		return false
	}
	s.position++
	s.lexeme = dictionary.Lexeme(s.lexeme, token.Text)
	if len(s.lexeme) > MaxLexeme { // a few letters are longer in lower case
		s.skipped++
		return false
	}
	return len(s.lexeme) > 0
}

// Lexeme returns the current lexeme, which the next call of Next overwrites.
func (s *Scanner) Lexeme() []byte { return s.lexeme }

// Position returns the current lexeme's place among the words, from 1. Stop words count.
func (s *Scanner) Position() int { return s.position }

// Skipped returns how many tokens have been left out for being too long.
func (s *Scanner) Skipped() int { return s.skipped }

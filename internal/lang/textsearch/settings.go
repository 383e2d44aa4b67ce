package textsearch

// Settings are a session's parameters for text search and for trigrams.
type Settings struct {
	// Config is default_text_search_config.
	Config *Config
	// These are the thresholds of the operators %, <% and <<%.
	Similarity, WordSimilarity, StrictWordSimilarity float64
}

// Defaults are the settings of a session that has set nothing.
var Defaults = Settings{Config: englishConfig, Similarity: 0.3, WordSimilarity: 0.6, StrictWordSimilarity: 0.5}

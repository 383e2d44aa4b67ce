package textsearch

import (
	"slices"
	"strings"

	"github.com/blevesearch/snowballstem"
	"github.com/blevesearch/snowballstem/arabic"
	"github.com/blevesearch/snowballstem/danish"
	"github.com/blevesearch/snowballstem/dutch"
	"github.com/blevesearch/snowballstem/english"
	"github.com/blevesearch/snowballstem/finnish"
	"github.com/blevesearch/snowballstem/french"
	"github.com/blevesearch/snowballstem/german"
	"github.com/blevesearch/snowballstem/hungarian"
	"github.com/blevesearch/snowballstem/irish"
	"github.com/blevesearch/snowballstem/italian"
	"github.com/blevesearch/snowballstem/norwegian"
	"github.com/blevesearch/snowballstem/portuguese"
	"github.com/blevesearch/snowballstem/romanian"
	"github.com/blevesearch/snowballstem/russian"
	"github.com/blevesearch/snowballstem/spanish"
	"github.com/blevesearch/snowballstem/swedish"
	"github.com/blevesearch/snowballstem/tamil"
	"github.com/blevesearch/snowballstem/turkish"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/sqlname"
)

// Config is a text search configuration: it says which dictionary reads each kind of token.
type Config struct {
	// OID is stored in regconfig values, so it never changes.
	OID  uint32
	Name string
	// Words reads the words of the configuration's language.
	Words *Dictionary
	// ascii reads the words that have only ASCII letters.
	ascii *Dictionary
}

var (
	simple        = &Dictionary{OID: 3765, Name: "simple"}
	englishConfig = language(13164, "english", english.Stem)
)

// Configs lists the configurations.
var Configs = []*Config{
	{OID: 3748, Name: "simple", Words: simple, ascii: simple},
	language(13152, "arabic", arabic.Stem),
	language(13160, "danish", danish.Stem),
	language(13162, "dutch", dutch.Stem),
	englishConfig,
	language(13166, "finnish", finnish.Stem),
	language(13168, "french", french.Stem),
	language(13170, "german", german.Stem),
	language(13176, "hungarian", hungarian.Stem),
	language(13180, "irish", irish.Stem),
	language(13182, "italian", italian.Stem),
	language(13188, "norwegian", norwegian.Stem),
	language(13190, "portuguese", portuguese.Stem),
	language(13192, "romanian", romanian.Stem),
	language(13194, "russian", stemRussian).withEnglish(),
	language(13198, "spanish", spanish.Stem),
	language(13200, "swedish", swedish.Stem),
	language(13202, "tamil", tamil.Stem),
	language(13204, "turkish", turkish.Stem),
}

// missingConfigs are those of PostgreSQL for which we have no stemmer.
var missingConfigs = strings.Fields("armenian basque catalan greek hindi indonesian lithuanian nepali serbian yiddish")

func language(oid uint32, name string, stem func(*snowballstem.Env) bool) *Config {
	d := &Dictionary{OID: oid - 1, Name: name + "_stem", Language: name, stem: stem}
	return &Config{OID: oid, Name: name, Words: d, ascii: d}
}

// stemRussian reads ё as е, as later releases of Snowball do, and so PostgreSQL.
func stemRussian(env *snowballstem.Env) bool {
	env.SetCurrent(strings.ReplaceAll(env.Current(), "ё", "е"))
	return russian.Stem(env)
}

func (c *Config) withEnglish() *Config {
	c.ascii = englishConfig.Words
	return c
}

// Dictionary returns the dictionary for a kind of token, or nil if such tokens are left out.
func (c *Config) Dictionary(kind Kind) *Dictionary {
	switch kind {
	case asciiWord, asciiPart, asciiCompound:
		return c.ascii
	case word, part, compound:
		return c.Words
	case blank, tag, protocol, entity:
		return nil
	}
	return simple
}

// ConfigNamed finds a configuration by its exact name, without a schema.
func ConfigNamed(name string) (*Config, bool) {
	for _, c := range Configs {
		if c.Name == name {
			return c, true
		}
	}
	return nil, false
}

// ConfigByOID finds the configuration that a regconfig stands for.
func ConfigByOID(oid uint32) (*Config, bool) {
	for _, c := range Configs {
		if c.OID == oid {
			return c, true
		}
	}
	return nil, false
}

// ParseConfig finds a configuration by a name as SQL writes it, such as pg_catalog."english".
func ParseConfig(text string) (*Config, error) {
	if c, ok := ConfigNamed(strings.TrimPrefix(text, "pg_catalog.")); ok {
		return c, nil // the usual spellings, which may be read for every row
	}
	name, err := ObjectName(text)
	if err != nil {
		return nil, err
	}
	if c, ok := ConfigNamed(name); ok {
		return c, nil
	}
	if slices.Contains(missingConfigs, name) {
		return nil, pgerr.Unsupported("the text search configuration \"%s\"", name)
	}
	return nil, pgerr.New(pgerr.UndefinedObject, "text search configuration \"%s\" does not exist", name)
}

// ObjectName folds or unquotes a name, and takes pg_catalog off it.
func ObjectName(text string) (string, error) {
	parts, err := sqlname.Parts(text)
	return strings.TrimPrefix(strings.Join(parts, "."), "pg_catalog."), err
}

// ParserOID is that of the one parser, which is named "default".
const ParserOID = 3722

// DictionaryByOID finds the dictionary of a configuration.
func DictionaryByOID(oid uint32) (*Dictionary, bool) {
	for _, c := range Configs {
		if c.Words.OID == oid {
			return c.Words, true
		}
	}
	return nil, false
}

// ParseDictionary returns the OID of a dictionary. That of unaccent may be in any schema.
func ParseDictionary(text string) (uint32, error) {
	name, err := ObjectName(text)
	if err != nil {
		return 0, err
	}
	if name == "unaccent" || strings.HasSuffix(name, ".unaccent") {
		return UnaccentOID, nil
	}
	for _, c := range Configs {
		if c.Words.Name == name {
			return c.Words.OID, nil
		}
	}
	return 0, pgerr.New(pgerr.UndefinedObject, "text search dictionary \"%s\" does not exist", name)
}

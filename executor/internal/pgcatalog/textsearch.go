package pgcatalog

import (
	"yisql/internal/lang/catalog"
	"yisql/internal/lang/textsearch"
	"yisql/internal/lang/types"
)

// The OIDs of the catalogs of text search, and of the templates of dictionaries.
const (
	pgTSDict     catalog.OID = 3600
	pgTSParser   catalog.OID = 3601
	pgTSConfig   catalog.OID = 3602
	pgTSTemplate catalog.OID = 3764

	simpleTemplate   catalog.OID = 3727
	snowballTemplate catalog.OID = 13150
	unaccentTemplate catalog.OID = 16031
)

// searchObject is a configuration, a dictionary, a template or the parser. All are built in.
type searchObject struct {
	class, oid               catalog.OID
	name, comment, extension string
	// template and options are a dictionary's.
	template catalog.OID
	options  string
}

var searchObjects = listSearchObjects()

func listSearchObjects() []searchObject {
	const simpleComment = "simple dictionary: just lower case and check for stopword"
	all := []searchObject{
		{class: pgTSParser, oid: textsearch.ParserOID, name: "default", comment: "default word parser"},
		{class: pgTSTemplate, oid: simpleTemplate, name: "simple", comment: simpleComment},
		{class: pgTSTemplate, oid: snowballTemplate, name: "snowball", comment: "snowball stemmer"},
		{class: pgTSTemplate, oid: unaccentTemplate, name: "unaccent", extension: "unaccent"},
		{class: pgTSDict, oid: textsearch.UnaccentOID, name: "unaccent", extension: "unaccent", template: unaccentTemplate, options: "rules = 'unaccent'"},
	}
	for _, c := range textsearch.Configs {
		config := searchObject{class: pgTSConfig, oid: catalog.OID(c.OID), name: c.Name, comment: "simple configuration"}
		dictionary := searchObject{class: pgTSDict, oid: catalog.OID(c.Words.OID), name: c.Words.Name, comment: simpleComment, template: simpleTemplate}
		if language := c.Words.Language; language != "" {
			config.comment = "configuration for " + language + " language"
			dictionary.comment = "snowball stemmer for " + language + " language"
			dictionary.template, dictionary.options = snowballTemplate, "language = '"+language+"'"
			if c.Words.StopWords() != "" {
				dictionary.options += ", stopwords = '" + language + "'"
			}
		}
		all = append(all, config, dictionary)
	}
	return all
}

func init() {
	defineSearchTable(pgTSConfig, "config", "cfg", "cfgowner oid = 10, cfgparser oid = 3722")
	defineSearchTable(pgTSDict, "dict", "dict", "dictowner oid = 10, dicttemplate oid, dictinitoption text")
	defineSearchTable(pgTSParser, "parser", "prs", "prsstart regproc, prstoken regproc, prsend regproc, prsheadline regproc, prslextype regproc")
	defineSearchTable(pgTSTemplate, "template", "tmpl", "tmplinit regproc, tmpllexize regproc")
	defineTable(3603, "pg_ts_config_map", "mapcfg oid, maptokentype int4, mapseqno int4 = 1, mapdict oid", func(_ *session, add func(row)) {
		for _, c := range textsearch.Configs {
			for kind := 1; kind < len(textsearch.Kinds); kind++ {
				if dictionary := c.Dictionary(textsearch.Kind(kind)); dictionary != nil {
					add(row{"mapcfg": c.OID, "maptokentype": kind, "mapdict": dictionary.OID})
				}
			}
		}
	})
}

// defineSearchTable declares pg_ts_KIND and pg_ts_KIND_is_visible.
func defineSearchTable(class catalog.OID, kind, prefix, columns string) {
	columns = "oid oid, " + prefix + "name name, " + prefix + "namespace oid, " + columns
	defineTable(class, "pg_ts_"+kind, columns, func(s *session, add func(row)) {
		for _, o := range searchObjects {
			if o.class != class || s.home(o.extension) == 0 {
				continue
			}
			r := row{"oid": o.oid, prefix + "name": o.name, prefix + "namespace": s.home(o.extension)}
			if class == pgTSDict {
				r["dicttemplate"], r["dictinitoption"] = o.template, orNull(o.options)
			}
			add(r)
		}
	})
	visibility("ts_"+kind, func(s *session, oid catalog.OID) (visible, exists bool) {
		for _, o := range searchObjects {
			if o.class == class && o.oid == oid && s.home(o.extension) != 0 {
				return s.onPath(s.home(o.extension)), true
			}
		}
		return false, false
	})
}

func describeSearchObject(noun string) func(*session, address) string {
	return func(s *session, a address) string {
		for _, o := range searchObjects {
			if home := s.home(o.extension); o.class == a.class && o.oid == a.oid && home != 0 {
				return "text search " + noun + " " + s.prefix(home) + types.QuoteIdent(o.name)
			}
		}
		return ""
	}
}

func searchKind(kind *types.Type) regKind {
	return regKind{
		func(_ *session, oid catalog.OID) (string, bool) { return types.SearchNames{}.NameOf(kind, oid) },
		func(_ *session, text string) (catalog.OID, error) { return types.SearchNames{}.OIDOf(kind, text) },
	}
}

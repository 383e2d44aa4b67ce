package catalog

// Available is an extension that CREATE EXTENSION knows.
type Available struct {
	Name, Version, Comment string
}

// VectorExtension is the name of the extension that has the vector types.
const VectorExtension = "vector"

// PLpgSQLExtension is installed in every database.
var PLpgSQLExtension = Available{PLpgSQL, "1.0", "PL/pgSQL procedural language"}

// AvailableExtensions lists the extensions, all of which are built in.
var AvailableExtensions = []Available{
	{"citext", "1.6", "data type for case-insensitive character strings"},
	{"hstore", "1.8", "placeholder for clients that create it: the hstore type is not provided"},
	{"pg_textsearch", "1.0.0", "full-text search with BM25 ranking"},
	{"pg_trgm", "1.6", "text similarity measurement and index searching based on trigrams"},
	{"pgcrypto", "1.3", "cryptographic functions"},
	PLpgSQLExtension,
	{"unaccent", "1.1", "text search dictionary that removes accents"},
	{"uuid-ossp", "1.1", "generate universally unique identifiers (UUIDs)"},
	{VectorExtension, "0.8.0", "vector data type and ivfflat and hnsw access methods"},
}

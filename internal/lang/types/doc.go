// Package types defines SQL's values and the types that give them meaning.
//
// A [Value] is NULL, one word or an immutable run of bytes, and does not know
// its type. Storage therefore needs no catalog to keep one, and a row is a
// plain slice. The plan knows each expression's [Type], a singleton that
// reads and writes PostgreSQL's text and binary formats, applies modifiers
// such as varchar(10), and orders values.
//
// Ordering comes in two forms that always agree. [Type.Compare] sorts values.
// [Type.AppendKey] maps them to bytes that sort the same way, that are equal
// exactly when SQL's = holds (1.0 and 1.00, 0 and -0), and of which none is a
// prefix of another, so that keys can be joined, inverted and hashed. Text is
// ordered by its bytes, as under the C collation.
//
// An enum, a domain and a table's row type are no singletons: package catalog
// makes them anew for each of its versions.
//
// The bytes of a value and of its key are what is stored on disk, and must
// never change. Each type's file describes its layout.
package types

// Package ddl runs the statements that change the catalog.
//
// A statement arrives as a plan.Definition, which holds names as they were
// written. Running it resolves those names, takes PostgreSQL's locks, decides
// whether the change is allowed, and puts the changed objects in the session's
// transaction, which makes all of it atomic. The package registers its handler
// with package run as the program starts.
//
// Three rules keep concurrent definitions apart. A name is resolved again after
// its object has been locked, since a wait may have changed what it means. An
// object is replaced only under a lock that conflicts with itself, so no change
// is lost. And a definition holds a weak lock on all that it depends on, so
// that nothing can be dropped or renamed under a dependent that others cannot
// see yet.
//
// Expressions and views are stored as SQL text with every name qualified, and
// with the list of what they use. The lists give DROP its dependencies, and tell
// a rename which texts to write anew.
package ddl

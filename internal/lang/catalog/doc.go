// Package catalog describes what exists: roles, databases, and the schemas,
// extensions, relations, functions and types inside them.
//
// A Catalog is an immutable value that covers every database. A change makes a
// new one that shares the unchanged objects, so a reader needs no lock, a
// transaction sees its own changes by holding its own version, a savepoint is a
// saved pointer, and a plan stays valid for as long as the pointer that it was
// made from is the current one.
//
// The package neither stores nor validates. The executor keeps each object as a
// row, in the form that Encode gives it, which is what makes definitions
// transactional; package ddl decides which changes are allowed.
package catalog

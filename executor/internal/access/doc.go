// Package access answers one question: may this role do that?
//
// Queries, definitions, functions and the has_*_privilege family all ask here, so
// what a role is told that it may do is what it may do. An answer follows from the
// catalog alone. The package takes no locks and keeps nothing.
package access

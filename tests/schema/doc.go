// Package schema tests what the SQL scripts cannot: roles and databases, which
// are shared by a whole server, the wording of notices, and definitions across
// a restart.
package schema

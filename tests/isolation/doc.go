// Package isolation checks how concurrent transactions meet, against PostgreSQL.
//
// Each file of testdata interleaves the statements of several sessions, in an
// empty database. A line begins with the name of its session, and what
// PostgreSQL answered follows it:
//
//	a: UPDATE t SET v = 11 WHERE id = 1
//	--> UPDATE 1
//	b& UPDATE t SET v = v + 1 WHERE id = 1 RETURNING v
//	--> waits
//	a: COMMIT
//	--> COMMIT
//	b: ...
//	--> (12)
//
// After a colon the statement runs to its end. After an ampersand it runs until
// it ends or pg_locks shows it waiting, and "..." later collects its answer. An
// answer is the rows, or else the command tag, or the SQLSTATE; of several
// statements on one line, the last one's.
//
// Nobody writes the answers. To record them from a PostgreSQL 15 with pgvector,
// on which the test makes and drops a database:
//
//	go test ./tests/isolation -run TestScripts -record postgres://postgres@localhost/postgres
//
// With the build tag "clients" the scripts are also run on a fresh PostgreSQL.
package isolation

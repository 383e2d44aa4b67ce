// Package sqlscript checks yisql's answers against PostgreSQL's.
//
// Each file of testdata is a SQL script, run in a database of its own, once
// by the simple protocol and once by the extended one. A statement ends with
// the line that ends in a semicolon. What PostgreSQL answered follows it:
//
//	SELECT 1 AS n, NULL::text;
//	--> n int4 | text text
//	--> 1 | \N
//	DELETE FROM nowhere;
//	--> ERROR 42P01
//
// The command tag comes last, unless it is SELECT and the number of rows. Rows
// are sorted if the statement has FROM or RETURNING and no ORDER BY. Lines that
// begin with "--<" are the data of COPY FROM STDIN.
//
// Nobody writes the answers. To record them from a PostgreSQL 15 with pgvector
// 0.8, on which the test makes and drops its databases:
//
//	go test ./tests/sqlscript -run TestScripts/joins -record postgres://postgres@localhost/postgres
//
// Where yisql differs on purpose, its own answer is written with "--!" in place
// of "-->", and recording skips the statement.
//
// The folder testdata/matrix has each role try each action, and is recorded in the
// same way, with -run TestPrivilegeMatrix.
//
// A seeded generator puts nearest-neighbour queries to yisql with and without its
// indexes. With the build tag "clients", others put random expressions, index
// lookups and queries to both servers. The flags -seed and -rounds widen these searches.
package sqlscript

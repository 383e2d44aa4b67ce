// Package scram is the server's side of SCRAM-SHA-256 (RFC 5802 and 7677), as
// PostgreSQL speaks it.
//
// The server keeps only a verifier, from which neither the password nor a
// login can be had. An Exchange checks one login against it in two steps. An
// Exchange for a role that does not exist looks the same from outside, salt
// included, and fails at the end as a wrong password does.
package scram

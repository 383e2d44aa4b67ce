// Package methods is the table of index methods. Code that deals with an index asks
// it for the method, and never tests the index's kind.
package methods

package plpgsql

import (
	"strings"

	"yisql/internal/base/pgerr"
)

func init() {
	statementParsers["commit"] = (*parser).ending
	statementParsers["rollback"] = (*parser).ending
}

// ending is COMMIT or ROLLBACK, which also begins the next transaction.
type ending struct {
	verb  string
	chain bool
}

func (p *parser) ending() action {
	e := &ending{verb: p.take().text}
	if p.accept("and") {
		e.chain = !p.accept("no")
		p.expect("chain")
	}
	return e
}

func (e *ending) name() string { return strings.ToUpper(e.verb) }

func (f *frame) mayCommit() bool { return f.commits && f.guarded == 0 }

func (e *ending) run(f *frame) (*jump, error) {
	if !f.commits {
		return nil, pgerr.New(pgerr.InvalidTransactionTermination, "invalid transaction termination")
	}
	if !f.mayCommit() {
		return nil, pgerr.New(pgerr.InvalidTransactionTermination, "cannot %s while a subtransaction is active", e.verb)
	}
	// The loops that it is in go on, with the rows that their queries would have given.
	for _, loop := range f.loops {
		if err := loop.hold(f); err != nil {
			return nil, err
		}
	}
	return nil, f.runner.Connection.Restart(e.verb == "commit", e.chain)
}

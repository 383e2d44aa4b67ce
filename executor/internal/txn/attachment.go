package txn

import (
	"slices"

	"yisql/internal/lang/catalog"
)

// Attachment is what the events of one statement share, such as the rows that its
// triggers are yet to see. The queue closes it when the statement ends or is undone.
type Attachment interface {
	// Concerns reports whether it holds work for a table.
	Concerns(table catalog.OID) bool
	Close()
}

type attached struct {
	Attachment
	statement uint64
}

// Attach gives the innermost statement its attachment.
func (q *Queue) Attach(a Attachment) { q.attached = append(q.attached, attached{a, q.statement}) }

// Attached returns the attachment of the innermost statement, or nil.
func (q *Queue) Attached() Attachment {
	if last := len(q.attached) - 1; last >= 0 && q.attached[last].statement == q.statement {
		return q.attached[last].Attachment
	}
	return nil
}

// detach closes the attachments of a statement and of all that began after it.
func (q *Queue) detach(first uint64) {
	for len(q.attached) > 0 && q.attached[len(q.attached)-1].statement >= first {
		last := len(q.attached) - 1
		q.attached[last].Close()
		q.attached = slices.Delete(q.attached, last, last+1)
	}
}

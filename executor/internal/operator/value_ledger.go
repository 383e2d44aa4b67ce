package operator

// valueLedger is charged for the values that a program's expressions make.
type valueLedger struct{ ledger }

func (l *valueLedger) Hold(bytes int64) error { return l.hold(bytes) }

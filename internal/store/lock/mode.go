package lock

// Kind is a family of keys.
type Kind uint8

// The kinds of key.
const (
	Object Kind = iota + 1
	Name
	Advisory
)

// Key names something to lock. What A and B mean is up to the caller.
type Key struct {
	Kind Kind
	A, B uint64
}

// Mode is the strength of a lock.
type Mode int

// The modes, numbered as in PostgreSQL.
const (
	AccessShare Mode = iota + 1
	RowShare
	RowExclusive
	ShareUpdateExclusive
	Share
	ShareRowExclusive
	Exclusive
	AccessExclusive
)

// modeSet has bit m-1 set for each mode m.
type modeSet uint8

func (m Mode) set() modeSet { return 1 << (m - 1) }

var conflicts = [...]modeSet{
	AccessShare:          0b1000_0000,
	RowShare:             0b1100_0000,
	RowExclusive:         0b1111_0000,
	ShareUpdateExclusive: 0b1111_1000,
	Share:                0b1110_1100,
	ShareRowExclusive:    0b1111_1100,
	Exclusive:            0b1111_1110,
	AccessExclusive:      0b1111_1111,
}

var modeNames = [...]string{
	AccessShare: "AccessShareLock", RowShare: "RowShareLock", RowExclusive: "RowExclusiveLock",
	ShareUpdateExclusive: "ShareUpdateExclusiveLock", Share: "ShareLock", ShareRowExclusive: "ShareRowExclusiveLock",
	Exclusive: "ExclusiveLock", AccessExclusive: "AccessExclusiveLock",
}

// String returns the name that pg_locks shows.
func (m Mode) String() string { return modeNames[m] }

package rowstore

import (
	"encoding/binary"
	"slices"
)

// Space names the storage of a table, a b-tree or a sequence, or a graph. None
// is ever reused.
type Space uint64

// Catalog is a table that always exists.
const Catalog Space = 1

// RowID names a row within its space. It has 48 bits, starts from 1, survives
// updates and is never reused.
type RowID uint64

// TxnID names a transaction that has written. Later ones are greater.
type TxnID uint64

// The ids of transactions, spaces and vectors are an epoch, then a counter of this size.
const counterBits = 40

// The first byte of a key, and what follows. Numbers are big-endian.
const (
	statePrefix    byte = iota + 1 // a letter
	openPrefix                     // transaction
	purgePrefix                    // commit number
	undoPrefix                     // transaction, step
	logPrefix                      // the position after the last of the events in the value
	countPrefix                    // space
	sequencePrefix                 // space
	dataPrefix                     // space, then one of the parts below
)

const (
	headPart   byte = iota + 1 // row
	vectorPart                 // column, row, vector id
	entryPart                  // key, row
)

const (
	rowBytes  = 6
	partBytes = 10 // a data key up to and including its part
)

var (
	epochKey    = []byte{statePrefix, 'e'}
	logStartKey = []byte{statePrefix, 'l'}
	positionKey = []byte{statePrefix, 'j'}
	progressKey = []byte{statePrefix, 'p'}
)

func numberKey[N ~uint64](dst []byte, prefix byte, n N) []byte {
	return binary.BigEndian.AppendUint64(append(dst, prefix), uint64(n))
}

// keyNumber returns the number with which key ends.
func keyNumber(key []byte) uint64 { return binary.BigEndian.Uint64(key[len(key)-8:]) }

func undoKey(dst []byte, txn TxnID, step uint64) []byte {
	return binary.BigEndian.AppendUint64(numberKey(dst, undoPrefix, txn), step)
}

func partKey(dst []byte, space Space, part byte) []byte {
	return append(numberKey(dst, dataPrefix, space), part)
}

func appendRow(dst []byte, row RowID) []byte {
	return binary.BigEndian.AppendUint32(binary.BigEndian.AppendUint16(dst, uint16(row>>32)), uint32(row))
}

// keyRow returns the row with which a head's or an entry's key ends.
func keyRow(key []byte) RowID { return RowID(keyNumber(key) & (1<<(8*rowBytes) - 1)) }

func headKey(dst []byte, space Space, row RowID) []byte {
	return appendRow(partKey(dst, space, headPart), row)
}

func columnKey(dst []byte, space Space, column int) []byte {
	return binary.BigEndian.AppendUint16(partKey(dst, space, vectorPart), uint16(column))
}

func vectorKey(dst []byte, space Space, row RowID, v vectorRef) []byte {
	return binary.BigEndian.AppendUint64(appendRow(columnKey(dst, space, v.column), row), v.id)
}

func entryPrefix(dst []byte, index Space, key []byte) []byte {
	return append(partKey(dst, index, entryPart), key...)
}

// PrefixEnd returns the least key that is past all those with the prefix, or
// nil if there is none.
func PrefixEnd(prefix []byte) []byte {
	for i, b := range slices.Backward(prefix) {
		if b != 0xff {
			end := slices.Clone(prefix[:i+1])
			end[i]++
			return end
		}
	}
	return nil
}

package rowstore

import "encoding/binary"

// maxEntryBytes is the most that Raft advises for an entry. One record can be far
// larger, so an entry above this travels as pieces of entryBytes.
const maxEntryBytes = 512 << 10

// Pieces are stored until the last has come, since the log may be trimmed, or a
// copy of the rows be sent, between any two. Their keys end in their offsets.
var (
	piecesStart = []byte{statePrefix, 'q'}
	piecesEnd   = []byte{statePrefix, 'q' + 1}
)

func pieceKey(offset uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{statePrefix, 'q'}, offset)
}

// cutEntries replaces each entry that is too large by its pieces.
func cutEntries(entries [][]byte) [][]byte {
	cut := make([][]byte, 0, len(entries))
	for _, entry := range entries {
		if len(entry) <= maxEntryBytes {
			cut = append(cut, entry)
			continue
		}
		d := decoder{rest: borrow(entry)}
		_, epoch, first := d.uint(), d.uint(), d.uint()
		for offset := 0; offset < len(entry); offset += entryBytes {
			data := entry[offset:min(offset+entryBytes, len(entry))]
			piece := make([]byte, 0, len(data)+5*binary.MaxVarintLen64)
			piece = putUints(piece, pieceEntry, epoch, first, uint64(offset), uint64(len(entry)))
			cut = append(cut, append(piece, data...))
		}
	}
	return cut
}

// applyPiece stores a piece, or with the last applies the entry that they make up.
func (s *Store) applyPiece(index uint64, d *decoder) error {
	epoch, first, offset, size := d.uint(), d.uint(), d.uint(), d.uint()
	if d.bad || offset > size || uint64(len(d.rest)) > size-offset {
		return damaged("entry %d of the group's log cannot be decoded", index)
	}
	valid, err := s.isNext(index, epoch, first)
	if err != nil {
		return err
	}
	if !valid || offset+uint64(len(d.rest)) < size {
		return s.finishEntry(index, func(b *batch) {
			if valid {
				b.set(pieceKey(offset), bytesOf(d.rest))
			}
		})
	}

	whole, err := s.storedPieces(offset, size)
	if err != nil {
		return err
	}
	if uint64(len(whole)) != offset { // the leader was deposed, and some never reached the log
		return s.finishEntry(index, (*batch).dropPieces)
	}
	whole = append(whole, d.rest...)
	records := decoder{rest: borrow(whole)}
	if records.uint() != recordsEntry {
		return damaged("the pieces up to entry %d of the group's log cannot be decoded", index)
	}
	return s.applyRecords(index, &records, len(whole))
}

// storedPieces joins those before end, with room for size bytes, or returns nil if one is missing.
func (s *Store) storedPieces(end, size uint64) ([]byte, error) {
	var whole []byte
	for uint64(len(whole)) < end {
		piece, found, err := get(s.db, pieceKey(uint64(len(whole))))
		if err != nil || !found || piece == "" {
			return nil, err
		}
		if whole == nil {
			whole = make([]byte, 0, size)
		}
		whole = append(whole, piece...)
	}
	return whole, nil
}

func (b *batch) dropPieces() { b.deleteRange(piecesStart, piecesEnd) }

// dropAbandonedPieces removes what a leader left half sent.
func (b *batch) dropAbandonedPieces() error {
	last, err := b.store.lastNumber(piecesStart...)
	if err != nil {
		return err
	}
	_, found, err := get(b.reader, pieceKey(last))
	if found {
		b.dropPieces()
	}
	return err
}

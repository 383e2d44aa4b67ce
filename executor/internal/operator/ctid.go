package operator

import (
	"yisql/internal/lang/types"
	"yisql/internal/store/rowstore"
)

// rowsPerBlock keeps the offset of a ctid above 0, and within a signed 16-bit
// number. So it is in PostgreSQL, and clients that divide a table by ctids or
// pack them into numbers, as DuckDB does, would otherwise take the wrong rows.
const rowsPerBlock = 1 << 14

func ctidOf(id rowstore.RowID) types.Value {
	return types.TidValue(uint32((id-1)/rowsPerBlock), uint16((id-1)%rowsPerBlock+1))
}

// rowAt returns 0, which is the id of no row, for a ctid that none can have.
func rowAt(ctid types.Value) rowstore.RowID {
	if _, offset := ctid.Tid(); offset == 0 || offset > rowsPerBlock {
		return 0
	}
	return rowUpTo(ctid)
}

// rowUpTo returns the last id whose ctid is no greater than the given one.
func rowUpTo(ctid types.Value) rowstore.RowID {
	block, offset := ctid.Tid()
	return rowstore.RowID(block)*rowsPerBlock + rowstore.RowID(min(offset, rowsPerBlock))
}

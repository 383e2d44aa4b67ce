package bench

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"strconv"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgproto3"
)

// A client is one connection. Statements that are timed go straight to the
// protocol layer, which spares them pgconn's timers and result readers. They
// take no context: the server closes its clients' sockets to stop them.
type client struct {
	conn     *pgconn.PgConn
	prepared map[string]string // SQL to statement name

	// The outcome of the last statement.
	ids      []int
	affected int64

	scratch []float32
	buffer  []byte
}

var binaryFormat = []int16{1}

// execute runs a prepared statement, with binary parameters and results.
func (c *client) execute(sql string, parameters ...[]byte) error {
	name, ok := c.prepared[sql]
	if !ok {
		name = "s" + strconv.Itoa(len(c.prepared))
		if _, err := c.conn.Prepare(context.Background(), name, sql, nil); err != nil {
			return err
		}
		c.prepared[sql] = name
	}
	wire := c.conn.Frontend()
	wire.SendBind(&pgproto3.Bind{PreparedStatement: name, ParameterFormatCodes: binaryFormat, Parameters: parameters, ResultFormatCodes: binaryFormat})
	wire.SendExecute(&pgproto3.Execute{})
	wire.SendSync(&pgproto3.Sync{})
	return c.receive(true)
}

// executeUnnamed sends a statement with one text parameter as node-postgres does.
func (c *client) executeUnnamed(sql string, parameter []byte) error {
	wire := c.conn.Frontend()
	wire.SendParse(&pgproto3.Parse{Query: sql})
	wire.SendBind(&pgproto3.Bind{Parameters: [][]byte{parameter}})
	wire.SendDescribe(&pgproto3.Describe{ObjectType: 'P'})
	wire.SendExecute(&pgproto3.Execute{})
	wire.SendSync(&pgproto3.Sync{})
	return c.receive(false)
}

// query sends SQL by the simple protocol, as psycopg2 does.
func (c *client) query(sql string) error {
	c.conn.Frontend().SendQuery(&pgproto3.Query{String: sql})
	return c.receive(false)
}

func (c *client) receive(keepIDs bool) error {
	wire := c.conn.Frontend()
	if err := wire.Flush(); err != nil {
		return err
	}
	c.ids = c.ids[:0]
	var failure error
	for {
		message, err := wire.Receive()
		if err != nil {
			return errors.Join(failure, err)
		}
		switch m := message.(type) {
		case *pgproto3.DataRow:
			if keepIDs && len(m.Values) == 1 && len(m.Values[0]) == 8 {
				c.ids = append(c.ids, int(binary.BigEndian.Uint64(m.Values[0])))
			}
		case *pgproto3.CommandComplete:
			c.affected = pgconn.NewCommandTag(string(m.CommandTag)).RowsAffected()
		case *pgproto3.ErrorResponse:
			failure = pgconn.ErrorResponseToPgError(m)
		case *pgproto3.ReadyForQuery:
			return failure
		}
	}
}

// write is execute for a statement that must change a given number of rows.
func (c *client) write(rows int, sql string, parameters ...[]byte) error {
	if err := c.execute(sql, parameters...); err != nil {
		return err
	}
	if c.affected != int64(rows) {
		return fmt.Errorf("%s changed %d rows, not %d", sql, c.affected, rows)
	}
	return nil
}

func appendVector(b []byte, vector []float32) []byte {
	b = binary.BigEndian.AppendUint32(b, uint32(len(vector))<<16)
	for _, value := range vector {
		b = binary.BigEndian.AppendUint32(b, math.Float32bits(value))
	}
	return b
}

func vectorText(vector []float32) []byte {
	b := []byte{'['}
	for _, value := range vector {
		b = append(strconv.AppendFloat(b, float64(value), 'g', -1, 32), ',')
	}
	b[len(b)-1] = ']'
	return b
}

func appendIDArray(b []byte, ids []int) []byte {
	const rank, hasNulls, bigintOID, lowerBound = 1, 0, 20, 1
	for _, word := range []uint32{rank, hasNulls, bigintOID, uint32(len(ids)), lowerBound} {
		b = binary.BigEndian.AppendUint32(b, word)
	}
	for _, id := range ids {
		b = binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint32(b, 8), uint64(id))
	}
	return b
}

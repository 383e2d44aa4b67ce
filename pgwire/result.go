package pgwire

import (
	"encoding/binary"
	"slices"

	"github.com/jackc/pgproto3/v2"

	"yisql/executor"
	"yisql/internal/base/pgerr"
	"yisql/internal/base/tasklet"
	"yisql/internal/lang/types"
)

// Describe begins a result of the simple protocol.
func (c *conn) Describe(columns []executor.Column) error {
	c.columns, c.formats = columns, nil
	return c.sendDescription()
}

func (c *conn) describeRows() error {
	if c.columns == nil {
		c.out.send(&pgproto3.NoData{})
		return nil
	}
	return c.sendDescription()
}

func (c *conn) sendDescription() (err error) {
	encoding := c.encoding()
	fields := slices.Grow(c.description.Fields[:0], len(c.columns))[:len(c.columns)]
	for i, column := range c.columns {
		fields[i] = pgproto3.FieldDescription{
			Name:                 append(fields[i].Name[:0], column.Name...),
			TableOID:             uint32(column.Table),
			TableAttributeNumber: uint16(column.Number),
			DataTypeOID:          uint32(column.Type.OID),
			DataTypeSize:         column.Type.Len,
			TypeModifier:         column.Mod,
			Format:               formatOf(c.formats, i),
		}
		if encoding != nil {
			if fields[i].Name, err = encodeData(encoding, types.Name, textFormat, fields[i].Name, 0); err != nil {
				return err
			}
		}
	}
	c.description.Fields = fields
	c.out.send(&c.description)
	return c.out.err
}

// Row sends a DataRow, whose values are encoded straight into the buffer.
func (c *conn) Row(values []types.Value) error {
	if err := c.makeRoom(); err != nil {
		return err
	}
	env, encoding := c.session.Env(), c.session.Encoding()
	buffer := binary.BigEndian.AppendUint16(c.out.open('D'), uint16(len(c.columns)))
	for i := range c.columns {
		buffer = append(buffer, 0xff, 0xff, 0xff, 0xff) // NULL
		if values[i].IsNull() {
			continue
		}
		start, kind, format := len(buffer), c.columns[i].Type, formatOf(c.formats, i)
		if format == binaryFormat {
			buffer = kind.AppendBinary(buffer, values[i])
		} else {
			buffer = kind.AppendText(env, buffer, values[i])
		}
		if encoding != nil {
			var err error
			if buffer, err = encodeData(encoding, kind, format, buffer, start); err != nil {
				return err
			}
		}
		binary.BigEndian.PutUint32(buffer[start-4:], uint32(len(buffer)-start))
	}
	return c.out.seal(buffer)
}

// makeRoom flushes a full buffer.
func (c *conn) makeRoom() error {
	if c.out.full() {
		c.flushSuspended()
	}
	return c.out.err
}

// flushSuspended flushes during a statement, whose worker is free meanwhile.
func (c *conn) flushSuspended() {
	tasklet.Suspend(c.session.Context(), func() { _ = c.out.flush() })
}

// Complete ends a result. It never flushes: a tag must not reach the client
// ahead of the commit that follows it.
func (c *conn) Complete(tag string) error {
	c.out.keep((&pgproto3.CommandComplete{CommandTag: []byte(tag)}).Encode(c.out.buffer))
	return c.out.err
}

// Notice sends a warning or a remark. A function may raise them without end, or to
// tell of its progress, so it goes at once unless it would take other messages along.
func (c *conn) Notice(severity string, notice *pgerr.Error) {
	alone := len(c.out.buffer) == 0
	c.out.send((*pgproto3.NoticeResponse)(c.errorResponse(severity, notice)))
	if c.session != nil && (alone || c.out.full()) {
		c.flushSuspended()
	}
}

// ParameterStatus reports the value of a setting that clients keep track of.
func (c *conn) ParameterStatus(name, value string) {
	c.out.send(&pgproto3.ParameterStatus{Name: name, Value: c.approximate(value)})
}

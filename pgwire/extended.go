package pgwire

import (
	"fmt"
	"slices"

	"github.com/jackc/pgproto3/v2"

	"yisql/executor"
	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

const (
	textFormat   = 0
	binaryFormat = 1
)

// formatOf picks from a list that has no code, one for all, or one for each.
func formatOf(formats []int16, i int) int16 {
	switch len(formats) {
	case 0:
		return textFormat
	case 1:
		return formats[0]
	}
	return formats[i]
}

func checkFormats(formats []int16) error {
	for _, format := range formats {
		if format != textFormat && format != binaryFormat {
			return pgerr.New(pgerr.InvalidParameterValue, "unsupported format code: %d", format)
		}
	}
	return nil
}

func (c *conn) parse(m *message) error {
	name, text := m.string(), m.string()
	var params []types.OID
	for n := m.uint16(); n > 0 && m.err == nil; n-- {
		params = append(params, types.OID(m.int32()))
	}
	if err := m.end(); err != nil {
		return err
	}
	if err := c.session.Prepare(name, text, params); err != nil {
		return err
	}
	c.out.send(&pgproto3.ParseComplete{})
	return nil
}

func (c *conn) bind(m *message) error {
	name := m.string()
	c.statement = m.stringLike(c.statement)
	if m.err != nil {
		return m.err
	}
	kinds, columns, err := c.session.Statement(c.statement)
	if err != nil {
		return err
	}
	defer func() { clear(c.params) }() // an idle connection keeps no values alive
	if err := c.decodeParams(m, name, kinds); err != nil {
		return err
	}
	formats, err := c.decodeResultFormats(m, len(columns))
	if err != nil {
		return err
	}
	portal, err := c.session.Bind(name, c.statement, c.params)
	if err != nil {
		return err
	}
	portal.Formats = formats
	c.out.send(&pgproto3.BindComplete{})
	return nil
}

// decodeParams sets c.params.
func (c *conn) decodeParams(m *message, portal string, kinds []*types.Type) error {
	c.params, c.codes = c.params[:0], m.formats(c.codes[:0])
	switch n := m.uint16(); {
	case m.err != nil:
		return m.err
	case len(c.codes) > 1 && len(c.codes) != n:
		return errProtocol("bind message has %d parameter formats but %d parameters", len(c.codes), n)
	case n != len(kinds):
		return errProtocol("bind message supplies %d parameters, but prepared statement \"%s\" requires %d", n, c.statement, len(kinds))
	}
	for i, kind := range kinds {
		value, err := c.decodeValue(m, kind, formatOf(c.codes, i))
		if err != nil {
			located := *pgerr.From(err)
			located.Where = fmt.Sprintf("portal \"%s\" parameter $%d", portal, i+1)
			if portal == "" {
				located.Where = fmt.Sprintf("unnamed portal parameter $%d", i+1)
			}
			return &located
		}
		c.params = append(c.params, value)
	}
	return checkFormats(c.codes)
}

// decodeValue runs outside the executor, so it contains a panic by itself.
func (c *conn) decodeValue(m *message, kind *types.Type, format int16) (_ types.Value, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			c.server.config.Log.Error().Stringer("type", kind).Msgf("panic while decoding a parameter: %v", cause)
			err = pgerr.New(pgerr.InternalError, "internal error while decoding a value of type %s", kind)
		}
	}()
	size := m.int32()
	if size == -1 {
		return types.Null, nil
	}
	data := m.bytes(size)
	if m.err != nil {
		return types.Null, m.err
	}
	if m.encoding != nil {
		if data, err = decodeData(m.encoding, kind, format, data); err != nil {
			return types.Null, err
		}
	}
	if format == binaryFormat {
		return kind.ParseBinary(data)
	}
	text := string(data)
	if err := types.CheckText(text); err != nil {
		return types.Null, err
	}
	return kind.ParseText(c.session.Env(), text)
}

// decodeResultFormats returns a list that never changes. Portals share it for
// as long as the client asks for the same one.
func (c *conn) decodeResultFormats(m *message, columns int) ([]int16, error) {
	c.codes = m.formats(c.codes[:0])
	if err := m.end(); err != nil {
		return nil, err
	}
	if !slices.Equal(c.codes, c.resultFormats) {
		c.resultFormats = slices.Clone(c.codes)
	}
	if n := len(c.resultFormats); n > 1 && columns > 0 && n != columns {
		return nil, errProtocol("bind message has %d result formats but query has %d columns", n, columns)
	}
	return c.resultFormats, checkFormats(c.resultFormats)
}

// decodeTarget reads the body of a Describe or a Close.
func decodeTarget(m *message, verb string) (name string, isPortal bool, err error) {
	kind, name := m.byte(), m.string()
	err = m.end()
	if err == nil && kind != 'P' && kind != 'S' {
		err = errProtocol("invalid %s message subtype %d", verb, kind)
	}
	return name, kind == 'P', err
}

func (c *conn) describe(m *message) error {
	name, isPortal, err := decodeTarget(m, "DESCRIBE")
	if err != nil {
		return err
	}
	if isPortal {
		if _, err := c.selectPortal(name); err != nil {
			return err
		}
		return c.describeRows()
	}
	params, columns, err := c.session.Statement(name)
	if err != nil {
		return err
	}
	oids := make([]uint32, len(params))
	for i, kind := range params {
		oids[i] = uint32(kind.OID)
	}
	c.out.send(&pgproto3.ParameterDescription{ParameterOIDs: oids})
	c.columns, c.formats = columns, nil
	return c.describeRows()
}

// selectPortal makes the portal's rows the ones being sent.
func (c *conn) selectPortal(name string) (*executor.Portal, error) {
	portal, err := c.session.Portal(name)
	if err != nil {
		return nil, err
	}
	c.columns, c.formats = portal.Columns(), portal.Formats
	if n := len(c.formats); n > 1 && c.columns != nil && n != len(c.columns) {
		return nil, errProtocol("bind message has %d result formats but query has %d columns", n, len(c.columns))
	}
	return portal, nil
}

func (c *conn) execute(m *message) error {
	name, maxRows := m.string(), m.int32()
	if err := m.end(); err != nil {
		return err
	}
	portal, err := c.selectPortal(name)
	if err != nil {
		return err
	}
	outcome, err := c.session.Execute(portal, max(0, maxRows))
	switch {
	case err != nil:
	case outcome == executor.Suspended:
		c.out.send(&pgproto3.PortalSuspended{})
	case outcome == executor.Empty:
		c.out.send(&pgproto3.EmptyQueryResponse{})
	}
	return err
}

func (c *conn) close(m *message) error {
	name, isPortal, err := decodeTarget(m, "CLOSE")
	if err != nil {
		return err
	}
	if isPortal {
		c.session.ClosePortal(name)
	} else {
		c.session.CloseStatement(name)
	}
	c.out.send(&pgproto3.CloseComplete{})
	return nil
}

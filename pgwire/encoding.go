package pgwire

import (
	"slices"

	"yisql/internal/lang/charset"
	"yisql/internal/lang/types"
)

// encoding returns the client's, or nil if its text needs no conversion.
func (c *conn) encoding() *charset.Encoding {
	if c.session == nil {
		return c.lastEncoding
	}
	return c.session.Encoding()
}

// decodeData turns the text in a parameter into UTF-8.
func decodeData(from *charset.Encoding, kind *types.Type, format int16, data []byte) ([]byte, error) {
	decoded := make([]byte, 0, len(data))
	if format == binaryFormat {
		return from.AppendDecodedBinary(decoded, kind, data)
	}
	return from.AppendDecoded(decoded, data)
}

// encodeData converts the text in the value at buffer[start:].
func encodeData(to *charset.Encoding, kind *types.Type, format int16, buffer []byte, start int) ([]byte, error) {
	data := slices.Clone(buffer[start:])
	if format == binaryFormat {
		return to.AppendEncodedBinary(buffer[:start], kind, data)
	}
	return to.AppendEncoded(buffer[:start], data)
}

// approximate converts text that must be sent, whatever characters it has.
func (c *conn) approximate(text string) string {
	if to := c.encoding(); to != nil {
		return to.Approximate(text)
	}
	return text
}

package builtin

import (
	"crypto/md5" //nolint:gosec // SQL's md5() is a checksum that users ask for by name.
	"crypto/sha256"
	"crypto/sha512"
	"encoding/base64"
	"encoding/hex"
	"fmt"
	"hash"
	"math/bits"
	"slices"
	"strings"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

var octets = unit{
	count:  func(s string) int { return len(s) },
	offset: func(s string, n int) int { return min(max(n, 0), len(s)) },
}

func init() {
	operator("||(bytea, bytea) bytea", with2(concatenate))
	function("length(bytea) int4", pure1(octets.count))
	function("position(bytea, bytea) int4", pure2(octets.position))
	function("substring(bytea, int4) bytea", octets.substring).alias("substr")
	function("substring(bytea, int4, int4) bytea", octets.substring).alias("substr")
	function("overlay(bytea, bytea, int4) bytea", octets.overlay)
	function("overlay(bytea, bytea, int4, int4) bytea", octets.overlay)
	function("ltrim(bytea, bytea) bytea", pure2(trimLeadingBytes))
	function("rtrim(bytea, bytea) bytea", pure2(trimTrailingBytes))
	function("btrim(bytea, bytea) bytea", pure2(func(s, set string) string {
		return trimLeadingBytes(trimTrailingBytes(s, set), set)
	}))
	function("bit_count(bytea) int8", pure1(countOnes))
	for name, width := range map[string]int{"bit(bytea, int8": 1, "byte(bytea, int4": 8} {
		function("get_"+name+") int4", try2(byteaField(width).get))
		function("set_"+name+", int4) bytea", try3(byteaField(width).set))
	}

	function("encode(bytea, text) text", try2(encode))
	function("decode(text, text) bytea", try2(decode))
	function("convert_to(text, name) bytea", try2(checkUTF8)).stable()
	function("convert_from(bytea, name) text", try2(checkUTF8)).stable()

	for _, t := range []*types.Type{types.Text, types.Bytea} {
		function(over(t, "md5(T) text"), pure1(func(b []byte) string { return hex.EncodeToString(digest(md5.New)(b)) }))
	}
	function("sha224(bytea) bytea", pure1(digest(sha256.New224)))
	function("sha256(bytea) bytea", pure1(digest(sha256.New)))
	function("sha384(bytea) bytea", pure1(digest(sha512.New384)))
	function("sha512(bytea) bytea", pure1(digest(sha512.New)))
}

func digest(start func() hash.Hash) func([]byte) []byte {
	return func(b []byte) []byte {
		h := start()
		h.Write(b)
		return h.Sum(nil)
	}
}

func byteSet(set string) (members [256]bool) {
	for i := range len(set) {
		members[set[i]] = true
	}
	return members
}

func trimLeadingBytes(s, set string) string {
	members := byteSet(set)
	for s != "" && members[s[0]] {
		s = s[1:]
	}
	return s
}

func trimTrailingBytes(s, set string) string {
	members := byteSet(set)
	for s != "" && members[s[len(s)-1]] {
		s = s[:len(s)-1]
	}
	return s
}

func countOnes(b []byte) int {
	n := 0
	for _, x := range b {
		n += bits.OnesCount8(x)
	}
	return n
}

// byteaField is the width in bits, 1 or 8, of the items that a bytea is read as.
type byteaField int

func (w byteaField) get(b []byte, i int) (int, error) {
	if n := 8 * len(b) / int(w); i < 0 || i >= n {
		return 0, pgerr.New(pgerr.ArraySubscriptError, "index %d out of valid range, 0..%d", i, n-1)
	}
	bit := i * int(w)
	return int(b[bit/8]) >> (bit % 8) & (1<<w - 1), nil
}

func (w byteaField) set(b []byte, i, item int) ([]byte, error) {
	old, err := w.get(b, i)
	if err != nil {
		return nil, err
	}
	if w == 1 && item != 0 && item != 1 {
		return nil, invalidParameter("new bit must be 0 or 1")
	}
	bit := i * int(w)
	b = slices.Clone(b)
	b[bit/8] ^= byte(old^item) << (bit % 8)
	return b, nil
}

func encode(b []byte, encoding string) (string, error) {
	if err := checkSize(2 * len(b)); err != nil {
		return "", err
	}
	switch strings.ToLower(encoding) {
	case "hex":
		return hex.EncodeToString(b), nil
	case "base64":
		return encodeBase64(b), nil
	case "escape":
		return encodeEscapes(b), nil
	}
	return "", invalidParameter(`unrecognized encoding: "%s"`, encoding)
}

// encodeBase64 ends each full line of 76 characters, as MIME does.
func encodeBase64(b []byte) string {
	const bytesPerLine = 57
	var out []byte
	for line := range slices.Chunk(b, bytesPerLine) {
		out = base64.StdEncoding.AppendEncode(out, line)
		if len(line) == bytesPerLine {
			out = append(out, '\n')
		}
	}
	return string(out)
}

func encodeEscapes(b []byte) string {
	var out []byte
	for _, x := range b {
		switch {
		case x == 0 || x >= utf8.RuneSelf:
			out = fmt.Appendf(out, `\%03o`, x)
		case x == '\\':
			out = append(out, x, x)
		default:
			out = append(out, x)
		}
	}
	return string(out)
}

func decode(s, encoding string) (types.Value, error) {
	switch strings.ToLower(encoding) {
	case "hex":
		return types.Bytea.ParseText(nil, `\x`+s)
	case "base64":
		b, err := base64.StdEncoding.DecodeString(strings.Join(strings.Fields(s), ""))
		if err != nil {
			return types.Null, invalidParameter("invalid base64 sequence")
		}
		return types.BytesValue(b), nil
	case "escape":
		if strings.HasPrefix(s, `\x`) {
			return types.Null, pgerr.New(pgerr.InvalidTextRepresentation, "invalid input syntax for type bytea")
		}
		return types.Bytea.ParseText(nil, s)
	}
	return types.Null, invalidParameter(`unrecognized encoding: "%s"`, encoding)
}

// checkUTF8 converts between text and the only encoding that yisql has.
func checkUTF8(s, encoding string) (string, error) {
	if !slices.Contains([]string{"utf8", "utf-8", "unicode"}, strings.ToLower(encoding)) {
		return "", pgerr.Unsupported(`encoding "%s"`, encoding)
	}
	return s, types.CheckText(s)
}

//go:build clients

package sqlscript

import "yisql/internal/lang/types"

// samples are the values that generated expressions start from.
var samples = map[*types.Type][]string{
	types.Bool:    {"t", "f"},
	types.Int2:    {"0", "1", "-1", "2", "7", "32767", "-32768"},
	types.Int4:    {"0", "1", "1", "-1", "2", "2", "3", "-2", "5", "12", "31", "65", "2024", "2147483647", "-2147483648"},
	types.Int8:    {"0", "1", "-1", "3", "64", "4294967296", "9223372036854775807", "-9223372036854775808"},
	types.Float4:  {"0", "-0", "1", "-2.5", "0.1", "3.4e38", "1e-40", "NaN", "Infinity"},
	types.Float8:  {"0", "-0", "1", "-1", "0.5", "2.5", "-3.5", "30", "0.1", "1234567.891", "1e15", "1e308", "5e-324", "NaN", "Infinity", "-Infinity"},
	types.Numeric: {"0", "0.00", "1", "-1", "2", "0.5", "-2.5", "10", "1.10", "0.0001234", "99999.99999", "123456789012345678901234.5", "NaN", "Infinity", "-Infinity"},
	types.Text: {
		"", " ", "a", "b", "A", "abc", "aXbXc", " two words ", "Éßñ😀", "it's", `a\b`, "a,b,,c", ",", "1", "-1.5", "a\nb", "true", "2024-02-29",
		"%", "a%", "_b_", "%s-%L", ".", "^a", "(a|b)+", "[a-c]*", `\w+`, "(.)(.)", `\1-\&`, "g", "i", "gi",
		"hex", "base64", "escape", "UTF8", "day", "month", "epoch", "year", "second", "week", "UTC", "Asia/Tokyo", "YYYY-MM-DD HH24:MI", "999", "FM990.0099", "9,099.9", "FM9G999D9%",
	},
	types.Varchar:       {"", "a", "b ", "abc"},
	types.Bpchar:        {"", "a", "a  ", "abc"},
	types.Name:          {"a", "Name"},
	types.Bytea:         {`\x`, `\x00`, `\x616263`, `\xff005c`, `\xc3a9`},
	types.Bit:           {"", "0", "1", "101", "110", "111100001"},
	types.Varbit:        {"", "1", "0101", "110"},
	types.UUID:          {"00000000-0000-0000-0000-000000000000", "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11"},
	types.Date:          {"2024-02-29", "1999-12-31", "2000-01-01", "0044-03-15 BC", "infinity"},
	types.Time:          {"00:00", "12:34:56.789", "24:00"},
	types.Timestamp:     {"2024-01-31 23:59:59.999999", "1970-01-01", "2001-09-09 01:46:40.5", "-infinity"},
	types.TimestampTZ:   {"2024-03-10 02:30-05", "1969-12-31 23:59:59.5+00", "infinity"},
	types.Interval:      {"0", "1 day", "24 hours", "1 mon", "-1 year 2 mons 3 days 04:05:06.7", "90 minutes"},
	types.JSON:          {`null`, `"a"`, `1.0 `, `[1, "a", [null]]`, `{"b": {"a": [1]}, "a": null, "b": 2}`},
	types.JSONB:         {`null`, `true`, `"a"`, `1`, `2.50`, `[]`, `{}`, `[1, "a", [null, 1], {"a": 2}]`, `{"a": 1}`, `{"a": {"b": [1, 2]}, "b": null, "abc": "b"}`},
	types.JSONPath:      {`$`, `$.a`, `strict $.a`, `$[*]`, `$.**`, `$[last]`, `$.a.b[*] ? (@ > 1)`, `$.a == 1`, `$ + 1`, `-$[0]`, `$.size()`, `$.* ? (@ == $a)`, `strict $[*] starts with "a"`},
	types.Int4.Array:    {"{}", "{1}", "{2,1,2}", "{1,NULL}", "{{1,2},{3,4}}", "[0:1]={5,1}"},
	types.Text.Array:    {"{}", "{a}", "{a,b}", "{0}", "{a,b,-1}", `{"",NULL,"x y"}`, "{{a,1},{b,2}}"},
	types.Float8.Array:  {"{}", "{0.5,NaN}"},
	types.Numeric.Array: {"{1,1.0,2.50}"},
}

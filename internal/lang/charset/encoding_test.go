package charset

import (
	"bytes"
	"io"
	"testing"
	"testing/iotest"
	"unicode/utf8"

	"yisql/internal/base/pgerr"
	"yisql/internal/lang/types"
)

func find(t testing.TB, name string) *Encoding {
	t.Helper()
	e, _, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestConversion(t *testing.T) {
	for _, c := range []struct{ name, text, encoded string }{
		{"latin-1", "café\u0085", "caf\xe9\x85"}, {"LATIN2", "ł\u0085", "\xb3\x85"}, {"Windows-1252", "€", "\x80"}, {"KOI8U", "ї╝", "\xa7\xae"},
		{"SJIS", "表ｱa", "\x95\\\xb1a"}, {"EUC_JP", "あｱ丂", "\xa4\xa2\x8e\xb1\x8f\xb0\xa1"}, {"UHC", "한갂", "\xc7\xd1\x81\x41"},
		{"GBK", "中", "\xd6\xd0"}, {"GB18030", "中😀", "\xd6\xd0\x94\x39\xfc\x36"},
	} {
		e := find(t, c.name)
		if got, err := e.AppendEncoded(nil, []byte(c.text)); string(got) != c.encoded || err != nil {
			t.Errorf("%s: %q was encoded as %q, %v", c.name, c.text, got, err)
		}
		if got, err := io.ReadAll(e.NewReader(iotest.OneByteReader(bytes.NewBufferString(c.encoded)))); string(got) != c.text || err != nil {
			t.Errorf("%s: %q was decoded as %q, %v", c.name, c.encoded, got, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		name, encoded string
		code          pgerr.Code
	}{
		{"WIN1252", "\x81", "22P05"}, {"LATIN1", "\x00", "22021"}, {"SJIS", "\x95", "22021"}, {"SJIS", "\x95'", "22021"},
		{"GBK", "\x81'", "22P05"}, {"EUC_KR", "\x81\x41", "22021"}, {"GB18030", "\x81\x30\x81", "22021"},
	} {
		if _, err := find(t, c.name).AppendDecoded(nil, []byte(c.encoded)); !pgerr.Is(err, c.code) {
			t.Errorf("%s: %q gave %v", c.name, c.encoded, err)
		}
	}
	for name, text := range map[string]string{"LATIN1": "€", "EUC_KR": "갂", "KOI8U": "ў", "SJIS": "¥"} {
		if _, err := find(t, name).AppendEncoded(nil, []byte(text)); !pgerr.Is(err, pgerr.UntranslatableCharacter) {
			t.Errorf("%s: %q gave %v", name, text, err)
		}
	}
}

func FuzzDecode(f *testing.F) {
	f.Add([]byte("\x95\\\x81\x30\x81\x30\x80\x8f\xa2"))
	f.Add([]byte("\x00\x00\x00\x01\x00\x00\x00\x00\x00\x00\x00\x19\x00\x00\x00\x01\x00\x00\x00\x01\x00\x00\x00\x02\xa4\xa2"))
	f.Fuzz(func(t *testing.T, data []byte) {
		for _, e := range byKey {
			for _, kind := range []*types.Type{types.Text.Array, types.Record} {
				_, _ = e.AppendDecodedBinary(nil, kind, data) // must not panic
			}
			text, _ := e.AppendDecoded(nil, data)
			encoded, err := e.AppendEncoded(nil, text)
			back, _ := e.AppendDecoded(nil, encoded)
			if !utf8.Valid(text) || err == nil && !bytes.Equal(back, text) {
				t.Fatalf("%s: %q became %q and then %q", e.name, data, text, back)
			}
		}
	})
}

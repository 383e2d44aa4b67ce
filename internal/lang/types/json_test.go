package types

import (
	"bytes"
	"encoding/json"
	"fmt"
	"strings"
	"testing"

	"yisql/internal/base/pgerr"
)

func TestJSONBLayoutIsStable(t *testing.T) {
	v, err := JSONB.ParseText(nil, `{"bb": [true, null], "a": 1.5}`)
	const want = "a\x04\x00\x0115\x03" + "bb\x01\x04\x01\x02\x03\x02\x15" + "\x01\x07\x09\x10\x04\x16"
	if err != nil || v.Text() != want {
		t.Errorf("got %q, %v; want %q", v.Text(), err, want)
	}
}

func TestJSONBOffsetsOfEveryWidth(t *testing.T) {
	for _, n := range []int{1, 100, 20_000} {
		members := make([]Member, n)
		for i := range members {
			members[i] = Member{fmt.Sprint(i), StringDoc(fmt.Sprint("v", i))}
		}
		object := ObjectDoc(members)
		for i := range n {
			if got := object.Get(fmt.Sprint(i)); got != StringDoc(fmt.Sprint("v", i)) {
				t.Fatalf("key %d of %d has %q", i, n, got)
			}
		}
		if object.Len() != n || object.Get("x") != "" {
			t.Errorf("an object of %d has other members", n)
		}
	}
}

func TestJSONDepthIsBounded(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("[", n) + strings.Repeat("]", n) }
	for _, typ := range []*Type{JSON, JSONB} {
		if _, err := typ.ParseText(nil, nested(MaxJSONDepth+1)); !pgerr.Is(err, pgerr.StatementTooComplex) {
			t.Errorf("%s: got %v", typ, err)
		}
	}
	deepest, err := JSONB.ParseText(nil, nested(MaxJSONDepth))
	if err != nil || deepest.Doc().CheckDepth() != nil {
		t.Fatalf("refused within the limit: %v", err)
	}
	if ArrayDoc([]Doc{deepest.Doc()}).CheckDepth() == nil {
		t.Error("one level more was accepted")
	}
}

// rebuild makes the Doc of a json by walking its text.
func rebuild(r RawJSON) Doc {
	var elements []Doc
	var members []Member
	for key, child := range r.All() {
		d := rebuild(child)
		elements, members = append(elements, d), append(members, Member{key, d})
	}
	switch r.Kind() {
	case KindArray:
		return ArrayDoc(elements)
	case KindObject:
		return ObjectDoc(members)
	case KindString:
		return StringDoc(r.Text())
	default:
		v, _ := JSONB.ParseText(nil, string(r))
		return v.Doc()
	}
}

func FuzzJSON(f *testing.F) {
	f.Add(` {"b": [1.50, -2e3, "\u00e9\ud83d\ude00\n\""], "a": {}, "b": null, "": [[], true]} `, `[]`)
	f.Add(`[1.0, "a"]`, `[1, "a"]`)
	f.Add(`[]`, `null`)
	f.Add(`{"a":1,}`, `"\u0000"`)
	f.Fuzz(func(t *testing.T, text, other string) {
		if CheckText(text+" "+other) != nil {
			return
		}
		asText, err := JSON.ParseText(nil, text)
		if (err == nil) != json.Valid([]byte(text)) && !pgerr.Is(err, pgerr.StatementTooComplex) {
			t.Fatalf("encoding/json disagrees: %v", err)
		}
		a, err := JSONB.ParseText(nil, text)
		if err != nil {
			return
		}
		if again, err := JSONB.ParseBinary(JSONB.AppendBinary(nil, a)); again != a {
			t.Errorf("does not read back: %v", err)
		}
		if raw, err := asText.RawJSON(); err != nil || rebuild(raw) != a.Doc() {
			t.Errorf("json and jsonb read it differently: %v", err)
		}
		if b, err := JSONB.ParseText(nil, other); err == nil && JSONB.Compare(a, b) != bytes.Compare(JSONB.AppendKey(nil, a), JSONB.AppendKey(nil, b)) {
			t.Error("keys and values sort differently")
		}
	})
}

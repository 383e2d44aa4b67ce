package settings

import (
	"testing"
	"time"

	"yisql/internal/base/pgerr"
)

func TestValuesAreShownAsPostgreSQLShowsThem(t *testing.T) {
	for _, c := range []struct{ name, text, shown string }{
		{"statement_timeout", "60000", "1min"},
		{"statement_timeout", "1.5s", "1500ms"},
		{"statement_timeout", "0", "0"},
		{"work_mem", "2048 MB", "2GB"},
		{"Synchronous_Commit", "false", "off"},
		{"datestyle", "iso", "ISO, MDY"},
		{"client_encoding", "'utf-8'", "UTF8"},
		{"app.tenant", "Seven", "Seven"},
	} {
		v, err := Defaults().With(c.name, c.text)
		if err != nil {
			t.Fatalf("%s = %s: %v", c.name, c.text, err)
		}
		if _, shown, _ := v.Get(c.name); shown != c.shown {
			t.Errorf("%s = %s shows as %q, want %q", c.name, c.text, shown, c.shown)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, c := range []struct {
		name, text string
		code       pgerr.Code
	}{
		{"nonesuch", "1", pgerr.UndefinedObject},
		{"hnsw.ef_serach", "1", pgerr.InvalidName},
		{"hnsw.ef_search", "0", pgerr.InvalidParameterValue},
		{"hnsw.ef_search", "NaN", pgerr.InvalidParameterValue},
		{"lock_timeout", "5 parsecs", pgerr.InvalidParameterValue},
		{"server_version", "16", pgerr.CantChangeRuntimeParam},
		{"DateStyle", "German", pgerr.FeatureNotSupported},
		{"default_transaction_isolation", "serializable", pgerr.FeatureNotSupported},
	} {
		if _, err := Defaults().With(c.name, c.text); !pgerr.Is(err, c.code) {
			t.Errorf("%s = %s: got %v, want %s", c.name, c.text, err, c.code)
		}
	}
}

func TestResetGoesBackToTheBase(t *testing.T) {
	base, _ := Defaults().With("lock_timeout", "1s")
	v, _ := base.With("lock_timeout", "2s")
	v, _ = v.With("hnsw.ef_search", "40")
	if v.Width != 40 || base.Width != 0 || base.LockTimeout != time.Second {
		t.Fatalf("set: %+v from %+v", v, base)
	}
	v, _ = v.Reset("lock_timeout", base)
	v, _ = v.Reset("hnsw.ef_search", base)
	if v.Width != 0 || v.LockTimeout != time.Second {
		t.Errorf("reset: %+v", v)
	}
}

package scram

import (
	"encoding/base64"
	"errors"
	"strings"
	"testing"
)

// The example of RFC 7677, whose password is "pencil".
const (
	first       = "n,,n=user,r=rOprNGfwEbeRWgbNEkqO"
	serverNonce = "%hvYDpWUa2RaTCAfuxFIlj)hNlF$k0"
	last        = "c=biws,r=rOprNGfwEbeRWgbNEkqO" + serverNonce + ",p=dHzbZapWIk4jUhN+Ute9ytag9zjfMHgsqmmiz7AndVQ="
	serverProof = "v=6rriTRBi23WpRR/wtup+mMhUZUn/dB5nLTJRsjl95G4="
)

func stored(t testing.TB, password string) string {
	salt, _ := base64.StdEncoding.DecodeString("W22ZaJ0SNY7soEsUEjb6gQ==")
	v, err := derive(password, salt)
	if err != nil {
		t.Fatal(err)
	}
	return v
}

func login(stored, first, last string) (string, error) {
	e := NewExchange("user", stored, nil)
	e.nonce = serverNonce
	if _, err := e.Challenge(Mechanism, first); err != nil {
		return "", err
	}
	return e.Verify(last)
}

func TestExchange(t *testing.T) {
	if proof, err := login(stored(t, "pencil"), first, last); proof != serverProof {
		t.Errorf("got %q, %v", proof, err)
	}
	for _, v := range []string{stored(t, "pen"), ""} {
		if _, err := login(v, first, last); !errors.Is(err, ErrPassword) {
			t.Errorf("verifier %q: got %v", v, err)
		}
	}
}

func TestUnknownRoleHasASteadySalt(t *testing.T) {
	salt := func(user string) string { return string(NewExchange(user, "", nil).verifier.salt) }
	if a := salt("a"); a != salt("a") || a == salt("b") {
		t.Error("salts give away which roles exist")
	}
}

func TestChannelBindingNegotiation(t *testing.T) {
	for _, c := range []struct {
		mechanism, flag string
		binding         []byte
		ok              bool
	}{
		{Mechanism, "y", nil, true},
		{Mechanism, "n", []byte{1}, true},
		{Mechanism, "y", []byte{1}, false},
		{MechanismPlus, "n", []byte{1}, false},
		{MechanismPlus, "p=tls-server-end-point", nil, false},
		{MechanismPlus, "p=tls-server-end-point", []byte{1}, true},
	} {
		if _, err := NewExchange("", "", c.binding).Challenge(c.mechanism, c.flag+first[1:]); (err == nil) != c.ok {
			t.Errorf("%+v: got %v", c, err)
		}
	}
}

func TestVerifier(t *testing.T) {
	a, _ := Verifier("pencil")
	b, _ := Verifier("pencil")
	again, _ := Verifier(a)
	if _, ok := parseVerifier(a); !ok || a == b || again != a || strings.Contains(a, "pencil") {
		t.Errorf("got %q, %q and %q", a, b, again)
	}
	for password, want := range map[string]string{
		"I\u00adX": "IX", "\u2168": "IX", "a\u00a0b": "a b", "a\u200bb\u1806": "a b", "\u05d0\u00a0\u05d1": "\u05d0 \u05d1",
		// Used as they are: not UTF-8, prohibited, empty, newer than Unicode 3.2, or of two directions.
		"\xff": "\xff", "\u2168\a": "\u2168\a", "a\u0340": "a\u0340", "\u00ad": "\u00ad",
		"go\u2b50\ufe0f": "go\u2b50\ufe0f", "\u1d2c": "\u1d2c", "\u05d0\u00a01": "\u05d0\u00a01",
	} {
		if got := prepare(password); got != want {
			t.Errorf("prepare(%q) = %q, want %q", password, got, want)
		}
	}
}

func FuzzExchange(f *testing.F) {
	f.Add(first, last)
	f.Add("y,,n=,r=a", "c=eSws,r=a,p=")
	f.Add("", "")
	v := stored(f, "not pencil")
	f.Fuzz(func(t *testing.T, first, last string) {
		parseVerifier(first)
		if _, err := login(v, first, last); err == nil {
			t.Fatal("logged in without the password")
		}
	})
}

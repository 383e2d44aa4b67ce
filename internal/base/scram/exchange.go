package scram

import (
	"crypto"
	"crypto/rand"
	"crypto/sha256"
	_ "crypto/sha512" // for certificates signed with it
	"crypto/subtle"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// The names of the mechanism, without and with channel binding.
const (
	Mechanism     = "SCRAM-SHA-256"
	MechanismPlus = Mechanism + "-PLUS"
)

// ErrPassword means that the client did not prove that it knows the password.
// Any other error means that it broke the protocol.
var ErrPassword = errors.New("wrong password")

var errMalformed = errors.New("malformed SCRAM message")

// An Exchange is one attempt to log in.
type Exchange struct {
	verifier verifier
	binding  []byte // of the TLS connection, if any

	nonce      string
	channel    string // what the client must send as its channel binding
	transcript string
}

// decoyKey keeps the salts of roles that don't exist steady but unpredictable.
var decoyKey = []byte(rand.Text())

// NewExchange checks a login against stored, a result of Verifier. If stored
// is empty the login fails, but only at its end. binding is the connection's
// ChannelBinding, or nil without TLS.
func NewExchange(user, stored string, binding []byte) *Exchange {
	v, ok := parseVerifier(stored)
	if !ok {
		v = verifier{iterations: iterations, salt: sign(decoyKey, user)[:saltSize]}
	}
	return &Exchange{verifier: v, binding: binding, nonce: rand.Text()}
}

// Mechanisms lists what to offer the client, the best first.
func (e *Exchange) Mechanisms() []string {
	if e.binding != nil {
		return []string{MechanismPlus, Mechanism}
	}
	return []string{Mechanism}
}

// Challenge answers the client's first message.
func (e *Exchange) Challenge(mechanism, message string) (string, error) {
	if !slices.Contains(e.Mechanisms(), mechanism) {
		return "", errors.New("client selected an invalid SASL authentication mechanism")
	}
	// flag, authorization identity, user (which the start-up packet overrides), nonce
	parts := strings.Split(message, ",")
	if len(parts) < 4 || parts[1] != "" || !strings.HasPrefix(parts[2], "n=") {
		return "", errMalformed
	}
	nonce, ok := strings.CutPrefix(parts[3], "r=")
	if !ok || nonce == "" || strings.ContainsFunc(nonce, func(r rune) bool { return r <= ' ' || r > '~' }) {
		return "", errMalformed
	}
	channel := []byte(parts[0] + ",,")
	switch flag := parts[0]; {
	case mechanism == MechanismPlus && flag == "p=tls-server-end-point":
		channel = append(channel, e.binding...)
	case mechanism == Mechanism && (flag == "n" || flag == "y" && e.binding == nil):
	default: // a "y" after we offered binding shows that someone removed the offer
		return "", errors.New("SCRAM channel binding negotiation error")
	}
	e.channel, e.nonce = encode(channel), nonce+e.nonce
	challenge := fmt.Sprintf("r=%s,s=%s,i=%d", e.nonce, encode(e.verifier.salt), e.verifier.iterations)
	e.transcript = strings.Join(parts[2:], ",") + "," + challenge
	return challenge, nil
}

// Verify checks the client's last message, and returns the server's own proof.
func (e *Exchange) Verify(message string) (string, error) {
	signed, encoded, _ := strings.Cut(message, ",p=")
	proof, err := base64.StdEncoding.DecodeString(encoded)
	parts := strings.Split(signed, ",")
	if err != nil || len(proof) != sha256.Size || len(parts) < 2 || parts[1] != "r="+e.nonce {
		return "", errMalformed
	}
	if parts[0] != "c="+e.channel {
		return "", errors.New("SCRAM channel binding check failed")
	}
	transcript := e.transcript + "," + signed
	subtle.XORBytes(proof, proof, sign(e.verifier.storedKey, transcript))
	if storedKey := sha256.Sum256(proof); subtle.ConstantTimeCompare(storedKey[:], e.verifier.storedKey) != 1 {
		return "", ErrPassword
	}
	return "v=" + encode(sign(e.verifier.serverKey, transcript)), nil
}

var bindingHashes = map[x509.SignatureAlgorithm]crypto.Hash{
	x509.SHA1WithRSA: crypto.SHA256, x509.ECDSAWithSHA1: crypto.SHA256,
	x509.SHA256WithRSA: crypto.SHA256, x509.SHA256WithRSAPSS: crypto.SHA256, x509.ECDSAWithSHA256: crypto.SHA256,
	x509.SHA384WithRSA: crypto.SHA384, x509.SHA384WithRSAPSS: crypto.SHA384, x509.ECDSAWithSHA384: crypto.SHA384,
	x509.SHA512WithRSA: crypto.SHA512, x509.SHA512WithRSAPSS: crypto.SHA512, x509.ECDSAWithSHA512: crypto.SHA512,
}

// ChannelBinding returns the tls-server-end-point data (RFC 5929) of the
// server's certificate, or nil for one whose signature defines none.
func ChannelBinding(certificate *x509.Certificate) []byte {
	hash, ok := bindingHashes[certificate.SignatureAlgorithm]
	if !ok {
		return nil
	}
	h := hash.New()
	h.Write(certificate.Raw)
	return h.Sum(nil)
}

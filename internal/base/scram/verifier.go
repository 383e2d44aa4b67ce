package scram

import (
	"crypto/hmac"
	"crypto/pbkdf2"
	"crypto/rand"
	"crypto/sha256"
	"encoding/base64"
	"fmt"
	"regexp"
	"strconv"
)

const (
	iterations = 4096 // PostgreSQL's; clients pay for them at every login
	saltSize   = 16
)

var encode = base64.StdEncoding.EncodeToString

type verifier struct {
	iterations           int
	salt                 []byte
	storedKey, serverKey []byte
}

// Verifier returns what to store for a password, in PostgreSQL's format. A
// password that is a verifier already, as psql's \password sends, is kept.
func Verifier(password string) (string, error) {
	if _, ok := parseVerifier(password); ok {
		return password, nil
	}
	salt := make([]byte, saltSize)
	_, _ = rand.Read(salt) // never fails
	return derive(password, salt)
}

func derive(password string, salt []byte) (string, error) {
	salted, err := pbkdf2.Key(sha256.New, prepare(password), salt, iterations, sha256.Size)
	if err != nil {
		return "", fmt.Errorf("deriving a key from the password: %w", err)
	}
	storedKey := sha256.Sum256(sign(salted, "Client Key"))
	return fmt.Sprintf("%s$%d:%s$%s:%s", Mechanism, iterations, encode(salt), encode(storedKey[:]), encode(sign(salted, "Server Key"))), nil
}

var verifierPattern = regexp.MustCompile(`^SCRAM-SHA-256\$([1-9][0-9]{0,8}):([^$:]+)\$([^$:]+):([^$:]+)$`)

func parseVerifier(text string) (verifier, bool) {
	parts := verifierPattern.FindStringSubmatch(text)
	if parts == nil {
		return verifier{}, false
	}
	var v verifier
	var err error
	v.iterations, _ = strconv.Atoi(parts[1])
	for i, field := range []*[]byte{&v.salt, &v.storedKey, &v.serverKey} {
		if *field, err = base64.StdEncoding.DecodeString(parts[2+i]); err != nil {
			return verifier{}, false
		}
	}
	return v, len(v.storedKey) == sha256.Size && len(v.serverKey) == sha256.Size
}

func sign(key []byte, message string) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(message))
	return mac.Sum(nil)
}

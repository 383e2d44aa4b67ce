package pgwire

import (
	"cmp"
	"maps"
	"strings"
	"unicode"

	"yisql/executor"
	"yisql/internal/base/pgerr"
)

// decodeStartup reads the parameters of a start-up packet, and the names of
// the protocol extensions that it asks for.
func decodeStartup(m *message) (login executor.Login, extensions []string, err error) {
	settings := map[string]string{}
	login.Settings = map[string]string{}
	for name := m.string(); name != "" && err == nil; name = m.string() {
		switch value := m.string(); {
		case name == "user":
			login.User = value
		case name == "database":
			login.Database = value
		case name == "options":
			err = decodeOptions(login.Settings, value)
		case name == "replication":
			if value != "false" && value != "off" && value != "no" && value != "0" {
				err = pgerr.Unsupported("the replication protocol")
			}
		case strings.HasPrefix(name, "_pq_."):
			extensions = append(extensions, name)
		default:
			settings[strings.ToLower(name)] = value
		}
	}
	err = cmp.Or(err, m.end())
	if err == nil && login.User == "" {
		err = pgerr.New(pgerr.InvalidAuthorizationSpecification, "no PostgreSQL user name specified in startup packet")
	}
	maps.Copy(login.Settings, settings) // they win over the options
	login.Database = cmp.Or(login.Database, login.User)
	return login, extensions, err
}

// decodeOptions reads settings spelled "-c name=value" or "--name=value".
func decodeOptions(settings map[string]string, options string) error {
	for words := splitWords(options); len(words) > 0; words = words[1:] {
		word := words[0]
		if word == "-c" && len(words) > 1 {
			words = words[1:]
			word += words[0]
		}
		name, value, ok := strings.Cut(word, "=")
		if !ok || !strings.HasPrefix(name, "-c") && !strings.HasPrefix(name, "--") {
			return pgerr.New(pgerr.SyntaxError, "invalid command-line argument for server process: %s", word).
				WithHint("Give each option as -c name=value.")
		}
		settings[strings.ToLower(strings.ReplaceAll(name[2:], "-", "_"))] = value
	}
	return nil
}

// splitWords splits at white space that no backslash escapes.
func splitWords(text string) (words []string) {
	var word []rune
	escaped := false
	for _, r := range text + "  " { // one more, in case a backslash takes the first
		switch {
		case !escaped && r == '\\':
			escaped = true
		case escaped || !unicode.IsSpace(r):
			word, escaped = append(word, r), false
		case len(word) > 0:
			words, word = append(words, string(word)), word[:0]
		}
	}
	return words
}

package textsearch

import "strings"

// maxAtSigns bounds how far a chain such as a@b.cc@d.ee is followed to tell
// which of its links are addresses.
const maxAtSigns = 32

// labels reads runs of ASCII letters and digits, joined by single dots, hyphens or
// underscores. It returns their end, and the end of the longest host name among them,
// which is 0 if there is none. A host name ends with a dot and two or more letters.
func (s source) labels(i int) (end, hostEnd int) {
	afterDot := false
	for {
		end, seen := s.run(i, asciiLetter|digit)
		if afterDot && seen == asciiLetter && end-i >= 2 {
			hostEnd = end
		}
		joint := s.at(end)
		if end == i || joint != '.' && joint != '-' && joint != '_' || !s.is(end+1, asciiLetter|digit) {
			return end, hostEnd
		}
		i, afterDot = end+1, joint == '.'
	}
}

// port returns the end of a host name's port, or of the name if it has none.
func (s source) port(hostEnd int) int {
	if s.at(hostEnd) == ':' && s.is(hostEnd+1, digit) {
		return s.skip(hostEnd+1, digit)
	}
	return hostEnd
}

// address matches an email address, a URL or a host.
func (t *tokenizer) address(start int) (Kind, int) {
	s := t.text
	if start < t.noHostBefore {
		return 0, 0
	}
	end, hostEnd := s.labels(start)
	if end > start && s.at(end) == '@' {
		if end := s.domain(end+1, 0); end > 0 {
			return email, end
		}
	}
	if hostEnd == 0 {
		t.noHostBefore = end
		return 0, 0
	}
	hostEnd = s.port(hostEnd)
	if s.at(hostEnd) != '/' || !inURL(s.at(hostEnd+1)) {
		return host, hostEnd
	}
	end = hostEnd
	for inURL(s.at(end)) {
		end++
	}
	t.pathStart = hostEnd
	return url, end
}

// domain matches the host that follows an @. It must not begin a number or another address.
func (s source) domain(start, depth int) int {
	if depth == maxAtSigns || s.is(start, digit) && s.exponent(s.skip(start, digit)) > 0 {
		return 0
	}
	end, hostEnd := s.labels(start)
	if hostEnd == 0 || s.at(end) == '@' && s.domain(end+1, depth+1) > 0 {
		return 0
	}
	return s.port(hostEnd)
}

func inURL(c byte) bool {
	return c > ' ' && c < 0x7f && strings.IndexByte("\"<>\\^`{|}", c) < 0
}

func (s source) beginsFileName(i int) bool { return s.at(i) == '_' || s.is(i, asciiLetter|digit) }

// fileName returns the end of the name of a file or a folder, with its extensions.
func (s source) fileName(i int) int {
	for s.beginsFileName(i) || s.at(i) == '-' || s.at(i) == '.' && s.beginsFileName(i+1) {
		i++
	}
	return i
}

// fileAfterName matches a path that goes on from a word, with the dot or slash at i.
func (t *tokenizer) fileAfterName(i int) int {
	switch {
	case t.text[i] == '/':
		return t.path(i)
	case !t.text.beginsFileName(i + 1):
		return 0
	}
	end := t.text.fileName(i)
	if t.text.at(end) == '/' {
		return max(end, t.path(end))
	}
	return end
}

// path matches a path that begins with a slash, a dot or a tilde. It may pass through
// . and ~, but ends with a name or with two dots.
func (t *tokenizer) path(i int) int {
	s := t.text
	if s[i] == '.' && s.beginsFileName(i+1) {
		return 0
	}
	if s[i] == '/' {
		if i < t.noFileBefore {
			return 0
		}
		i++
	}
	last := 0
	for {
		name := i
		if s.at(i) == '.' || s.at(i) == '~' {
			name++
		}
		switch {
		case s.beginsFileName(name):
			i = s.fileName(name)
			last = i
		case s.at(i) == '.' && s.at(name) == '.':
			i += 2
			if i == len(s) || s[i] == '/' || s.is(i, space) {
				last = i
			}
		case name > i:
			i = name
		default:
			t.noFileBefore = i - 1
			return last
		}
		if s.at(i) != '/' {
			t.noFileBefore = i
			return last
		}
		i++
	}
}

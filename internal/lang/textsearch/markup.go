package textsearch

import "strings"

// xmlName returns the end of the rest of the name of a tag or an entity.
func (s source) xmlName(i int) int {
	for {
		i = s.skip(i, alphanumeric)
		if strings.IndexByte(":_.-", s.at(i)) < 0 {
			return i
		}
		i++
	}
}

func (s source) beginsXMLName(i int) bool {
	return s.is(i, asciiLetter) || s.at(i) == ':' || s.at(i) == '_'
}

// entity matches &amp; or &#38; or &#x26;.
func (s source) entity(start int) int {
	first := start + 1
	end := first
	switch {
	case s.beginsXMLName(first):
		end = s.xmlName(first)
	case s.at(first) != '#':
	case s.at(first+1) == 'x' || s.at(first+1) == 'X':
		first += 2
		end = first
		for strings.IndexByte("0123456789abcdefABCDEF", s.at(end)) >= 0 {
			end++
		}
	default:
		first++
		end = s.skip(first, digit)
	}
	if end == first || s.at(end) != ';' {
		return 0
	}
	return end + 1
}

// tag matches a tag, a comment or a declaration. Unclosed quotes and comments can have
// each attempt read to the end, so attempts stop once they have read the text many times.
func (t *tokenizer) tag(start int) int {
	if t.readForTags > 16*len(t.text)+1<<20 {
		return 0
	}
	end, closed := t.readTag(start)
	if !closed {
		t.readForTags += end - start
		return 0
	}
	return end
}

func (t *tokenizer) readTag(start int) (end int, closed bool) {
	s := t.text
	switch rest := string(s[start:]); {
	case strings.HasPrefix(rest, "<!--"):
		length := strings.Index(rest[len("<!--"):], "-->")
		if length < 0 {
			return len(s), false
		}
		return start + len("<!--") + length + len("-->"), true
	case strings.HasPrefix(rest, "<!D"), strings.HasPrefix(rest, "<!d"), strings.HasPrefix(rest, "<?x"):
		return s.attributes(start + len("<!D"))
	case s.beginsXMLName(start + 1), s.at(start+1) == '/' && s.is(start+2, asciiLetter):
		end = s.xmlName(start + 2)
	default:
		return start, false
	}
	if s.at(end) == '/' && s.at(end+1) == '>' {
		return end + len("/>"), true
	}
	if s.at(end) != '>' && !s.is(end, space) {
		return end, false
	}
	name, closing := strings.CutPrefix(string(s[start+1:end]), "/")
	if strings.EqualFold(name, "script") || strings.EqualFold(name, "style") {
		t.inScript = !closing
	}
	return s.attributes(end)
}

// attributes reads the rest of a tag.
func (s source) attributes(i int) (end int, closed bool) {
	for {
		i = s.skip(i, asciiLetter|digit|space)
		switch c := s.at(i); {
		case c == '>':
			return i + 1, true
		case c == '"' || c == '\'':
			i = s.closingQuote(i)
		case strings.IndexByte("=-_#/:.&?%~", c) < 0:
			return i, false
		}
		i++
	}
}

func (s source) closingQuote(open int) int {
	i := open + 1
	for i < len(s) && s[i] != s[open] {
		if s[i] == '\\' {
			i++
		}
		i++
	}
	return i
}

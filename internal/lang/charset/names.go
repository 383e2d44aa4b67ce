package charset

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/korean"
	"golang.org/x/text/encoding/simplifiedchinese"

	"yisql/internal/base/pgerr"
)

// ErrUnknown means that PostgreSQL has no encoding of that name either.
var ErrUnknown = errors.New("unknown encoding")

// unsupported are PostgreSQL's other encodings. The library has a BIG5, but one
// that gives hundreds of characters other codes.
var unsupported = []string{"big5", "win950", "windows950", "euctw", "eucjis2004", "shiftjis2004", "johab", "muleinternal"}

// Find returns an encoding and PostgreSQL's name for it. The encoding is nil for
// UTF8, and for SQL_ASCII, which asks for no conversion.
func Find(name string) (_ *Encoding, spelling string, err error) {
	switch key := keyOf(name); {
	case key == "utf8", key == "unicode":
		return nil, "UTF8", nil
	case key == "sqlascii":
		return nil, "SQL_ASCII", nil
	case byKey[key] != nil:
		return byKey[key], byKey[key].name, nil
	case slices.Contains(unsupported, key):
		return nil, "", pgerr.Unsupported(`encoding "%s"`, name).WithHint("Use UTF8.")
	}
	return nil, "", ErrUnknown
}

// keyOf keeps only letters and digits, as PostgreSQL does.
func keyOf(name string) string {
	return strings.Map(func(r rune) rune {
		if 'a' <= r && r <= 'z' || '0' <= r && r <= '9' {
			return r
		}
		return -1
	}, strings.ToLower(name))
}

var byKey = func() map[string]*Encoding {
	index := map[string]*Encoding{}
	// The first of the names is PostgreSQL's own, and the rest are its aliases.
	add := func(names string, library encoding.Encoding, width func([]byte) int, amended map[string]rune) {
		list := strings.Fields(names)
		e := &Encoding{
			name: list[0], width: width, decoder: library.NewDecoder(), encoder: library.NewEncoder(),
			amended: amended, codes: map[rune]string{},
		}
		for code, r := range amended {
			if r != utf8.RuneError {
				e.codes[r] = code
			}
		}
		for _, name := range list {
			index[keyOf(name)] = e
		}
	}
	controls := map[string]rune{} // which the library leaves out of most parts of ISO 8859
	for b := byte(0x80); b < 0xa0; b++ {
		controls[string([]byte{b})] = rune(b)
	}
	for names, library := range map[string]encoding.Encoding{
		"LATIN1 iso88591": charmap.ISO8859_1, "LATIN2 iso88592": charmap.ISO8859_2, "LATIN3 iso88593": charmap.ISO8859_3,
		"LATIN4 iso88594": charmap.ISO8859_4, "LATIN5 iso88599": charmap.ISO8859_9, "LATIN6 iso885910": charmap.ISO8859_10,
		"LATIN7 iso885913": charmap.ISO8859_13, "LATIN8 iso885914": charmap.ISO8859_14, "LATIN9 iso885915": charmap.ISO8859_15,
		"LATIN10 iso885916": charmap.ISO8859_16, "ISO_8859_5": charmap.ISO8859_5, "ISO_8859_6": charmap.ISO8859_6,
		"ISO_8859_7": charmap.ISO8859_7, "ISO_8859_8": charmap.ISO8859_8,
	} {
		add(names, library, singleByte, controls)
	}
	for names, library := range map[string]encoding.Encoding{
		"WIN866 windows866 alt": charmap.CodePage866, "WIN874 windows874": charmap.Windows874, "KOI8R koi8": charmap.KOI8R,
		"WIN1250 windows1250": charmap.Windows1250, "WIN1251 windows1251 win": charmap.Windows1251,
		"WIN1252 windows1252": charmap.Windows1252, "WIN1253 windows1253": charmap.Windows1253,
		"WIN1254 windows1254": charmap.Windows1254, "WIN1256 windows1256": charmap.Windows1256,
		"WIN1257 windows1257": charmap.Windows1257, "WIN1258 windows1258 abc tcvn tcvn5712 vscii": charmap.Windows1258,
	} {
		add(names, library, singleByte, nil)
	}
	add("WIN1255 windows1255", charmap.Windows1255, singleByte, map[string]rune{"\xca": utf8.RuneError})
	add("KOI8U", charmap.KOI8U, singleByte, map[string]rune{"\xae": '╝', "\xbe": '╬'})
	add("SJIS shiftjis mskanji win932 windows932", japanese.ShiftJIS, shiftJIS, nil)
	add("EUC_JP", japanese.EUCJP, eucJP, map[string]rune{"\x8f\xa2\xc3": '\uffe4', "\x8f\xa2\xb7": utf8.RuneError})
	add("UHC win949 windows949", korean.EUCKR, doubleByte, map[string]rune{"\xa2\xe8": '\u327e'})
	add("EUC_KR", korean.EUCKR, euc, map[string]rune{"\xa2\xe8": '\u327e'})
	add("GBK win936 windows936", simplifiedchinese.GBK, doubleByte, nil)
	add("EUC_CN", simplifiedchinese.GBK, euc, map[string]rune{"\xa1\xa4": '\u30fb', "\xa1\xaa": '\u2015'})
	add("GB18030", simplifiedchinese.GB18030, gb18030, map[string]rune{"\xa3\xa0": '\ue5e5'})
	return index
}()

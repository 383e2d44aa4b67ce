package types

import (
	"bytes"
	"strconv"
)

// appendISO writes s as ISO 8601 does, such as P1Y2DT1M30.5S. Each part has its own sign.
func (s Span) appendISO(dst []byte) []byte {
	if s == (Span{}) {
		return append(dst, "PT0S"...)
	}
	part := func(n int64, unit byte) {
		if n != 0 {
			dst = append(strconv.AppendInt(dst, n, 10), unit)
		}
	}
	dst = append(dst, 'P')
	part(int64(s.Months/12), 'Y')
	part(int64(s.Months%12), 'M')
	part(int64(s.Days), 'D')
	if s.Micros == 0 {
		return dst
	}
	dst = append(dst, 'T')
	part(s.Micros/MicrosPerHour, 'H')
	part(s.Micros/MicrosPerMinute%60, 'M')
	micros := s.Micros % MicrosPerMinute
	if micros == 0 {
		return dst
	}
	if micros < 0 {
		dst, micros = append(dst, '-'), -micros
	}
	dst = strconv.AppendInt(dst, micros/MicrosPerSecond, 10)
	if fraction := micros % MicrosPerSecond; fraction != 0 {
		dst = bytes.TrimRight(appendPadded(append(dst, '.'), int(fraction), 6), "0")
	}
	return append(dst, 'S')
}

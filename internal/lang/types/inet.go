package types

import (
	"bytes"
	"net/netip"
	"strings"
)

// An inet is stored as its address, then one byte for the length of its mask.

// InetValue holds the address of one host.
func InetValue(addr netip.Addr) Value {
	addr = addr.Unmap()
	return prefixValue(netip.PrefixFrom(addr, addr.BitLen()))
}

func prefixValue(p netip.Prefix) Value { return BytesValue(append(p.Addr().AsSlice(), byte(p.Bits()))) }

func (v Value) prefix() netip.Prefix {
	last := len(v.bytes) - 1
	addr, _ := netip.AddrFromSlice(v.Bytes()[:last])
	return netip.PrefixFrom(addr, int(v.bytes[last]))
}

type inetCodec struct{}

func (inetCodec) parse(_ *Env, text string) (Value, error) {
	if addr, err := netip.ParseAddr(text); err == nil && !strings.Contains(text, "%") {
		return prefixValue(netip.PrefixFrom(addr, addr.BitLen())), nil
	}
	p, err := netip.ParsePrefix(text)
	if err != nil {
		return Null, errSyntax("inet", text)
	}
	return prefixValue(p), nil
}

func (inetCodec) print(_ *Env, dst []byte, v Value) []byte {
	p := v.prefix()
	if p.IsSingleIP() {
		return p.Addr().AppendTo(dst)
	}
	return p.AppendTo(dst)
}

func (inetCodec) receive(data []byte) (Value, error) {
	r := wireReader{rest: data}
	family, mask, _ := r.unsigned(1), r.unsigned(1), r.unsigned(1)
	addr, _ := netip.AddrFromSlice(r.take(int(r.unsigned(1))))
	if err := r.finish(); err != nil {
		return Null, err
	}
	p := netip.PrefixFrom(addr, int(mask))
	if !p.IsValid() || byte(family) != inetFamily(addr) {
		return Null, errBinary("invalid address in external \"inet\" value")
	}
	return prefixValue(p), nil
}

func (inetCodec) send(dst []byte, v Value) []byte {
	p := v.prefix()
	addr := p.Addr().AsSlice()
	return append(append(dst, inetFamily(p.Addr()), byte(p.Bits()), 0, byte(len(addr))), addr...)
}

func inetFamily(addr netip.Addr) byte {
	if addr.Is4() {
		return 2
	}
	return 3
}

// inetOrder sorts by family, network, length of mask, and host.
type inetOrder struct{}

func (o inetOrder) compare(a, b Value) int { return bytes.Compare(o.key(nil, a), o.key(nil, b)) }

func (inetOrder) key(dst []byte, v Value) []byte {
	p := v.prefix()
	dst = append(append(dst, inetFamily(p.Addr())), p.Masked().Addr().AsSlice()...)
	return append(append(dst, byte(p.Bits())), p.Addr().AsSlice()...)
}

package types

// NewDomain returns a domain over another type, whose values and order it shares.
// It knows nothing of the domain's constraints, which the binder adds to a plan.
func NewDomain(id Identity, over *Type, mod int32) *Type { return complete(id, newDomain(over, mod)) }

func newDomain(over *Type, mod int32) *Type {
	if over.IsDomain() {
		mod = over.BaseMod
	}
	return &Type{
		Kind: DomainKind, Category: over.Category, Len: over.Len, Over: over, BaseMod: mod,
		codec: domainCodec{over.Base().codec, over.Base(), mod}, order: over.order,
	}
}

// IsDomain reports whether the type is a domain.
func (t *Type) IsDomain() bool { return t.Kind == DomainKind }

// Base returns the type below all domains, which for any other type is itself.
func (t *Type) Base() *Type {
	for t.Over != nil {
		t = t.Over
	}
	return t
}

// domainCodec fits what it reads to the modifier of the base type.
type domainCodec struct {
	codec
	base *Type
	mod  int32
}

func (c domainCodec) parse(env *Env, text string) (Value, error) {
	v, err := c.base.ParseTextFor(env, text, c.mod)
	if err != nil {
		return Null, err
	}
	return c.base.Fit(v, c.mod, false)
}

func (c domainCodec) receive(data []byte) (Value, error) {
	v, err := c.base.ParseBinary(data)
	if err != nil {
		return Null, err
	}
	return c.base.Fit(v, c.mod, false)
}

package types

type (
	jsonCodec     struct{ outputOnly }
	jsonbCodec    struct{ outputOnly }
	jsonPathCodec struct{ outputOnly }
	jsonbOrder    struct{ bytesOrder }
)

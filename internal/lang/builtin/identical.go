package builtin

import "yisql/internal/lang/types"

func init() {
	// It tells apart equal values that look different, such as 1.0 and 1.00, and works
	// for types that have no equality. REFRESH … CONCURRENTLY finds changed rows by it.
	function("yi_identical(any, any) bool", func(c *Call, args []types.Value) (types.Value, error) {
		return types.BoolValue(c.Args[0] == c.Args[1] && args[0] == args[1]), nil
	}).onNull()
}

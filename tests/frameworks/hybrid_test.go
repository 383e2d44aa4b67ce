//go:build clients && frameworks

package frameworks

import "testing"

// TestHybridSearch has each stack search by words and vectors together. Its rankings
// and scores must be those that it gave on PostgreSQL: see python/hybrid_search.py.
func TestHybridSearch(t *testing.T) {
	runAll(t, []client{
		{"Haystack", pytest("hybrid", "test_haystack.py")},
		{"Mem0", pytest("hybrid", "test_mem0.py")},
		{"OpenWebUI", pytest("applications", "test_open_webui.py")},
		{"LlamaIndex", pytest("hybrid", "test_llama_index.py")},
		{"LangChain", pytest("hybrid", "test_langchain_hybrid.py")},
		{"Agno", pytest("hybrid", "test_agno.py")},
		{"Txtai", pytest("applications", "test_txtai.py")},
		{"Supabase", pytest("hybrid", "test_supabase.py")},
	})
}

package serve

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"net/http"
	"net/http/pprof"
	"runtime/metrics"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/rs/zerolog"

	"yisql/executor"
)

// A monitor serves metrics and the health checks over HTTP. It is up before
// the engine is, so that a long recovery shows as such.
type monitor struct {
	server http.Server

	mu     sync.RWMutex // held while the engine is asked
	engine *executor.Engine
	delay  string // why there is no engine yet, if that is known
}

func startMonitor(address string, profile bool, log zerolog.Logger) (*monitor, error) {
	listener, err := listen("--metrics", address)
	if err != nil {
		return nil, err
	}
	mux := http.NewServeMux()
	m := &monitor{server: http.Server{Handler: mux, ReadTimeout: 10 * time.Second, IdleTimeout: 2 * time.Minute, MaxHeaderBytes: 16 << 10}}
	mux.HandleFunc("GET /metrics", m.serveMetrics)
	mux.HandleFunc("GET /health", m.probe((*executor.Engine).Health))
	mux.HandleFunc("GET /ready", m.probe((*executor.Engine).Ready))
	if profile {
		mux.HandleFunc("GET /debug/pprof/", pprof.Index)
		mux.HandleFunc("GET /debug/pprof/profile", pprof.Profile)
		mux.HandleFunc("GET /debug/pprof/trace", pprof.Trace)
	}
	go func() {
		if err := m.server.Serve(listener); !errors.Is(err, http.ErrServerClosed) {
			log.Error().Err(err).Msg("stopped serving metrics")
		}
	}()
	log.Info().Stringer("address", listener.Addr()).Msg("serving /metrics, /health and /ready")
	return m, nil
}

func (m *monitor) close() { _ = m.server.Close() }

// watch sets the engine to report on. A nil monitor ignores it.
func (m *monitor) watch(engine *executor.Engine) {
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.engine = engine
	}
}

// explain sets why the engine cannot be opened yet. A nil monitor ignores it.
func (m *monitor) explain(delay string) {
	if m != nil {
		m.mu.Lock()
		defer m.mu.Unlock()
		m.delay = delay
	}
}

// probe answers 200, or 503 with the error that check returns.
func (m *monitor) probe(check func(*executor.Engine) error) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		if err := m.ask(check); err != nil {
			http.Error(w, err.Error(), http.StatusServiceUnavailable)
			return
		}
		fmt.Fprintln(w, "ok")
	}
}

func (m *monitor) ask(check func(*executor.Engine) error) error {
	m.mu.RLock()
	defer m.mu.RUnlock()
	if m.engine == nil {
		return errors.New(cmp.Or(m.delay, "starting or stopping"))
	}
	return check(m.engine)
}

func (m *monitor) serveMetrics(w http.ResponseWriter, _ *http.Request) {
	all := runtimeMetrics()
	m.mu.RLock()
	if m.engine != nil {
		all = append(all, m.engine.Metrics()...)
	}
	m.mu.RUnlock()
	w.Header().Set("Content-Type", "text/plain; version=0.0.4; charset=utf-8")
	writeMetrics(w, all)
}

func runtimeMetrics() []executor.Metric {
	samples := []metrics.Sample{{Name: "/sched/goroutines:goroutines"}, {Name: "/memory/classes/heap/objects:bytes"}}
	metrics.Read(samples)
	return []executor.Metric{
		{Name: "go_goroutines", Help: "Goroutines that exist.", Value: float64(samples[0].Value.Uint64())},
		{Name: "go_memstats_heap_alloc_bytes", Help: "Bytes of objects on the Go heap.", Value: float64(samples[1].Value.Uint64())},
	}
}

var (
	escapeHelp  = strings.NewReplacer(`\`, `\\`, "\n", `\n`).Replace
	escapeLabel = strings.NewReplacer(`\`, `\\`, "\n", `\n`, `"`, `\"`).Replace
)

// writeMetrics writes Prometheus's text format, which keeps a name's samples together.
func writeMetrics(w io.Writer, all []executor.Metric) {
	slices.SortStableFunc(all, func(a, b executor.Metric) int { return cmp.Compare(a.Name, b.Name) })
	for i, metric := range all {
		if i == 0 || metric.Name != all[i-1].Name {
			kind := "gauge"
			if metric.Counter {
				kind = "counter"
			}
			fmt.Fprintf(w, "# HELP %s %s\n# TYPE %[1]s %[3]s\n", metric.Name, escapeHelp(metric.Help), kind)
		}
		fmt.Fprintf(w, "%s%s %v\n", metric.Name, formatLabels(metric.Labels), metric.Value)
	}
}

func formatLabels(labels map[string]string) string {
	if len(labels) == 0 {
		return ""
	}
	pairs := slices.Sorted(maps.Keys(labels))
	for i, name := range pairs {
		pairs[i] = name + `="` + escapeLabel(labels[name]) + `"`
	}
	return "{" + strings.Join(pairs, ",") + "}"
}

package bench

import (
	"context"
	"errors"
	"fmt"
	"net"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/jackc/pgx/v5/pgconn"
	"github.com/jackc/pgx/v5/pgconn/ctxwatch"
)

// A server is one side of the comparison.
type server struct {
	name, version string
	config        *pgconn.Config
	indexOptions  string
	control       *pgconn.PgConn // for all but the timed statements
	hasTable      bool
}

func dial(ctx context.Context, dsn, indexOptions string) (*server, error) {
	config, err := pgconn.ParseConfig(dsn)
	if err != nil {
		return nil, err
	}
	// An interrupted build or VACUUM must end on the server too.
	config.BuildContextWatcherHandler = func(conn *pgconn.PgConn) ctxwatch.Handler {
		return &pgconn.CancelRequestContextWatcherHandler{Conn: conn, DeadlineDelay: 10 * time.Second}
	}
	s := &server{config: config, indexOptions: indexOptions}
	if s.control, err = pgconn.ConnectConfig(ctx, config); err != nil {
		return nil, err
	}
	if err := s.identify(ctx); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", s.address(), err), s.control.Close(ctx))
	}
	return s, nil
}

func (s *server) identify(ctx context.Context) (err error) {
	if s.version, err = s.text(ctx, "CREATE EXTENSION IF NOT EXISTS vector; SELECT version()"); err != nil {
		return err
	}
	s.name = "yisql"
	if strings.Contains(s.version, s.name) {
		return nil
	}
	version, err := s.text(ctx, "SELECT extversion FROM pg_extension WHERE extname = 'vector'")
	s.name = "pgvector " + version
	return err
}

func (s *server) address() string {
	return net.JoinHostPort(s.config.Host, strconv.Itoa(int(s.config.Port)))
}

// text runs SQL and returns the first column of its rows, a line for each.
func (s *server) text(ctx context.Context, sql string) (string, error) {
	results, err := s.control.Exec(ctx, sql).ReadAll()
	if err != nil {
		return "", fmt.Errorf("%.80s: %w", sql, err)
	}
	var lines []string
	for _, result := range results {
		for _, row := range result.Rows {
			lines = append(lines, string(row[0]))
		}
	}
	return strings.Join(lines, "\n"), nil
}

// exec runs SQL and returns the seconds that it took.
func (s *server) exec(ctx context.Context, sql string) (float64, error) {
	start := time.Now()
	_, err := s.text(ctx, sql)
	return time.Since(start).Seconds(), err
}

func (s *server) megabytes(ctx context.Context, expression string) (float64, error) {
	text, err := s.text(ctx, "SELECT "+expression)
	if err != nil {
		return 0, err
	}
	bytes, err := strconv.ParseFloat(text, 64)
	return bytes / 1e6, err
}

// suggest changes a setting, unless the URL gives it or the server lacks it.
func (s *server) suggest(ctx context.Context, name, value string) error {
	if _, given := s.config.RuntimeParams[name]; given {
		return nil
	}
	const undefinedObject = "42704"
	_, err := s.exec(ctx, fmt.Sprintf("SET %s = '%s'", name, value))
	if refusal, ok := errors.AsType[*pgconn.PgError](err); ok && refusal.Code == undefinedObject {
		return nil
	}
	return err
}

// A crowd is some clients of one server.
type crowd struct {
	clients []*client
	unwatch []func() bool
	// threaded says that each client has a thread.
	threaded bool
}

// searchers opens clients that first run setup. Each has a thread, if there are as many cores.
func (s *server) searchers(ctx context.Context, count int, setup string) (*crowd, error) {
	return s.connect(ctx, count, count <= runtime.NumCPU(), setup)
}

// writers opens clients for rows of so many dimensions.
func (s *server) writers(ctx context.Context, count, dimensions int) (*crowd, error) {
	all, err := s.connect(ctx, count, false, "")
	if err != nil {
		return nil, err
	}
	for _, c := range all.clients {
		c.scratch = make([]float32, dimensions)
	}
	return all, nil
}

// connect opens clients, which fail once ctx ends.
func (s *server) connect(ctx context.Context, count int, threaded bool, setup string) (*crowd, error) {
	all, config := &crowd{threaded: threaded}, s.config
	if threaded {
		config = withBlockingSockets(config)
	}
	for range count {
		conn, err := pgconn.ConnectConfig(ctx, config)
		if err == nil {
			c := &client{conn: conn, prepared: map[string]string{}}
			all.clients = append(all.clients, c)
			all.unwatch = append(all.unwatch, context.AfterFunc(ctx, func() { _ = conn.Conn().Close() }))
			if setup != "" {
				err = c.query(setup)
			}
		}
		if err != nil {
			all.close()
			return nil, err
		}
	}
	return all, nil
}

func (all *crowd) close() {
	for i, c := range all.clients {
		all.unwatch[i]()
		_ = c.conn.Close(context.Background()) // nothing of theirs is pending
	}
}

// close drops the table, on a new connection in case the old one has broken.
func (s *server) close(table string) error {
	ctx, cancel := context.WithTimeout(context.Background(), time.Minute)
	defer cancel()
	_ = s.control.Close(ctx)
	if !s.hasTable {
		return nil
	}
	conn, err := pgconn.ConnectConfig(ctx, s.config)
	if err == nil {
		defer conn.Close(ctx)
		err = conn.Exec(ctx, "DROP TABLE "+table).Close()
	}
	if err != nil {
		return fmt.Errorf("the table %s is left on %s: %w", table, s.address(), err)
	}
	return nil
}

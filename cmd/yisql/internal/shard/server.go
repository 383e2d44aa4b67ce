package shard

import (
	"cmp"
	"context"
	"errors"
	"maps"
	"net"
	"net/url"
	"slices"
	"strings"

	"github.com/jackc/pgx/v5"
)

// server is one shard. Its URL has a host, a port, a user and a database.
type server struct{ url *url.URL }

// option is a name and a value for OPTIONS (…).
type option struct{ name, value string }

func parseServer(address string) (*server, error) {
	if !strings.Contains(address, "://") {
		address = "postgres://" + address
	}
	u, err := url.Parse(address)
	// The parser's own message would repeat the password.
	if err != nil || u.Scheme != "postgres" && u.Scheme != "postgresql" || u.Hostname() == "" || strings.Contains(u.Host, ",") {
		return nil, errors.New("expected HOST:PORT or postgres://USER:PASSWORD@HOST:PORT/DATABASE")
	}
	u.Host = net.JoinHostPort(u.Hostname(), cmp.Or(u.Port(), "5433"))
	u.Path = "/" + cmp.Or(strings.TrimPrefix(u.Path, "/"), "postgres")
	if u.User == nil {
		u.User = url.User("postgres")
	}
	return &server{u}, nil
}

func (s *server) String() string { return s.url.Host + s.url.Path }

func (s *server) connect(ctx context.Context) (*pgx.Conn, error) {
	config, err := pgx.ParseConfig(s.url.String())
	if err != nil {
		return nil, err
	}
	config.RuntimeParams["client_encoding"] = "UTF8" // whatever the role's or the database's default
	return pgx.ConnectConfig(ctx, config)
}

// options returns those of the foreign server and of its user mapping. The
// URL's parameters, such as sslmode, are libpq's, which postgres_fdw takes too.
func (s *server) options() (connection, login []option) {
	connection = []option{{"host", s.url.Hostname()}, {"port", s.url.Port()}, {"dbname", s.url.Path[1:]}}
	login = []option{{"user", s.url.User.Username()}}
	if password, ok := s.url.User.Password(); ok {
		login = append(login, option{"password", password})
	}
	query := s.url.Query()
	for _, name := range slices.Sorted(maps.Keys(query)) {
		if name == "user" || name == "password" {
			login = set(login, option{name, query.Get(name)})
		} else {
			connection = set(connection, option{name, query.Get(name)})
		}
	}
	return connection, login
}

func set(options []option, o option) []option {
	return append(slices.DeleteFunc(options, func(other option) bool { return other.name == o.name }), o)
}

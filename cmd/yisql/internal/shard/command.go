package shard

import (
	"context"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"
)

// Command returns the command.
func Command() *cobra.Command {
	var name, key string
	command := &cobra.Command{
		Use:   "shard --table TABLE SHARD...",
		Short: "Print the SQL that spreads a table over several servers",
		Long: `Print the SQL that makes a PostgreSQL with pgvector and postgres_fdw the coordinator
of a table that is spread over several yisql servers. Create the table and its indexes
on every shard first. Each SHARD is HOST:PORT or a postgres:// URL, by which both this
command and the coordinator must be able to reach it. The order of the shards decides
where each row goes, so keep it. The output contains the passwords in the URLs.`,
		Example: "  yisql shard --table items 10.0.0.1:5433 10.0.0.2:5433 | psql -v ON_ERROR_STOP=1 \"$COORDINATOR\"",
		Args:    cobra.MinimumNArgs(1),
		RunE: func(command *cobra.Command, addresses []string) error {
			l, err := survey(command.Context(), name, key, addresses)
			if err != nil {
				return err
			}
			if l.hasRows {
				command.PrintErrln("yisql: the shards already have rows. A lookup by key finds only those that a coordinator wrote, to the same shards in the same order.")
			}
			_, err = io.WriteString(command.OutOrStdout(), l.script())
			return err
		},
	}
	command.Flags().StringVar(&name, "table", "", "the `table`, as SQL would name it")
	command.Flags().StringVar(&key, "key", "", "the `column` whose hash chooses a row's shard (default: the primary key's first)")
	_ = command.MarkFlagRequired("table")
	return command
}

// layout is a table and the servers that hold it.
type layout struct {
	table   *table
	key     string
	servers []*server
	hasRows bool
}

func survey(ctx context.Context, name, key string, addresses []string) (*layout, error) {
	l := &layout{}
	for i, address := range addresses {
		s, err := parseServer(address)
		if err != nil {
			return nil, fmt.Errorf("shard %d: %w", i+1, err)
		}
		if slices.ContainsFunc(l.servers, func(other *server) bool { return other.String() == s.String() }) {
			return nil, fmt.Errorf("%s is listed twice", s)
		}
		if err := l.add(ctx, s, name); err != nil {
			return nil, fmt.Errorf("%s: %w", s, err)
		}
	}
	var err error
	l.key, err = l.table.shardKey(key)
	return l, err
}

func (l *layout) add(ctx context.Context, s *server, name string) error {
	conn, err := s.connect(ctx)
	if err != nil {
		return err
	}
	defer conn.Close(ctx)
	t, err := readTable(ctx, conn, name)
	if err != nil {
		return err
	}
	if l.table == nil {
		l.table = t
	} else if !t.sameAs(l.table) {
		return fmt.Errorf("the columns or keys of %s differ from those on %s", name, l.servers[0])
	}
	hasRows, err := l.table.readContents(ctx, conn)
	l.servers, l.hasRows = append(l.servers, s), l.hasRows || hasRows
	return err
}

package serve

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"yisql/internal/store"
	"yisql/internal/store/replica"
)

// FoundCommand returns "yisql found", which shares the server's flags for a group.
func FoundCommand() *cobra.Command {
	var options groupOptions
	var dir, leave string
	command := &cobra.Command{
		Use:   "found",
		Short: "Found a group of replicas without waiting for its peers",
		Long: `Found a new group on the data folder of a server that is stopped. Run it once, on one
member: where a peer cannot be started, or on the last copy of a group's data.

The server then leads as soon as it starts. Each other peer joins when it is started
with an empty folder, and votes once it has caught up. Members of the old group are
refused, and commits that only they had are not in the new one.

--data and the group's flags are also read from the server's variables.`,
		Example: "  yisql found --data a --raft 127.0.0.1:7001 --peers 127.0.0.1:7001,127.0.0.1:7002,127.0.0.1:7003",
		Args:    cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := applyVariables(command.Flags()); err != nil {
				return err
			}
			if options.config.Address == "" || dir == "" {
				return errors.New("give the member's --data, --raft and --peers, as for yisql serve")
			}
			config, err := options.resolve(dir)
			if err != nil {
				return err
			}
			hasRows := func() (bool, error) { return store.HasHistory(dir) }
			group, err := replica.Found(command.Context(), dir, replica.Config(*config), leave, hasRows)
			if err != nil {
				return err
			}
			_, err = fmt.Fprintf(command.OutOrStdout(), "Founded the group %s. Start this member, and the others with empty folders.\n", group)
			return err
		},
	}
	f := command.Flags()
	f.SortFlags = false
	f.StringVar(&dir, "data", "./yisql-data", "the data `folder`, made if it is missing")
	options.declareMembers(f)
	f.StringVar(&leave, "leave", "", "the identity of the `group` that the folder is in, if any")
	return command
}

package bench

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
)

type options struct {
	dsn, against      string
	with, againstWith string
	workloads         []string
	out               string

	base, queries    string
	rows, dimensions int
	metric           string

	passages, passageQueries string

	k                int
	recall           float64
	keep             []float64
	clients, writers int
	rounds           int
	duration         time.Duration
	writes, batch    int
	churnRounds      int
	clumpSize        int
	vacuum           bool
}

// Command returns the command.
func Command() *cobra.Command {
	var o options
	command := &cobra.Command{
		Use:   "bench",
		Short: "Measure a server, or two side by side",
		Long: `Measure any server that speaks pgvector's SQL, or two in alternation. The command
makes its own table, touches no other, and drops it at the end. Settings for a
server's sessions go in its URL, as in postgres://HOST/DB?hnsw.ef_search=60.

Workloads ("standard" is those up to "mixed", "churn" and "clumps" those so named, "all" every one):
` + describeWorkloads(),
		Example: `  yisql bench --dsn postgres://postgres@127.0.0.1:5433
  yisql bench --dsn postgres://postgres@127.0.0.1:5433 --against postgres://postgres@127.0.0.1:5432 \
      --base sift_base.fvecs --queries sift_query.fvecs --rows 200000 --workloads search,insert --out results`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			return o.run(command.Context(), command.OutOrStdout(), command.ErrOrStderr())
		},
	}
	flags := command.Flags()
	flags.SortFlags = false
	flags.StringVar(&o.dsn, "dsn", "", "the `URL` of the server to measure")
	flags.StringVar(&o.against, "against", "", "the `URL` of a second server to compare it with")
	flags.StringSliceVarP(&o.workloads, "workloads", "w", []string{"standard"}, "the `names` of the workloads to run")
	flags.StringVar(&o.out, "out", "", "a `folder` for results.json and the SVG charts")
	flags.StringVar(&o.base, "base", "", "a .fvecs, .bvecs or .npy `file` of rows (default: synthetic clusters)")
	flags.StringVar(&o.queries, "queries", "", "a `file` of queries (default: rows held back from --base)")
	flags.StringVar(&o.passages, "passages", "", "a `file` of texts, one to a line, for words and fusion (default: made-up ones)")
	flags.StringVar(&o.passageQueries, "passage-queries", "", "a `file` of queries of 2, 5 and 20 words for those texts")
	flags.IntVar(&o.rows, "rows", 0, "rows to load (default: all of --base, or 20000 synthetic ones)")
	flags.IntVar(&o.dimensions, "dimensions", 128, "dimensions of the synthetic rows")
	flags.StringVar(&o.metric, "metric", "l2", "the distance: l2, cosine or ip")
	flags.StringVar(&o.with, "with", "", "index `options` for --dsn, such as \"quantizer = pq\"")
	flags.StringVar(&o.againstWith, "against-with", "", "index `options` for --against")
	flags.IntVar(&o.k, "k", 10, "rows that a search asks for")
	flags.Float64Var(&o.recall, "recall", 0.95, "the recall at which search rates are compared")
	flags.Float64SliceVar(&o.keep, "keep", nil, "`percentages` of rows that filters keep (default 10,1,0.1)")
	flags.IntVar(&o.clients, "clients", 2, "connections that search")
	flags.IntVar(&o.writers, "writers", 8, "connections that write")
	flags.IntVar(&o.rounds, "rounds", 3, "turns that each server takes at a measurement; the median is shown")
	flags.DurationVar(&o.duration, "duration", 2*time.Second, "length of a turn of searches")
	flags.IntVar(&o.writes, "writes", 4000, "single-row writes in a turn")
	flags.IntVar(&o.batch, "batch", 100, "rows in each transaction that replaces or deletes")
	flags.IntVar(&o.churnRounds, "churn-rounds", 100, "rounds into which a churn workload is cut")
	flags.IntVar(&o.clumpSize, "clump-size", 50, "rows in each clump of a clumps workload")
	flags.BoolVar(&o.vacuum, "vacuum", true, "close writes with a VACUUM; --vacuum=false saves the wait")
	return command
}

func (o *options) validate() error {
	if o.dsn == "" {
		return errors.New("--dsn is required, as in --dsn postgres://postgres@127.0.0.1:5433")
	}
	if _, ok := metrics[o.metric]; !ok {
		return fmt.Errorf("--metric is %q, and must be l2, cosine or ip", o.metric)
	}
	for name, value := range map[string]int{
		"dimensions": o.dimensions, "k": o.k, "clients": o.clients, "writers": o.writers, "rounds": o.rounds,
		"duration": int(o.duration), "writes": o.writes, "batch": o.batch, "churn-rounds": o.churnRounds,
		"clump-size": o.clumpSize,
	} {
		if value < 1 {
			return fmt.Errorf("--%s must be positive", name)
		}
	}
	if o.rows < 0 {
		return errors.New("--rows must be positive")
	}
	if !(o.recall > 0 && o.recall <= 1) {
		return errors.New("--recall must be above 0 and at most 1")
	}
	if o.keep == nil {
		o.keep = []float64{10, 1, 0.1}
	}
	for _, percent := range o.keep {
		if !(percent >= 0.01 && percent <= 100) {
			return errors.New("--keep takes percentages from 0.01 to 100")
		}
	}
	return nil
}

func (o *options) run(ctx context.Context, stdout, stderr io.Writer) error {
	if err := o.validate(); err != nil {
		return err
	}
	chosen, err := chooseWorkloads(o.workloads)
	if err != nil {
		return err
	}
	if o.out != "" {
		if err := os.MkdirAll(o.out, 0o755); err != nil {
			return err
		}
	}
	r, err := newRun(ctx, o, stderr)
	if err != nil {
		return err
	}
	err = r.perform(ctx, chosen)
	if ctx.Err() != nil {
		err = errors.New("interrupted")
	}
	err = errors.Join(err, r.close())
	if len(r.report.Figures) == 0 {
		return err
	}
	// What was measured before a failure is still worth having.
	err = errors.Join(err, r.report.writeTable(stdout))
	if o.out != "" {
		err = errors.Join(err, r.report.writeFiles(o.out))
	}
	return err
}

func describeWorkloads() string {
	var lines []string
	for _, w := range workloads {
		lines = append(lines, fmt.Sprintf("  %-17s%s", w.name, w.summary))
	}
	return strings.Join(lines, "\n")
}

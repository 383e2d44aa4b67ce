package serve

import (
	"cmp"
	"crypto/tls"
	"errors"
	"fmt"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"yisql/executor"
	"yisql/pgwire"
)

// minMemory is the least with which the engine's fixed parts fit.
const minMemory = 64 << 20

type options struct {
	engine  executor.Config
	archive executor.Archive
	wire    pgwire.Config
	group   groupOptions
	socket  socketOptions

	listen, metrics                string
	profile                        bool
	memory, bufferPool, maxMessage size
	passwordFile, tlsCert, tlsKey  string
	logLevel, logFormat            string
}

// Command returns the command.
func Command() *cobra.Command {
	var o options
	command := &cobra.Command{
		Use:   "serve",
		Short: "Run the database server",
		Long: `Run the database server until SIGINT or SIGTERM.

A new data folder has one database and one superuser, both named postgres. No password
is asked on loopback until one is set, with YISQL_PASSWORD or --password-file.

Each flag is also a variable: --buffer-pool is YISQL_BUFFER_POOL. A flag wins.`,
		Example: `  yisql serve
  yisql serve --data /var/lib/yisql --memory 8GB --metrics 127.0.0.1:9187
  yisql serve --listen :5433 --password-file password.txt --tls-cert server.crt --tls-key server.key
  yisql serve --archive s3://backups/yisql --archive-keep 30d
  yisql serve --raft 127.0.0.1:7001 --peers 127.0.0.1:7001,127.0.0.1:7002,127.0.0.1:7003`,
		Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error {
			if err := applyVariables(command.Flags()); err != nil {
				return err
			}
			if err := o.resolve(); err != nil {
				return err
			}
			if err := o.upgradeGroup(command.Context()); err != nil || command.Context().Err() != nil {
				return err
			}
			return o.run(command.Context(), command.OutOrStdout())
		},
	}
	o.declare(command.Flags())
	return command
}

func (o *options) declare(f *pflag.FlagSet) {
	f.SortFlags = false
	f.StringVar(&o.engine.Dir, "data", "./yisql-data", "the data `folder`, made if it is missing")
	f.StringVar(&o.listen, "listen", "127.0.0.1:5433", "where to take connections, as `HOST:PORT`")
	o.socket.declare(f)
	f.Var(&o.memory, "memory", "the budget of the whole process, as in 256MB or 4GB (default half of the machine's)")
	f.Var(&o.bufferPool, "buffer-pool", "the part of the memory that caches index pages (default a share)")
	f.BoolVar(&o.engine.DirectIO, "direct-io", false, "read and write the index file past the system's page cache")

	f.StringVar(&o.passwordFile, "password-file", "", "a `file` with the password of postgres (or set YISQL_PASSWORD)")
	f.BoolVar(&o.wire.TrustRemote, "insecure-no-password", false, "listen beyond loopback although postgres has no password")
	f.StringVar(&o.tlsCert, "tls-cert", "", "a PEM `file` with the certificate chain; remote clients must then use TLS")
	f.StringVar(&o.tlsKey, "tls-key", "", "a PEM `file` with the certificate's private key")

	f.IntVar(&o.wire.MaxConnections, "max-connections", pgwire.DefaultMaxConnections, "how many clients may be logged in at once")
	f.Var(&o.maxMessage, "max-message", "the longest statement or COPY row (default an eighth of the memory, at most 1GB)")
	f.DurationVar(&o.wire.LoginTimeout, "login-timeout", pgwire.DefaultLoginTimeout, "how long a client may take to log in")
	f.DurationVar(&o.wire.WriteTimeout, "write-timeout", pgwire.DefaultWriteTimeout, "how long a client may leave its results unread")

	o.group.declare(f)

	o.archive.Keep = executor.DefaultArchiveKeep
	f.StringVar(&o.archive.Place, "archive", "", "keep a continuous backup in this `place`: a folder or s3://bucket/prefix")
	f.Var((*period)(&o.archive.Keep), "archive-keep", "how far back the archive reaches")

	f.StringVar(&o.metrics, "metrics", "", "serve /metrics, /health and /ready over HTTP at `HOST:PORT`")
	f.BoolVar(&o.profile, "profile", false, "also serve Go's profiles there, under /debug/pprof/")
	f.DurationVar(&o.engine.SlowStatement, "slow-statement", time.Second, "log statements that take longer, without their values; 0 logs none")
	f.StringVar(&o.logLevel, "log-level", "info", "the least `level` to log: debug, info, warn or error")
	f.StringVar(&o.logFormat, "log-format", "auto", "the logs' `format`: text, json, or auto for text on a terminal")
}

// applyVariables gives each flag that was not set the value of its variable.
func applyVariables(flags *pflag.FlagSet) (err error) {
	flags.VisitAll(func(f *pflag.Flag) {
		name := "YISQL_" + strings.ToUpper(strings.ReplaceAll(f.Name, "-", "_"))
		if value := os.Getenv(name); value != "" && !f.Changed && err == nil {
			if err = f.Value.Set(value); err != nil {
				err = fmt.Errorf("invalid value %q in %s: %w", value, name, err)
			}
		}
	})
	return err
}

// resolveLimits checks the flags against each other, and works out the sizes.
func (o *options) resolveLimits() error {
	o.memory = cmp.Or(o.memory, max(minMemory, size(machineMemory()/2)>>20<<20))
	o.maxMessage = cmp.Or(o.maxMessage, min(o.memory/8, 1<<30))
	switch {
	case o.engine.Dir == "":
		return errors.New("--data needs the name of a folder")
	case o.memory < minMemory:
		return fmt.Errorf("--memory must be at least %s", size(minMemory))
	case o.bufferPool >= o.memory:
		return fmt.Errorf("--buffer-pool (%s) must be less than --memory (%s), of which it is a part", o.bufferPool, o.memory)
	case o.maxMessage > 1<<30:
		return errors.New("--max-message can be at most 1GB")
	case o.wire.MaxConnections <= 0 || o.wire.LoginTimeout <= 0 || o.wire.WriteTimeout <= 0:
		return errors.New("--max-connections, --login-timeout and --write-timeout must be above zero")
	case (o.tlsCert == "") != (o.tlsKey == ""):
		return errors.New("--tls-cert and --tls-key go together")
	case o.socket.dir == "" && o.socket.mode != defaultSocketMode:
		return errors.New("--socket-mode needs --socket-dir")
	case o.archive.Place == "" && o.archive.Keep != executor.DefaultArchiveKeep:
		return errors.New("--archive-keep needs --archive")
	case o.profile && o.metrics == "":
		return errors.New("--profile needs --metrics, at whose address it is served")
	}
	o.engine.Memory, o.engine.BufferPool, o.wire.MaxMessage = int64(o.memory), int64(o.bufferPool), int(o.maxMessage)
	return nil
}

// resolve checks the options and completes the two configurations.
func (o *options) resolve() (err error) {
	if err := o.resolveLimits(); err != nil {
		return err
	}
	if o.tlsCert != "" {
		certificate, err := tls.LoadX509KeyPair(o.tlsCert, o.tlsKey)
		if err != nil {
			return fmt.Errorf("cannot use --tls-cert and --tls-key: %w", err)
		}
		o.wire.Certificate = &certificate
	}
	if o.engine.Password, err = readSecret("YISQL_PASSWORD", "--password-file", o.passwordFile); err != nil {
		return err
	}
	if o.engine.Group, err = o.group.resolve(o.engine.Dir); err != nil {
		return err
	}
	return o.resolveLog()
}

func (o *options) resolveLog() (err error) {
	o.engine.Log, err = newLogger(os.Stderr, o.logLevel, o.logFormat)
	o.wire.Log = o.engine.Log
	return err
}

// readSecret takes a variable or a file. No flag has the secret itself, which ps would show.
func readSecret(variable, flag, file string) (string, error) {
	secret := os.Getenv(variable)
	switch {
	case file == "":
		return secret, nil
	case secret != "":
		return "", fmt.Errorf("both %s and %s are set; keep one", variable, flag)
	}
	content, err := os.ReadFile(file)
	if err != nil {
		return "", fmt.Errorf("cannot read %s: %w", flag, err)
	}
	secret = strings.TrimRight(strings.TrimPrefix(string(content), "\ufeff"), "\r\n")
	if secret == "" || strings.ContainsAny(secret, "\n\x00") {
		return "", fmt.Errorf("%s must hold the password or secret on one line, in UTF-8", file)
	}
	return secret, nil
}

package main

import (
	"context"
	"fmt"
	"log/slog"
	"net"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lingergraph/linger/internal/broker"
	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/internal/host"
)

const defaultHTTP = "127.0.0.1:8080"

var serviceNames = append(slices.Clone(host.Analysts), host.Web)

func serveCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "serve",
		Short: "Run durable NATS and every service in one process",
		Long: `Runs NATS with JetStream, every service and the dashboard, for any number of
graphs. An update is synced to disk before it is acknowledged.`,
		Example: `  linger serve
  linger serve --store /var/lib/linger --store-limit 50GB
  LINGER_TOKEN=... linger serve --listen 0.0.0.0:4222`,
		Args: cobra.NoArgs,
	}
	var nats broker.Config
	flags := cmd.Flags()
	flags.StringVar(&nats.StoreDir, "store", "linger-store", "`folder` that keeps the data")
	flags.Var((*bytesFlag)(&nats.StoreBytes), "store-limit", "most that the store may hold (default three quarters of the free disk)")
	flags.StringVar(&nats.Listen, "listen", "127.0.0.1:4222", "`address` for NATS clients")
	h := addHostFlags(flags, defaultHTTP)
	flags.StringVar(&h.Prefix, "prefix", bus.DefaultPrefix, "the deployment's subject prefix")
	flags.StringVar(&nats.Access.Token, "token", "", "token that clients must give")
	flags.StringVar(&nats.Access.User, "user", "", "user name that clients must give")
	flags.StringVar(&nats.Access.Password, "password", "", "password that clients must give")
	flags.StringVar(&nats.Access.AuthFile, "auth", "", "NATS configuration `file` whose authorization block lists users and permissions")
	flags.StringVar(&nats.Access.CertFile, "tlscert", "", "the server's TLS certificate `file`")
	flags.StringVar(&nats.Access.KeyFile, "tlskey", "", "the server's TLS key `file`")
	flags.StringVar(&nats.Access.CAFile, "tlsca", "", "demand client certificates from the authority in this `file`")

	cmd.RunE = func(cmd *cobra.Command, _ []string) error {
		config, err := h.config(c, serviceNames)
		if err != nil {
			return err
		}
		switch _, _, malformed := net.SplitHostPort(nats.Listen); {
		case nats.StoreDir == "":
			return usagef("--store needs a folder")
		case nats.Listen != "" && malformed != nil:
			return usagef("--listen is %q, but must be a host and port, such as 127.0.0.1:4222", nats.Listen)
		case (nats.Access.User == "") != (nats.Access.Password == ""):
			return usagef("--user and --password go together")
		}
		nats.Access.Anonymous = config.HTTP.Anonymous
		running, err := host.Embed(cmd.Context(), nats, config)
		if err != nil {
			return untilStopped(cmd.Context(), err)
		}
		return supervise(cmd.Context(), running, slog.String("nats", running.NATSURL), slog.String("store", nats.StoreDir))
	}
	return cmd
}

func serviceCommand(c console) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "service NAME...",
		Short: "Run one service against any NATS",
		Long: `Runs a service (` + strings.Join(serviceNames, ", ") + `), or several,
against NATS 2.11 or later with JetStream. Start any number of each, in any
order. SIGTERM lets running jobs finish. Settings that belong to the deployment,
such as --replicas and the limits, stay as they are unless given. track
brings group along, which every report needs, unless --without-group is given.`,
		Example: `  linger service improve --server nats://127.0.0.1:4222
  linger service ingest track --replicas 3 --http 127.0.0.1:9100`,
		ValidArgs: serviceNames,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) == 0 || slices.ContainsFunc(args, func(name string) bool { return !slices.Contains(serviceNames, name) }) {
				return fmt.Errorf("name a service: %s", strings.Join(serviceNames, ", "))
			}
			return nil
		},
	}
	connection := addConnectFlags(cmd.Flags())
	h := addHostFlags(cmd.Flags(), "")
	cmd.Flags().IntVar(&h.Storage.Replicas, "replicas", 0, "copies of each stream in a NATS cluster (default 1 for a new deployment)")
	cmd.Flags().Var((*bytesFlag)(&h.Storage.TotalBytes), "store-limit", "most that one copy of the streams may hold, shared out among them (at first none, unless the account demands one)")
	withoutGroup := cmd.Flags().Bool("without-group", false, "run track without group, which then must run elsewhere")

	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		if slices.Contains(args, "track") && !*withoutGroup {
			args = append(args, "group")
		}
		ctx, names := cmd.Context(), slices.Compact(slices.Sorted(slices.Values(args)))
		h.Prefix, h.Domain = connection.prefix, connection.domain
		if h.HTTP.Listen == "" && slices.Contains(names, host.Web) {
			h.HTTP.Listen = defaultHTTP
		}
		config, err := h.config(c, names)
		if err != nil {
			return err
		}
		conn, err := connection.awaitServer(ctx, "linger "+strings.Join(names, " "), config.Log)
		if err != nil {
			return untilStopped(ctx, err)
		}
		defer conn.Close()
		running, err := host.Start(ctx, conn, config)
		if err != nil {
			return untilStopped(ctx, err)
		}
		return supervise(ctx, running, slog.String("nats", connection.servers()), slog.String("services", strings.Join(names, ",")))
	}
	return cmd
}

// supervise returns when the services fail, or when ctx has ended and they have drained.
func supervise(ctx context.Context, running *host.Host, details ...slog.Attr) error {
	log := running.Env.Log
	if running.HTTPURL != "" {
		details = append(details, slog.String("http", running.HTTPURL))
	}
	log.LogAttrs(ctx, slog.LevelInfo, "ready", details...)
	select {
	case <-ctx.Done():
		log.Info("draining", "at_most", running.Env.Drain.Round(time.Millisecond))
		return running.Close()
	case <-running.Stopped():
		return running.Close()
	}
}

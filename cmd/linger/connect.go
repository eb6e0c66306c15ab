package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"net"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/spf13/pflag"

	"github.com/lingergraph/linger/internal/bus"
	"github.com/lingergraph/linger/shared/client"
)

// connectFlags reach a NATS server, and are named as the nats command's are.
type connectFlags struct {
	server, prefix, domain, inboxPrefix string
	creds, nkey, user, password, token  string
	certFile, keyFile, caFile           string
	tlsFirst                            bool
	patience                            durationFlag
}

func addConnectFlags(flags *pflag.FlagSet) *connectFlags {
	f := &connectFlags{}
	flags.StringVarP(&f.server, "server", "s", nats.DefaultURL, "NATS `urls`, separated by commas ($NATS_URL)")
	flags.StringVar(&f.prefix, "prefix", bus.DefaultPrefix, "the deployment's subject prefix")
	flags.StringVar(&f.domain, "js-domain", "", "JetStream `domain` that holds the deployment, if the server is a leaf node")
	flags.StringVar(&f.creds, "creds", "", "credentials `file` ($NATS_CREDS)")
	flags.StringVar(&f.nkey, "nkey", "", "NKey seed `file` ($NATS_NKEY)")
	flags.StringVar(&f.user, "user", "", "user name, or a token if there is no password ($NATS_USER)")
	flags.StringVar(&f.password, "password", "", "password ($NATS_PASSWORD)")
	flags.StringVar(&f.token, "token", "", "token ($NATS_TOKEN)")
	flags.StringVar(&f.certFile, "tlscert", "", "TLS certificate `file` ($NATS_CERT)")
	flags.StringVar(&f.keyFile, "tlskey", "", "TLS key `file` ($NATS_KEY)")
	flags.StringVar(&f.caFile, "tlsca", "", "TLS certificate authority `file` ($NATS_CA)")
	flags.BoolVar(&f.tlsFirst, "tlsfirst", false, "begin with the TLS handshake")
	flags.StringVar(&f.inboxPrefix, "inbox-prefix", "", "prefix of this client's reply subjects")
	return f
}

func addClientFlags(flags *pflag.FlagSet) *connectFlags {
	f := addConnectFlags(flags)
	f.patience = durationFlag(30 * time.Second)
	flags.Var(&f.patience, "patience", "how long to retry while NATS or ingest is away")
	return f
}

func (f *connectFlags) options() ([]nats.Option, error) {
	options := []nats.Option{
		nats.MaxReconnects(-1), nats.ReconnectWait(250 * time.Millisecond),
		// A connection that has gone silent is given up after about eight seconds.
		nats.PingInterval(2 * time.Second), nats.MaxPingsOutstanding(3),
	}
	for _, given := range []struct {
		is     bool
		option nats.Option
	}{
		{f.creds != "", nats.UserCredentials(f.creds)},
		{f.password != "", nats.UserInfo(f.user, f.password)},
		{f.password == "" && f.user != "", nats.Token(f.user)},
		{f.token != "", nats.Token(f.token)},
		{f.certFile != "" || f.keyFile != "", nats.ClientCert(f.certFile, f.keyFile)},
		{f.caFile != "", nats.RootCAs(f.caFile)},
		{f.tlsFirst, nats.TLSHandshakeFirst()},
		{f.inboxPrefix != "", nats.CustomInboxPrefix(f.inboxPrefix)},
	} {
		if given.is {
			options = append(options, given.option)
		}
	}
	if f.nkey != "" {
		option, err := nats.NkeyOptionFromSeed(f.nkey)
		if err != nil {
			return nil, fmt.Errorf("--nkey: %w", err)
		}
		options = append(options, option)
	}
	return options, nil
}

// errUnreachable is a server that may yet come up.
var errUnreachable = errors.New("no NATS server answers")

var secretInURL = regexp.MustCompile(`^(\w+://)?.*@`)

// servers are the URLs without their user names, passwords and tokens.
func (f *connectFlags) servers() string { return secretInURL.ReplaceAllString(f.server, "$1") }

func (f *connectFlags) connect(more ...nats.Option) (*nats.Conn, error) {
	options, err := f.options()
	if err != nil {
		return nil, err
	}
	conn, err := nats.Connect(f.server, append(options, more...)...)
	_, badURL := errors.AsType[*url.Error](err)
	_, network := errors.AsType[net.Error](err)
	switch {
	case err == nil:
		return conn, nil
	case badURL:
		return nil, usagef("--server is not a URL such as %s", nats.DefaultURL) // the error would quote any secret in it
	case errors.Is(err, nats.ErrNoServers), errors.Is(err, io.EOF), network:
		return nil, fmt.Errorf("%w at %s: start `linger serve`, or give --server", errUnreachable, f.servers())
	case errors.Is(err, nats.ErrAuthorization), strings.Contains(strings.ToLower(err.Error()), "authorization violation"):
		return nil, fmt.Errorf("%s refused the login: give valid --creds, --nkey, --token, or --user and --password", f.servers())
	}
	return nil, fmt.Errorf("connecting to %s: %w", f.servers(), err)
}

// withClient runs a command's work with a client and the bus beneath it.
func (f *connectFlags) withClient(c console, work func(*client.Client, *bus.Bus) error) error {
	conn, err := f.connect(nats.Name("linger client"), nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { c.note(err.Error()) }))
	if err != nil {
		return err
	}
	defer conn.Close()
	config := client.Config{Prefix: f.prefix, Domain: f.domain, Patience: max(time.Duration(f.patience), 1)}
	linger, err := client.New(conn, config)
	if err != nil {
		return usageError{err}
	}
	b, err := bus.New(conn, bus.Config{Prefix: config.Prefix, Domain: config.Domain, Patience: config.Patience})
	if err != nil {
		return err
	}
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	go b.StayWithQuorum(ctx)
	return work(linger, b)
}

// awaitServer connects a service, which may be started before its NATS is.
// Until ctx ends, it keeps the connection on a server that has a quorum.
func (f *connectFlags) awaitServer(ctx context.Context, name string, log *slog.Logger) (*nats.Conn, error) {
	conn, err := f.connectPatiently(ctx, name, log)
	if err != nil {
		return nil, err
	}
	b, err := bus.New(conn, bus.Config{Prefix: f.prefix, Domain: f.domain, Log: log})
	if err != nil {
		conn.Close()
		return nil, err
	}
	go b.StayWithQuorum(ctx)
	return conn, nil
}

func (f *connectFlags) connectPatiently(ctx context.Context, name string, log *slog.Logger) (*nats.Conn, error) {
	for attempt := 0; ; attempt++ {
		conn, err := f.connect(nats.Name(name), nats.IgnoreAuthErrorAbort(),
			nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { log.Warn("NATS reports an error", "error", err) }),
			nats.ReconnectHandler(func(conn *nats.Conn) { log.Info("reconnected to NATS", "server", conn.ConnectedAddr()) }),
			nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
				if err != nil {
					log.Warn("lost NATS", "error", err)
				}
			}))
		if !errors.Is(err, errUnreachable) {
			return conn, err
		}
		if attempt%40 == 0 {
			log.Warn("waiting for NATS", "server", f.servers())
		}
		if err := bus.Pause(ctx, 250*time.Millisecond); err != nil {
			return nil, err
		}
	}
}

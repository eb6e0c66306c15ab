package broker

import (
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"regexp"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
)

// Access says who may connect. With nothing set, anyone on this machine may.
type Access struct {
	Token          string
	User, Password string
	// AuthFile is a NATS configuration file, whose authorization block is used.
	AuthFile string
	// CertFile and KeyFile turn TLS on. CAFile also demands a certificate of each client.
	CertFile, KeyFile, CAFile string
	// Anonymous allows listening beyond loopback without credentials.
	Anonymous bool
}

// applyTo returns how this process's own connection logs in.
func (a Access) applyTo(options *server.Options) (login nats.Option, err error) {
	token, user, password := a.Token, a.User, a.Password
	if a.AuthFile != "" {
		if token != "" || user != "" {
			return nil, errors.New("give --auth, or --token, or --user and --password")
		}
		file, err := readAuthFile(a.AuthFile)
		if err != nil {
			return nil, err
		}
		token, user, password = file.Authorization, file.Username, file.Password
		options.Users, options.Nkeys = file.Users, file.Nkeys
	}
	if user != "" {
		options.Users = append(options.Users, &server.User{Username: user, Password: password})
	}
	if a.CertFile != "" || a.KeyFile != "" || a.CAFile != "" {
		tls := server.TLSConfigOpts{CertFile: a.CertFile, KeyFile: a.KeyFile, CaFile: a.CAFile, Verify: a.CAFile != ""}
		if a.CertFile == "" {
			return nil, errors.New("TLS needs --tlscert and --tlskey")
		} else if options.TLSConfig, err = server.GenTLSConfig(&tls); err != nil {
			return nil, err
		}
		options.TLS, options.TLSVerify = true, tls.Verify
	}

	switch hasUsers := len(options.Users)+len(options.Nkeys) > 0; {
	case hasUsers && token != "":
		return nil, errors.New("give a token or users, not both")
	case hasUsers:
		own := &server.User{Username: "linger-" + rand.Text(), Password: rand.Text()}
		options.Users = append(options.Users, own)
		return nats.UserInfo(own.Username, own.Password), nil
	case strings.HasPrefix(token, "$2"):
		return nil, errors.New("a hashed token cannot be used, since the services log in with it too: use users instead")
	}
	options.Authorization = token
	return nats.Token(token), nil
}

var lineNumber = regexp.MustCompile(`(?:line |:)(\d+)`)

func readAuthFile(path string) (*server.Options, error) {
	if _, err := os.Stat(path); err != nil {
		return nil, err
	}
	file, err := server.ProcessConfigFile(path)
	if err != nil {
		// The parser's own message quotes the file, which holds secrets.
		where := ""
		if line := lineNumber.FindStringSubmatch(err.Error()); line != nil {
			where = " near line " + line[1]
		}
		return nil, fmt.Errorf("%s is not valid NATS configuration%s, or names a variable that is not set", path, where)
	}
	switch {
	case len(file.Accounts) > 0 || len(file.TrustedOperators) > 0 || file.AuthCallout != nil:
		return nil, fmt.Errorf("%s uses accounts, operators or a callout: for those, run your own NATS and `linger service`", path)
	case file.Authorization == "" && file.Username == "" && len(file.Users)+len(file.Nkeys) == 0:
		return nil, fmt.Errorf("%s has no authorization block with a token or users", path)
	}
	return file, nil
}

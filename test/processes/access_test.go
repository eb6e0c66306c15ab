//go:build unix

package processes_test

import (
	"bytes"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"encoding/pem"
	"errors"
	"fmt"
	"net"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"

	"github.com/lingergraph/linger/internal/testing/testgraph"
	"github.com/lingergraph/linger/internal/testing/testhost"
	"github.com/lingergraph/linger/internal/testing/testproc"
	"github.com/lingergraph/linger/shared/wire"
)

func expect(t *testing.T, status int, text string, env []string, args ...string) {
	t.Helper()
	if got, output := linger(t, env, args...); got != status || !strings.Contains(output, text) || strings.Contains(output, "secret") {
		t.Errorf("%v: status %d, want %d with %q and no secret:\n%s", args, got, status, text, output)
	}
}

// Each of these is refused before anything listens.
func TestListeningBeyondLoopbackNeedsCredentials(t *testing.T) {
	for flag, want := range map[string]string{"--listen": "needs credentials", "--http": "needs --http-password"} {
		for _, address := range []string{"0.0.0.0:0", ":0", "[::]:0"} {
			if p := serve(t, nil, flag, address); p.ExitCode() != 1 || !strings.Contains(p.Output(), want) {
				t.Errorf("%s %s: %s", flag, address, p.Output())
			}
		}
	}
}

func TestClientsLogInAsTheNATSCommandDoesAndNoSecretIsPrinted(t *testing.T) {
	user, _ := nkeys.CreateUser()
	public, _ := user.PublicKey()
	private, _ := user.Seed()
	for name, c := range map[string]struct{ server, env []string }{
		"token":    {[]string{"--token", "secret"}, []string{"NATS_TOKEN=secret"}},
		"password": {[]string{"--user", "ops", "--password", "secret"}, []string{"NATS_USER=ops", "LINGER_PASSWORD=secret"}},
		"nkey": {
			[]string{"--auth", writeFile(t, "auth.conf", "authorization { users: [{nkey: "+public+"}] }")},
			[]string{"NATS_NKEY=" + writeFile(t, "user.nk", string(private))},
		},
	} {
		t.Run(name, func(t *testing.T) {
			server := serve(t, nil, append(c.server, "--log-level", "debug")...)
			url := server.Ready("nats")
			expect(t, 0, "no graphs yet", c.env, "graphs", "-s", url)
			expect(t, 1, "refused the login", nil, "graphs", "-s", url)
			expect(t, 1, "refused the login", nil, "service", "improve", "-s", strings.Replace(url, "//", "//ops:wrongsecret@", 1))
			expect(t, 2, "not a URL", nil, "graphs", "-s", "nats://ops:secret@[broken")
			if strings.Contains(server.Output(), "secret") {
				t.Error("the server's log has a secret")
			}
		})
	}
	broken := serve(t, nil, "--auth", writeFile(t, "auth.conf", "\nauthorization { secret: [ }"))
	if broken.ExitCode() != 1 || strings.Contains(broken.Output(), "secret") {
		t.Errorf("a broken file: %s", broken.Output())
	}
}

func TestServicesAndClientsTakeACredentialsFile(t *testing.T) {
	public := func(pair nkeys.KeyPair) string {
		key, _ := pair.PublicKey()
		return key
	}
	sign := func(claims jwt.Claims, signer nkeys.KeyPair) string {
		token, err := claims.Encode(signer)
		must(t, err)
		return token
	}
	operator, _ := nkeys.CreateOperator()
	system, _ := nkeys.CreateAccount()
	account, _ := nkeys.CreateAccount()
	user, _ := nkeys.CreateUser()
	claims := jwt.NewAccountClaims(public(account))
	claims.Limits.DiskStorage = jwt.NoLimit
	private, _ := user.Seed()
	creds, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(public(user)), account), private)
	must(t, err)

	url := testproc.PlainNATS(t, testproc.FreeAddresses(t, 1)[0], fmt.Sprintf("\noperator: %q\nsystem_account: %s\nresolver: MEMORY\nresolver_preload { %[2]s: %q, %s: %q }",
		sign(jwt.NewOperatorClaims(public(operator)), operator), public(system), sign(jwt.NewAccountClaims(public(system)), operator),
		public(account), sign(claims, operator)))
	env := []string{"NATS_URL=" + url, "NATS_CREDS=" + writeFile(t, "user.creds", string(creds))}
	testproc.Linger(t, env, "service", "ingest", "curve", "improve", "track").Ready("nats")
	expect(t, 0, "karate is at version", env, "feed", "--graph", "karate", testgraph.KaratePath(), "--wait")
}

func TestMutualTLS(t *testing.T) {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
		IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign | x509.KeyUsageDigitalSignature,
	}
	template.Subject.CommonName = "test"
	certificate, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	must(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	must(t, err)
	certFile := writeFile(t, "cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate})))
	flags := []string{"--tlsca", certFile, "--tlscert", certFile, "--tlskey", writeFile(t, "key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))}

	url := serve(t, nil, flags...).Ready("nats")
	expect(t, 0, "no graphs yet", nil, append([]string{"graphs", "-s", url}, flags...)...)
	expect(t, 1, "certificate", nil, "graphs", "-s", url)
	expect(t, 1, "linger: ", nil, "graphs", "-s", url, "--tlsca", certFile)
}

func objectStore(who testhost.Observer, bucket string) jetstream.ObjectStore {
	js, err := jetstream.New(who.Bus.Conn())
	must(who.TB, err)
	_, err = js.AccountInfo(who.Ctx) // as the client for Node.js does
	must(who.TB, err)
	store, err := js.ObjectStore(who.Ctx, bucket)
	must(who.TB, err)
	return store
}

func serveWithExamplePermissions(t *testing.T) (url string) {
	var passwords []string
	for _, user := range []string{"SERVICE", "PRODUCER", "CONSUMER"} {
		passwords = append(passwords, fmt.Sprintf("%s_PASSWORD=%q", user, password(user)))
	}
	return serve(t, passwords, "--auth", filepath.Join(deployDir, "nats", "permissions.conf")).Ready("nats")
}

func TestProducersCanOnlyFeedAndConsumersOnlyRead(t *testing.T) {
	url := serveWithExamplePermissions(t)
	producer, consumer := testproc.Connect(t, url, login("producer")...), testproc.Connect(t, url, login("consumer")...)

	// Both the update and its report go through an object store.
	update := wire.Update{Options: &wire.Options{K: []int{299}, Effort: 0.02}}
	for i := range 300 {
		padding := strings.Repeat("x", 4000)
		update.Add = append(update.Add, wire.Edge{Source: fmt.Sprint(padding, i), Target: fmt.Sprint(padding, i+1)})
	}
	version, err := producer.Client.Apply(producer.Ctx, "g", update)
	must(t, err)
	if report, err := consumer.Client.AwaitReport(consumer.Ctx, "g", version); err != nil || consumer.Graph(report).Edges() != 300 {
		t.Fatal(err)
	}

	// So they do with the stock object-store client.
	large := bytes.Repeat([]byte("x"), 5<<20)
	_, err = objectStore(producer, "LINGER_UPLOADS").PutBytes(producer.Ctx, "stock", large)
	must(t, err)
	admin := testproc.Connect(t, url, nats.UserInfo("linger", password("service")))
	_, err = objectStore(admin, "LINGER_OBJECTS").PutBytes(admin.Ctx, "stock", large)
	must(t, err)
	if data, err := objectStore(consumer, "LINGER_OBJECTS").GetBytes(consumer.Ctx, "stock"); err != nil || !bytes.Equal(data, large) {
		t.Errorf("a stock client read %d bytes: %v", len(data), err)
	}
	must(t, errors.Join(producer.Bus.Conn().LastError(), consumer.Bus.Conn().LastError()))

	refused := func(who testhost.Observer, what string, try func(conn *nats.Conn) error) {
		conn := who.Bus.Conn()
		must(t, try(conn))
		must(t, conn.Flush())
		if err := conn.LastError(); err == nil || !strings.Contains(err.Error(), "Permissions Violation") || !strings.Contains(err.Error(), what) {
			t.Errorf("%s may use %s: %v", conn.Opts.User, what, err)
		}
	}
	publish := func(who testhost.Observer, subjects ...string) {
		for _, subject := range subjects {
			refused(who, subject, func(conn *nats.Conn) error { return conn.Publish(subject, []byte("{}")) })
		}
	}
	subscribe := func(who testhost.Observer, subjects ...string) {
		for _, subject := range subjects {
			refused(who, subject, func(conn *nats.Conn) error { _, err := conn.SubscribeSync(subject); return err })
		}
	}
	for _, who := range []testhost.Observer{producer, consumer} {
		publish(who, "linger.report.g", "linger.event.g.birth", "linger.limits", "linger.job.curve", "linger.state.head.g",
			"$O.LINGER_OBJECTS.C.x", "$JS.API.STREAM.PURGE.LINGER_IN", "$JS.API.STREAM.DELETE.LINGER_EVENTS", "$JS.API.CONSUMER.MSG.NEXT.LINGER_JOBS.improve")
		subscribe(who, "_INBOX.>", "linger.in.g")
	}
	publish(producer, "$JS.API.DIRECT.GET.LINGER_REPORTS.linger.report.g", "$JS.API.CONSUMER.CREATE.LINGER_EVENTS.x")
	subscribe(producer, "linger.report.g", "linger.event.>", "_INBOX_consumer.>")
	publish(consumer, "linger.in.g", "$O.LINGER_UPLOADS.C.x")

	env := []string{"NATS_URL=" + url, "NATS_USER=consumer", "NATS_PASSWORD=" + password("consumer"), "LINGER_INBOX_PREFIX=_INBOX_consumer"}
	expect(t, 0, "300", env, "graphs")
	expect(t, 1, "Permissions Violation", env, "feed", "--graph", "g", testgraph.KaratePath())
}

func TestHealthMetricsAndWhoMayAsk(t *testing.T) {
	server := serve(t, nil, "--log-format", "json")
	admin, site := testproc.Connect(t, server.Ready("nats")), server.Ready("http")
	must(t, admin.Bus.Conn().Publish("linger.in.g", []byte("nonsense")))
	admin.Analyze("g", testhost.Load(testgraph.Karate(t), wire.Options{Exact: "off"}))
	server.Await(`"level":"WARN","msg":"update rejected","graph":"g"`)
	for series, want := range map[string]float64{
		"linger_updates_total": 1, "linger_rejects_total": 1, "linger_update_to_report_seconds_count": 1,
		`linger_job_seconds_count{service="curve"}`: 1, `linger_redeliveries_total{service="exact"}`: 0,
		`linger_queue_depth{service="ingest"}`: 0, `linger_queue_depth{service="improve"}`: 0,
	} {
		testhost.Eventually(t, fmt.Sprint(series, " is ", want), func() bool { return metric(t, server, series) == want })
	}
	if status, _ := get(t, site+"/metrics", func(r *http.Request) { r.Host = "elsewhere.example" }); status != http.StatusForbidden {
		t.Errorf("a foreign Host gets %d", status)
	}

	site = serve(t, []string{"LINGER_HTTP_PASSWORD=secret"}).Ready("http")
	health, _ := get(t, site+"/healthz", nil)
	without, _ := get(t, site+"/metrics", nil)
	with, _ := get(t, site+"/metrics", func(r *http.Request) { r.SetBasicAuth("anyone", "secret") })
	if health != http.StatusOK || without != http.StatusUnauthorized || with != http.StatusOK {
		t.Errorf("health %d, metrics without the password %d, and with it %d", health, without, with)
	}
}

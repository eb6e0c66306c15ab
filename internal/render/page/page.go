// Package page builds the three pages, each as one file: the report, a replay's
// timeline and the dashboard. They share one script, bundled from the modules in assets.
package page

import (
	"bytes"
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"errors"
	"fmt"
	"html"
	"io"
	"net/url"

	"github.com/klauspost/compress/gzip"

	"github.com/lingergraph/linger/internal/render/view"
)

const frame = `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="%s">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>%s</title>
<link rel="icon" href="data:image/svg+xml,%s">
<style>%s</style>
</head>
<body data-page="%s">
<noscript><p class="message">This page needs JavaScript.</p></noscript>
<script type="application/json" id="data">%s</script>
<script type="application/gzip" id="archive">%s</script>
<script type="module">%s</script>
</body>
</html>
`

// content is what differs between pages.
type content struct {
	// kind tells the script which page to show.
	kind, title string
	// connect is where the page may fetch from.
	connect       string
	data, archive []byte
}

// Report writes a report's page. The archive is most of a large graph's, so it is
// compressed, and the browser opens it only when the reader looks into a set or searches.
func Report(w io.Writer, report *view.Report, archive *view.Archive) error {
	packed, err := pack(archive)
	if err != nil {
		return err
	}
	return offline(w, content{kind: "report", title: report.Graph.ID, archive: packed}, report)
}

// Timeline writes a replay's page.
func Timeline(w io.Writer, timeline *view.Timeline) error {
	return offline(w, content{kind: "timeline", title: timeline.Graph}, timeline)
}

// Dashboard returns the live page, and the Content-Security-Policy to serve it with.
func Dashboard() (page []byte, policy string) {
	page, policy = assemble(content{kind: "dashboard", title: "Linger", connect: "'self'"})
	return page, policy + "; frame-ancestors 'none'" // which only a header may say
}

func offline[T view.Report | view.Timeline](w io.Writer, c content, data *T) (err error) {
	c.title, c.connect = c.title+" · Linger", "'none'"
	c.data, err = json.Marshal(data) // escapes '<', so no label can end the element
	if err != nil {
		return err
	}
	page, _ := assemble(c)
	_, err = w.Write(page)
	return err
}

// pack makes base64 of gzip of JSON.
func pack(archive *view.Archive) ([]byte, error) {
	var compressed bytes.Buffer
	zip := gzip.NewWriter(&compressed)
	err := errors.Join(json.NewEncoder(zip).Encode(archive), zip.Close())
	return base64.StdEncoding.AppendEncode(nil, compressed.Bytes()), err
}

// assemble lets the page run only its own script and style, and never turn text into markup.
func assemble(c content) (page []byte, policy string) {
	script, style := asset("script.min.js"), asset("assets/page.css")+asset("assets/charts.css")
	policy = fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; connect-src %s; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'", digest(script), digest(style), c.connect)
	icon := url.PathEscape(asset("assets/icon.svg"))
	return fmt.Appendf(nil, frame, policy, html.EscapeString(c.title), icon, style, c.kind, c.data, c.archive, script), policy
}

func digest(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

// Package page builds the three pages, each as one file: the report, a replay's
// timeline and the dashboard. They share one script, bundled from the modules in assets.
package page

import (
	"crypto/sha256"
	"encoding/base64"
	"encoding/json"
	"fmt"
	"html"
	"io"
	"net/url"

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
<script type="module">%s</script>
</body>
</html>
`

// Report writes a report's page.
func Report(w io.Writer, report *view.Report) error {
	return offline(w, "report", report.Graph.ID, report)
}

// Timeline writes a replay's page.
func Timeline(w io.Writer, timeline *view.Timeline) error {
	return offline(w, "timeline", timeline.Graph, timeline)
}

// Dashboard returns the live page, and the Content-Security-Policy to serve it with.
func Dashboard() (page []byte, policy string) {
	page, policy = assemble("dashboard", "Linger", "'self'", nil)
	return page, policy + "; frame-ancestors 'none'" // which only a header may say
}

func offline[T view.Report | view.Timeline](w io.Writer, kind, graph string, content *T) error {
	data, err := json.Marshal(content) // escapes '<', so no label can end the element
	if err != nil {
		return err
	}
	page, _ := assemble(kind, graph+" · Linger", "'none'", data)
	_, err = w.Write(page)
	return err
}

// assemble lets the page run only its own script and style, and never turn text into markup.
func assemble(kind, title, connect string, data []byte) (page []byte, policy string) {
	script, style := asset("script.min.js"), asset("assets/page.css")+asset("assets/charts.css")
	policy = fmt.Sprintf("default-src 'none'; script-src %s; style-src %s; img-src data:; connect-src %s; "+
		"base-uri 'none'; form-action 'none'; require-trusted-types-for 'script'", digest(script), digest(style), connect)
	return fmt.Appendf(nil, frame, policy, html.EscapeString(title), url.PathEscape(asset("assets/icon.svg")), style, kind, data, script), policy
}

func digest(source string) string {
	sum := sha256.Sum256([]byte(source))
	return "'sha256-" + base64.StdEncoding.EncodeToString(sum[:]) + "'"
}

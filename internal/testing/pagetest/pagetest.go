// Package pagetest drives pages in headless Chromium, as a reader would.
package pagetest

import (
	"context"
	"os"
	"os/exec"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"
	"github.com/chromedp/chromedp/kb"
)

// patience is far above any wait of a passing test. It only stops a failing one.
const patience = 90 * time.Second

// Hostile are labels that some format would like to take for more than text.
var Hostile = []string{
	`</script><script>document.title="owned"</script>`, `<img src=x onerror="document.title='owned'">`, `<!--<script>`,
	`a&amp;b "c" 'd' ]]>`, `=HYPERLINK("x")`, "tab\tand\nline", "bell\a", "bell␇", "\u2028\u202eévil 名前", "__proto__", "${1}`%s",
}

// Lack skips a test that needs a missing tool. In CI, which installs them, it fails the test.
func Lack(tb testing.TB, tool string) {
	if tb.Helper(); os.Getenv("CI") == "true" {
		tb.Fatalf("this test needs %s", tool)
	}
	tb.Skipf("this test needs %s", tool)
}

// Browser is one tab. The test fails if a page logs anything, or asks for anything from elsewhere.
type Browser struct {
	tb  testing.TB
	ctx context.Context

	mu         sync.Mutex
	origins    []string
	requests   []string
	complaints []string
}

// Launch starts the Chromium that is on the path.
func Launch(tb testing.TB) *Browser {
	tb.Helper()
	names := []string{"chromium", "chromium-browser", "google-chrome"}
	found := slices.IndexFunc(names, func(name string) bool { _, err := exec.LookPath(name); return err == nil })
	if found < 0 {
		Lack(tb, "Chromium")
	}
	ctx, stop := chromedp.NewExecAllocator(context.Background(), append(chromedp.DefaultExecAllocatorOptions[:],
		chromedp.ExecPath(names[found]), chromedp.DisableGPU, chromedp.Flag("no-sandbox", os.Geteuid() == 0), chromedp.WSURLReadTimeout(patience),
		chromedp.Flag("disable-component-update", true), chromedp.Flag("disable-quic", true))...)
	ctx, closeTab := chromedp.NewContext(ctx)
	b := &Browser{tb: tb, ctx: ctx}

	var listening sync.WaitGroup
	messages, requests := chromedp.Console(ctx), chromedp.Events(ctx, network.RequestWillBeSent)
	listening.Go(func() {
		for message, err := range messages {
			if err == nil {
				b.record(&b.complaints, message.String())
			}
		}
	})
	listening.Go(func() {
		for event, err := range requests {
			if err == nil {
				b.record(&b.requests, event.Request.URL)
			}
		}
	})
	tb.Cleanup(func() {
		closeTab()
		stop()
		listening.Wait()
		b.judge()
	})
	b.Resize(1280, 800)
	return b
}

func (b *Browser) record(list *[]string, entry string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	*list = append(*list, entry)
}

func (b *Browser) judge() {
	for _, complaint := range b.complaints {
		b.tb.Errorf("the console says %s", complaint)
	}
	if len(b.requests) == 0 {
		b.tb.Error("no request was seen, not even for the page")
	}
	for _, url := range b.requests {
		if !slices.ContainsFunc(append(b.origins, "data:"), func(origin string) bool { return strings.HasPrefix(url, origin) }) {
			b.tb.Errorf("the page asked for %s", url)
		}
	}
}

// Forgive drops the console's messages about failed connections so far, which a test has caused.
func (b *Browser) Forgive() {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.complaints = slices.DeleteFunc(b.complaints, func(text string) bool { return strings.Contains(text, "Failed to load resource") })
}

func run[T any](b *Browser, what string, action chromedp.Action[T]) T {
	b.tb.Helper()
	ctx, cancel := context.WithTimeout(b.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		b.tb.Fatalf("%s: %v", what, err)
	}
	return result
}

// Open loads a page, which may then ask for what lies under its address.
func (b *Browser) Open(url string) {
	b.tb.Helper()
	b.record(&b.origins, url)
	run(b, "opening "+url, chromedp.Navigate(url))
}

// Resize sets the size of the window.
func (b *Browser) Resize(width, height int64) {
	b.tb.Helper()
	run(b, "resizing", chromedp.EmulateViewport(width, height))
}

// Prefer sets a preference of the reader's, such as prefers-color-scheme, and drops any other.
func (b *Browser) Prefer(feature, value string) {
	b.tb.Helper()
	_, err := chromedp.Call(b.ctx, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{Features: []*emulation.MediaFeature{{Name: feature, Value: value}}})
	if err != nil {
		b.tb.Fatal(err)
	}
}

// Press types keys, as package kb names them.
func (b *Browser) Press(keys ...string) {
	b.tb.Helper()
	run(b, "typing", chromedp.KeyEvent(strings.Join(keys, "")))
}

// Click presses the mouse in the middle of an element.
func (b *Browser) Click(selector string) {
	b.tb.Helper()
	at := Eval[[2]float64](b, "(e => { e.scrollIntoView({block: 'nearest'}); const r = e.getBoundingClientRect(); return [r.x + r.width/2, r.y + r.height/2] })("+first(selector)+")")
	run(b, "clicking "+selector, chromedp.MouseClickXY(at[0], at[1]))
}

// Search types a name into the page's search box, and takes the best match.
func (b *Browser) Search(name string) {
	b.tb.Helper()
	Eval[bool](b, "(box => (box.focus(), box.select(), true))("+first("#search")+")")
	b.Press(name, kb.Enter)
}

// Await returns when an expression is true.
func (b *Browser) Await(expression string) {
	b.tb.Helper()
	run(b, "waiting until "+expression, chromedp.Poll[bool]("!!("+expression+")", chromedp.WithPollingInterval(20*time.Millisecond), chromedp.WithPollingTimeout(0)))
}

// AwaitText returns when an element shows a text.
func (b *Browser) AwaitText(selector, text string) {
	b.tb.Helper()
	b.Await(first(selector) + "?.innerText.includes(`" + text + "`)")
}

// Texts lists the text of each element that a selector matches.
func (b *Browser) Texts(selector string) []string {
	b.tb.Helper()
	return Eval[[]string](b, "[...document.querySelectorAll(`"+selector+"`)].map(e => e.textContent)")
}

// Eval returns the value of an expression.
func Eval[T any](b *Browser, expression string) T {
	b.tb.Helper()
	return run(b, expression, chromedp.Evaluate[T](expression))
}

// Positions tells where each node is drawn, by label.
func (b *Browser) Positions() map[string][2]float64 {
	b.tb.Helper()
	return Eval[map[string][2]float64](b, `Object.fromEntries([...document.querySelectorAll(".canvas .node")].map(node =>
		[node.querySelector("title").textContent, node.getAttribute("transform").match(/[-\d.]+/g).map(Number)]))`)
}

// Overlaps counts the pairs of discs on a map of groups that overlap.
func (b *Browser) Overlaps() int {
	b.tb.Helper()
	return Eval[int](b, `[...document.querySelectorAll(".canvas .disc")]
		.map(disc => [...disc.getAttribute("transform").match(/[-\d.]+/g), disc.querySelector("circle").getAttribute("r")].map(Number))
		.reduce((count, [x, y, r], i, discs) => count + discs.slice(0, i).filter(([u, v, s]) => Math.hypot(x - u, y - v) < r + s).length, 0)`)
}

func first(selector string) string { return "document.querySelector(`" + selector + "`)" }

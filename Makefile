VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
STAMP := -X main.version=$(VERSION)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
# RELEASE is the commit whose public Go API must keep working.
RELEASE := 30c0a1e
TOOLS := .cache/bin
HIGHS_BUNDLE := services/exact/internal/highs/bundle
NODE_MODULES := examples/javascript/node_modules

# The race detector makes the search ten times slower, so it gets the tests in which most runs at once.
RACE_PACKAGES := ./internal/bus ./shared/client ./test/pipeline
RACE_TESTS := Racing|Example|Twice|Flood|Deleted|Expire|Malformed|Window|Hopeless|Restarts|Hole|Durable
BENCH ?= .
FAULTS ?= 1000
SEED ?= 1

# RUN_TESTS takes a command that prints `go test -json`, and ends with what failed or was skipped, and why.
RUN_TESTS := $(TOOLS)/gotestsum --format standard-quiet --post-run-command scripts/refuse-skips --raw-command --
# Go's cache of results sees neither the programs that a test builds nor files outside the module.
GO_TEST := go test -json -count 1 -timeout 20m

.PHONY: build run demo install test test-oldest-nats faults bench lint api dist highs help

build: highs ## Build bin/linger, with HiGHS inside
	@scripts/go-with-progress build -ldflags "$(STAMP)" -o bin/linger ./cmd/linger

run: build ## Analyse the karate club
	bin/linger analyze examples/data/karate.edges

demo: build ## Play an evolving network on the dashboard
	@examples/demo.sh bin/linger

install: highs ## Put linger on the Go path
	@scripts/go-with-progress install -ldflags "$(STAMP)" ./cmd/linger

test: highs $(NODE_MODULES) $(TOOLS)/gotestsum ## Run every test, and list those that were skipped
	@$(RUN_TESTS) sh -c "$(GO_TEST) ./... && $(GO_TEST) -race -run '$(RACE_TESTS)' $(RACE_PACKAGES)"

test-oldest-nats: highs $(NODE_MODULES) $(TOOLS)/gotestsum $(TOOLS)/nats-server ## Run the pipeline's tests against the oldest NATS allowed
	@export TEST_NATS_SERVER=$(CURDIR)/$(TOOLS)/nats-server; $(RUN_TESTS) sh -c \
		"$(GO_TEST) ./internal/bus ./internal/feed ./shared/client ./test/pipeline && $(GO_TEST) -run OwnNATS ./test/processes"

faults: highs ## Kill and pause processes, and cut, blackhole and delay connections: FAULTS=1000 SEED=1
	go test ./test/processes -count 1 -timeout 2h -v -run 'TestFaults|CutOff' -faults $(FAULTS) -seed $(SEED) -resume-within 15s

bench: highs ## Measure: BENCH=Peers, Scaling, Paper, Intake, FeedFrom, Evolving, Follow, Worker ... (default all)
	go test -p 1 ./bench ./internal/format ./services/curve/... ./services/group/... -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 2h

lint: $(TOOLS)/golangci-lint $(NODE_MODULES) ## Lint the Go, and type-check the JavaScript
	$(TOOLS)/golangci-lint run ./...
	for config in examples/javascript/tsconfig.json internal/render/page/tsconfig.json; do $(NODE_MODULES)/.bin/tsc -p $$config || exit 1; done

api: $(TOOLS)/apidiff ## Check that the public Go API still serves programs written against the release
	@scripts/check-api $(TOOLS)/apidiff $(RELEASE)

dist: highs ## Write an archive for each of PLATFORMS to dist/
	deploy/dist.sh "$(VERSION)" $(PLATFORMS)

highs: ## Fetch and verify the solver
	@command -v go >/dev/null || { echo "Linger needs Go 1.26 or later, and go is not on the PATH: https://go.dev/dl" >&2; exit 1; }
	@ls $(HIGHS_BUNDLE)/*.tgz >/dev/null 2>&1 || echo "Fetching the solver, HiGHS, with npm. This happens once." >&2
	@env -u GOOS -u GOARCH go run ./services/exact/internal/highs/fetch

help: ## List these targets
	@sed -n 's/^\([a-z-]*\):.*## /\1\t/p' Makefile

$(TOOLS)/golangci-lint: SOURCE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
$(TOOLS)/gotestsum: SOURCE := gotest.tools/gotestsum@v1.13.0
$(TOOLS)/apidiff: SOURCE := golang.org/x/exp/cmd/apidiff@v0.0.0-20261121134650-e1094eeca1b5
$(TOOLS)/nats-server: SOURCE := github.com/nats-io/nats-server/v2@v2.11.0
$(TOOLS)/%:
	GOBIN=$(CURDIR)/$(TOOLS) go install $(SOURCE)

$(NODE_MODULES): examples/javascript/package.json
	cd $(@D) && npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel error
	@touch $@

VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
STAMP := -X main.version=$(VERSION)
PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64 windows/amd64
LINTER := .cache/bin/golangci-lint
LINTER_SOURCE := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0
NODE_MODULES := examples/javascript/node_modules

# The race detector makes the search ten times slower, so it gets the tests in which most runs at once.
RACE_PACKAGES := ./internal/bus ./shared/client ./test/pipeline
RACE := -race -gcflags='github.com/nats-io/...=-N -l'
RACE_TESTS := Racing|Example|Twice|Flood|Deleted|Expire|Malformed|Window|Hopeless|Restarts|Hole|Durable
BENCH ?= .
ROUNDS ?= 20
SEED ?= 1

.PHONY: build run demo install test faults bench lint dist highs help race-cache

build: highs ## Build bin/linger, with HiGHS inside
	go build -ldflags "$(STAMP)" -o bin/linger ./cmd/linger

run: build ## Analyse the karate club
	bin/linger analyze examples/data/karate.edges

demo: build ## Play an evolving network on the dashboard
	@examples/demo.sh bin/linger

install: highs ## Put linger on the Go path
	go install -ldflags "$(STAMP)" ./cmd/linger

test: highs $(NODE_MODULES) ## Run every test
	go test -vet=off -p 3 ./test/... ./...
	go test -vet=off $(RACE) -run '$(RACE_TESTS)' $(RACE_PACKAGES)

# Compiles what the race tests need, for a caller that has CPUs to spare before them.
race-cache:
	go build $(RACE) ./internal/testing/testhost

faults: highs ## Kill and pause processes for much longer: ROUNDS=20 SEED=1
	go test ./test/processes -count 1 -timeout 2h -v -run 'Killing|Paused|Leaders' -rounds $(ROUNDS) -seed $(SEED)

bench: highs ## Measure: BENCH=Peers, Scaling, Paper, Intake, Evolving, Worker ... (default all)
	go test -p 1 ./bench ./internal/format ./services/curve/... -run '^$$' -bench '$(BENCH)' -benchtime 1x -timeout 2h

lint: $(LINTER) $(NODE_MODULES) ## Lint the Go, and type-check the JavaScript
	$(LINTER) run --allow-serial-runners ./...
	for config in examples/javascript/tsconfig.json internal/render/page/tsconfig.json; do $(NODE_MODULES)/.bin/tsc -p $$config || exit 1; done

dist: highs ## Write an archive for each of PLATFORMS to dist/
	deploy/dist.sh "$(VERSION)" $(PLATFORMS)

highs: ## Fetch and verify the solver
	@command -v go >/dev/null || { echo "Linger needs Go 1.26 or later, and go is not on the PATH: https://go.dev/dl" >&2; exit 1; }
	@env -u GOOS -u GOARCH go run ./services/exact/internal/highs/fetch

help: ## List these targets
	@sed -n 's/^\([a-z]*\):.*## /\1\t/p' Makefile

# Unoptimised, since compiling the linter takes far longer than running it.
# The dry run fetches its many modules, and Go fetches only as many at once as it has CPUs.
$(LINTER):
	GOMAXPROCS=8 go install -n $(LINTER_SOURCE) 2>/dev/null || true
	GOBIN=$(CURDIR)/$(@D) go install -gcflags='github.com/...=-N -l -dwarf=false' -ldflags '-s -w' $(LINTER_SOURCE)

$(NODE_MODULES): examples/javascript/package.json
	cd $(@D) && npm install --no-package-lock --no-audit --no-fund --ignore-scripts --loglevel error
	@touch $@

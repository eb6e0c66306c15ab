VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
STAMP := -X main.version=$(VERSION)
LINTER := github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0

.PHONY: build run install test lint highs

build: highs ## Build bin/linger, with HiGHS inside
	go build -ldflags "$(STAMP)" -o bin/linger ./cmd/linger

run: build ## Analyse the karate club
	bin/linger analyze examples/data/karate.edges

install: highs ## Put linger on the Go path
	go install -ldflags "$(STAMP)" ./cmd/linger

test: highs ## Run every test
	go test ./...

lint: .cache/bin/golangci-lint ## Lint all code
	.cache/bin/golangci-lint run --allow-serial-runners ./...

highs:
	@command -v go >/dev/null || { echo "Linger needs Go 1.26 or later: https://go.dev/dl" >&2; exit 1; }
	@go run ./services/exact/internal/highs/fetch

.cache/bin/golangci-lint:
	GOBIN=$(CURDIR)/.cache/bin go install $(LINTER)

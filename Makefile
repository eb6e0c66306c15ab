VERSION ?= $(shell git describe --tags --always --dirty 2>/dev/null || echo unknown)
BUILD := -ldflags "-X main.version=$(VERSION)"

.PHONY: build run highs

build: highs
	go build $(BUILD) -o bin/linger ./cmd/linger

run: build
	bin/linger analyze examples/data/karate.edges

highs:
	@go run ./services/exact/internal/highs/fetch

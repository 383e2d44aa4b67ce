# make run    builds and starts the server; FLAGS="--memory 4GB" passes flags
# make test   installs the client tools and runs every test
# make crash  runs the crash tests at length: 10,000 power cuts and 200 kills
# make lint   runs the linters
# make dist   builds a versioned archive in dist/

VERSION ?= $(shell git describe --tags --match 'v*' --dirty 2>/dev/null || echo v0.1.0-$$(git describe --always --dirty 2>/dev/null || echo source))
ARCHIVE = yisql-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
LINTER_VERSION := v2.15.0
LINTER := .tools/golangci-lint-$(LINTER_VERSION)/golangci-lint

# The packages whose goroutines share state. They are tested twice.
RACE := ./pgwire ./vecindex ./bufmgr ./vecfs ./internal/lock ./internal/replica ./internal/rowstore ./internal/tasklet ./internal/uring ./tests/isolation

# Recent macOS SDKs declare a function that the SQL parser's C code also defines.
ifeq ($(shell uname -s),Darwin)
ifneq ($(shell grep -s strchrnul "$$(xcrun --show-sdk-path)/usr/include/_string.h"),)
export CGO_CFLAGS += -O2 -DHAVE_STRCHRNUL
endif
endif

.PHONY: run build test crash tools lint dist clean

run: build
	bin/yisql serve $(FLAGS)

build:
	go build -o bin/yisql ./cmd/yisql

test: tools
	go test -tags clients -timeout 40m ./...
	go test -race -timeout 30m $(RACE)

crash:
	go test -count 1 -timeout 3h ./tests/crash -points 10000 -kills 200 -seed $(or $(SEED),1)

tools:
	tests/install-tools

lint: $(LINTER)
	$(LINTER) run ./...
	GOARCH=arm64 go vet ./vecindex ./bufmgr ./vecfs ./internal/quant ./internal/simd
	GOOS=darwin go vet ./vecfs ./internal/uring
	tests/clients/python/install drivers
	.tools/python-drivers/bin/ruff check
	.tools/python-drivers/bin/ruff format --check
	.tools/python-drivers/bin/mypy

$(LINTER):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

dist:
	rm -rf dist/$(ARCHIVE)
	go build -trimpath -ldflags '-s -X yisql/internal/version.release=$(VERSION)' -o dist/$(ARCHIVE)/yisql ./cmd/yisql
	cp -R LICENSE README.md docs dist/$(ARCHIVE)/
	tar -C dist -czf dist/$(ARCHIVE).tar.gz $(ARCHIVE)
	rm -r dist/$(ARCHIVE)

clean:
	rm -rf bin dist .tools

# make run    builds and starts the server; FLAGS="--memory 4GB" passes flags
# make test   installs the client tools and runs every test but those of test-clients
# make test-clients   installs real frameworks, migration tools and shells, and runs them
# make crash  runs the crash tests at length: 10,000 power cuts and 200 kills
# make cover  prints each package's coverage by all the tests
# make fuzz   runs each fuzz target in turn, for FUZZTIME=10m
# make lint   runs the linters
# make dist   builds a versioned archive in dist/

VERSION ?= $(shell git describe --tags --match 'v*' --dirty 2>/dev/null || echo v0.1.0-$$(git describe --always --dirty 2>/dev/null || echo source))
ARCHIVE = yisql-$(VERSION)-$(shell go env GOOS)-$(shell go env GOARCH)
LINTER_VERSION := v2.15.0
LINTER := .tools/golangci-lint-$(LINTER_VERSION)/golangci-lint
GOTESTSUM_VERSION := v1.13.0
GOTESTSUM := .tools/gotestsum-$(GOTESTSUM_VERSION)/gotestsum
FUZZTIME ?= 10m

# "make lint" runs vet.
TEST := GOTESTSUM=$(GOTESTSUM) tests/run -vet=off -tags clients -timeout 30m

# The packages whose goroutines share state are tested with the race detector.
RACE := pgwire vecindex bufmgr vecfs internal/store/index/postings internal/store/lock internal/store/replica internal/store/rowstore internal/base/tasklet internal/base/uring \
	tests/crash tests/isolation tests/replica tests/search
# Those that leave something out under it are tested without it too, like all the rest.
RACE_ONLY = $(shell for p in $(RACE); do grep -qE 'go:build.*race|harness\.Race' $$p/*.go || echo $$p; done)
PLAIN = $(filter-out $(RACE_ONLY:%=yisql/%),$(shell go list -tags clients ./...))

# Recent macOS SDKs declare a function that the SQL parser's C code also defines.
ifeq ($(shell uname -s),Darwin)
ifneq ($(shell grep -s strchrnul "$$(xcrun --show-sdk-path)/usr/include/_string.h"),)
export CGO_CFLAGS += -O2 -DHAVE_STRCHRNUL
endif
endif

.PHONY: run build test test-clients crash cover fuzz tools lint dist clean

run: build
	bin/yisql serve $(FLAGS)

build:
	go build -o bin/yisql ./cmd/yisql

test: tools
	@$(TEST) $(PLAIN)
	go -C tests/outside test -vet=off ./...
	$(TEST) -race $(RACE:%=./%)

# Some clients spend their time waiting, so three run at once.
test-clients: $(GOTESTSUM)
	tests/frameworks/install-all
	$(TEST) -tags clients,frameworks -count 1 -parallel 3 ./tests/frameworks

crash:
	go test -count 1 -timeout 3h ./tests/crash -points 10000 -kills 200 -seed $(or $(SEED),1)

# The tests and the servers that they start all write their counts to one folder.
cover: export YISQL_TEST_COVER := $(CURDIR)/bin/cover
cover: tools
	rm -rf "$$YISQL_TEST_COVER"
	mkdir -p "$$YISQL_TEST_COVER"
	$(TEST) -count 1 -coverpkg "$$(go list ./... | grep -Ev '^yisql/(tests|examples)' | paste -sd, -)" ./... -args -test.gocoverdir "$$YISQL_TEST_COVER"
	go tool covdata textfmt -i "$$YISQL_TEST_COVER" -o bin/cover.out
	go tool covdata percent -i "$$YISQL_TEST_COVER"

fuzz:
	tests/fuzz $(FUZZTIME)

tools: $(GOTESTSUM)
	tests/install-tools

$(GOTESTSUM):
	GOBIN="$(CURDIR)/$(@D)" go install gotest.tools/gotestsum@$(GOTESTSUM_VERSION)

lint: $(LINTER)
	$(LINTER) run ./...
	go run ./tests/unused -tags clients,integration
	GOARCH=arm64 go vet ./vecindex ./bufmgr ./vecfs ./vecindex/internal/quant ./internal/base/simd
	GOOS=darwin go vet ./vecfs ./internal/base/uring
	tests/clients/python/install drivers
	.tools/python-drivers/bin/ruff check
	.tools/python-drivers/bin/ruff format --check
	.tools/python-drivers/bin/mypy

$(LINTER):
	GOBIN="$(CURDIR)/$(@D)" go install github.com/golangci/golangci-lint/v2/cmd/golangci-lint@$(LINTER_VERSION)

dist:
	rm -rf dist/$(ARCHIVE)
	go build -trimpath -ldflags '-s -X yisql/internal/base/version.release=$(VERSION)' -o dist/$(ARCHIVE)/yisql ./cmd/yisql
	cp -R LICENSE README.md docs dist/$(ARCHIVE)/
	tar -C dist -czf dist/$(ARCHIVE).tar.gz $(ARCHIVE)
	rm -r dist/$(ARCHIVE)

clean:
	tests/harness/install --remove
	rm -rf bin dist .tools

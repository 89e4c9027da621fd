BUF_VERSION  := v1.75.0
LINT_VERSION := v2.15.0

# Every target builds with the same settings: changing either of these compiles the SDK again.
export CGO_ENABLED := 0
export GOFLAGS     := $(filter-out -trimpath,$(shell go env GOFLAGS)) -trimpath

# Go takes the binary's version from git, where git can read the checkout.
STAMP := -buildvcs=$(shell git rev-parse HEAD >/dev/null 2>&1 && echo true || echo false)

PLATFORMS ?= linux/amd64 linux/arm64 darwin/amd64 darwin/arm64
# The last release, which tests/e2e/upgrade_test.go names too.
RELEASE := a0c84a1
AGAINST ?= $(RELEASE)

# Tests of real nodes mostly wait for blocks, so more run at once than there may be cores. Lint does the vetting.
TEST := go test -vet=off -parallel 4

.DEFAULT_GOAL := build
.PHONY: build install demo localnet localnet-4 check test test-long test-slurm bench lint \
	proto proto-check proto-lint proto-breaking dist help tools buf golangci-lint

build: ## Build build/fairshared
	@test -e build/fairshared || echo "Building fairshared. Compiling the Cosmos SDK for the first time takes several minutes."
	go build $(STAMP) -o build/fairshared ./cmd/fairshared

install: ## Install fairshared into Go's bin folder
	go install $(STAMP) ./cmd/fairshared

demo: ## Run the local chain with a small market on it
	@exec scripts/localnet.sh --demo

localnet: ## Run the local chain
	@exec scripts/localnet.sh

localnet-4: ## Run a local chain of four validators
	@LOCALNET_HOME="$${LOCALNET_HOME:-.localnet-4}" exec scripts/localnet.sh --validators 4

check: ## Check a change: the protos, the linter and the quick tests
	$(MAKE) -j1 proto-lint proto-check proto-breaking lint test

test: ## Run the quick tests
	$(TEST) -timeout 30m ./...

test-long: ## Run every test, at full length
	FAIRSHARE_LONG=1 $(TEST) -timeout 3h ./...

test-slurm: ## Run the provider's agent against a real Slurm cluster (needs root and Slurm's packages)
	FAIRSHARE_SLURM=1 $(TEST) -count=1 -timeout 20m ./tests/slurm

bench: ## Run each benchmark once
	go test -vet=off -p 1 -timeout 3h -run '^$$' -bench . -benchtime 1x ./...

lint: golangci-lint ## Vet and lint all Go code, tests included
	go build ./...
	go vet ./...
	.tools/golangci-lint run ./...

proto: buf ## Regenerate the Go code, the OpenAPI description and the dashboard's types from proto/
	BUF=.tools/buf scripts/protogen.sh

proto-check: buf ## Regenerate, and fail if that changed anything
	@sums() { find proto x -name '*.proto' -o -name '*.pb.go' -o -name '*.pb.gw.go' -o -name openapi.json -o -name api.d.ts | sort | xargs cksum; }; \
	before=$$(sums) && BUF=.tools/buf scripts/protogen.sh || exit 1; \
	stale=$$({ echo "$$before"; sums; } | sort | uniq -u | cut -d' ' -f3 | sort -u); \
	test -z "$$stale" || { printf 'These were stale and are now regenerated; commit them:\n%s\n' "$$stale"; exit 1; }

proto-lint: buf ## Lint proto/
	scripts/protogen.sh imports
	.tools/buf lint proto

proto-breaking: buf ## Fail if proto/ breaks clients of the commit AGAINST (default: the last release)
	scripts/protogen.sh imports
	@if [ "$(AGAINST)" = $(RELEASE) ] && ! git cat-file -e '$(RELEASE)^{commit}' 2>/dev/null; then \
		echo "Skipped: this checkout's history lacks $(RELEASE), the last release."; exit 0; \
	fi; \
	old=$$(mktemp -d) && trap 'rm -rf "$$old"' EXIT && \
	git archive --output "$$old/proto.tar" "$(AGAINST)" buf.yaml proto && tar -xf "$$old/proto.tar" -C "$$old" && \
	cp -R proto-imports "$$old" && \
	.tools/buf breaking proto --against "$$old/proto"

dist: ## Write reproducible archives for PLATFORMS, and their checksums, to dist/
	rm -rf dist build/dist
	@for platform in $(PLATFORMS); do \
		echo "build $$platform"; \
		GOOS=$${platform%/*} GOARCH=$${platform#*/} \
			go build $(STAMP) -ldflags '-s -w' -o build/dist/$$platform/fairshared ./cmd/fairshared || exit 1; \
	done
	go run ./scripts/dist dist $(PLATFORMS:%=build/dist/%/fairshared)

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z0-9-]+:.*## / { printf "  %-15s %s\n", $$1, $$2 }' Makefile

# Tools stay out of go.mod, where their dependencies would clash with the chain's.
# $(call tool,PACKAGE,VERSION) installs the target's namesake into .tools, unless that version is there.
tool = @go version -m .tools/$@ 2>/dev/null | awk '$$1 == "mod" && $$3 == "$(2)" { found = 1 } END { exit !found }' || \
	{ echo "install $@ $(2)"; GOBIN="$(CURDIR)/.tools" go install $(1)@$(2); }

tools: golangci-lint buf

buf:
	$(call tool,github.com/bufbuild/buf/cmd/buf,$(BUF_VERSION))

golangci-lint:
	$(call tool,github.com/golangci/golangci-lint/v2/cmd/golangci-lint,$(LINT_VERSION))

export CGO_ENABLED = 0

GO      ?= go
LINTER  ?= golangci-lint
PYTHON  ?= /usr/bin/python3
EXAMPLE ?= crosswell

OED    := ./oed$(shell $(GO) env GOEXE)
ASMGEN := internal/num/asmgen
TAGS   := browser,gdal,slurm,install
ARM64  := GOARCH=arm64 OED_SIMD=neon $(GO) test -vet=off -exec qemu-aarch64
LONG   := TestReferenceCases|TestEveryExampleRuns|TestWorkedPages

RELEASE := db3a95230aae63c7c8ac0b1e5bd6b3ccbd5f6108

.PHONY: build demo test test-cases test-api test-arm64 lint test-browser test-gdal test-slurm test-install bench generate dist clean help

build: ## Build ./oed
	$(GO) build -o $(OED) ./cmd/oed

demo: build ## Design a bundled example into out/EXAMPLE
	$(OED) design scenarios/examples/$(EXAMPLE)/$(EXAMPLE).yaml --out out/$(EXAMPLE)

test: ## Run the tests; needs Go alone. Vetting is left to lint
	$(GO) test -vet=off -skip '$(LONG)' ./...

test-cases: ## Run every example and worked page, and hold the program to other programs' answers where their folder is at hand
	$(GO) test -timeout 45m -run '$(LONG)' ./cmd/oed

test-api: ## Fail on an incompatible change to the Go API since the release; needs its commit
	GO=$(GO) .ci/apidiff $(RELEASE)

test-arm64: ## Test the NEON kernels, and two small cases with them, under emulation; needs qemu-user
	$(ARM64) ./internal/num/simd ./internal/num/dense ./internal/num/sparse
	$(ARM64) -run 'Twins|Transpose' ./internal/num/fft
	$(ARM64) -run TestKernelsEndToEnd ./cmd/oed

lint: ## Run gofmt, go vet and golangci-lint on all code
	@unformatted=$$(gofmt -l .); test -z "$$unformatted" || { echo "gofmt would change: $$unformatted"; exit 1; }
	$(GO) vet -tags $(TAGS) ./...
	GOARCH=arm64 $(GO) vet ./...
	$(LINTER) run ./...
	cd $(ASMGEN) && $(GO) vet ./... && $(LINTER) run ./...

test-browser: ## Test the reports in headless Chromium
	$(call tagged,browser)

test-gdal: ## Read what GDAL writes, have it read ours, and compare projections; needs gdal-bin
	$(call tagged,gdal)

test-slurm: ## Test studies on a one-node Slurm; needs root, slurm-wlm and munge
	$(call tagged,slurm)

test-install: ## Install from an archive and from a clone, then design in an empty folder
	$(call tagged,install)

bench: build ## Time oed beside NumPy and SciPy, and its kernels beside gonum's
	$(PYTHON) bench/run.py $(OED)
	$(GO) test -run '^$$' -bench . -p 1 ./internal/num/dense ./internal/num/fft ./internal/num/sparse

generate: ## Regenerate the assembly kernels
	cd $(ASMGEN) && $(GO) generate ./...

dist: ## Write archives for Linux, macOS and Windows, on amd64 and arm64, to dist/
	$(GO) run ./internal/app/dist -out dist

clean: ## Remove the program and the archives
	rm -rf $(OED) dist

help: ## List these targets
	@awk -F ':.*## ' '/^[a-z-]+:.*## / {printf "%-14s%s\n", $$1, $$2}' Makefile

# tagged runs the tests that lie behind the build tag $(1), and have it in their names.
tagged = $(GO) test -count=1 -tags $(1) -run '(?i)$(1)' $$(grep -rlE --include='*_test.go' '^//go:build.*$(1)' . | sed 's|/[^/]*$$||' | sort -u)

# `make run` and `make test` each do all their own set-up on Debian.

.PHONY: build run test check slurm web lint sanitize bench format clean configure-tests

build:
	@scripts/install-packages packages/build.txt
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build --target epitie

run: build
	build/epitie run ghana

test: check slurm web lint sanitize

configure-tests:
	@scripts/install-packages packages/build.txt packages/test.txt
	@cmake --preset release -DEPITIE_TESTS=ON -DEPITIE_BENCH=ON -DEPITIE_WERROR=ON >/dev/null

check: configure-tests
	cmake --build build
	ctest --test-dir build -j "$$(nproc)" --output-on-failure

slurm: check
	scripts/test-slurm build/epitie

# Types, lint and format of web/, then its pages in Chromium.
web: configure-tests
	cmake --build build --target epitie
	cd web && npm run --silent lint && npm test --silent

lint: configure-tests
	scripts/lint

# Suites named Slow... repeat the code paths of the others at a size too large for sanitizers.
sanitize: configure-tests
	@cmake --preset sanitize >/dev/null
	cmake --build build-sanitize
	ctest --test-dir build-sanitize -j "$$(nproc)" --output-on-failure --exclude-regex Slow

bench: configure-tests
	cmake --build build --target benchmarks epitie
	@for program in build/bench/*_bench; do "$$program" || exit 1; done
	node web/bench/first-curve.js

format:
	find src tests bench -name '*.[ch]pp' -print0 | xargs -0 clang-format -i
	cd web && npm run --silent format

clean:
	rm -rf build build-*

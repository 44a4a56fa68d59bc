# `make run` and `make test` each do all their own set-up on Debian.

.PHONY: build run test check slurm web lint sanitize sanitize-threads bench format clean configure-tests
.PHONY: install deb r-package docs sanitized-programs bench-release

build:
	@scripts/install-packages packages/build.txt
	@cmake --preset release --log-level=WARNING >/dev/null
	@cmake --build build --target epitie installables

run: build
	build/epitie run ghana

test: configure-tests
	cmake --build build
	scripts/run-checks
	@scripts/count-skips build/tests.xml build-sanitize/tests.xml build/web.tap build/slurm.log

configure-tests:
	@scripts/install-packages packages/build.txt packages/test.txt packages/deb.txt packages/r.txt
	@cmake --preset release -DEPITIE_TESTS=ON -DEPITIE_BENCH=ON -DEPITIE_WERROR=ON >/dev/null

check: configure-tests
	cmake --build build
	ctest --test-dir build -j "$$(nproc)" --output-on-failure --output-junit tests.xml

slurm: check
	bash -o pipefail -c 'scripts/test-slurm build/epitie | tee build/slurm.log'

# Types, lint and format of web/, then its pages in Chromium.
web: configure-tests
	cmake --build build --target epitie
	cd web && npm run --silent lint && TAP_REPORT=../build/web.tap npm test --silent

lint: configure-tests
	scripts/lint

sanitized-programs: configure-tests
	@cmake --preset sanitize >/dev/null
	cmake --build build-sanitize

# Suites named Slow... repeat the code paths of the others at a size too large for sanitizers.
sanitize: sanitized-programs
	ctest --test-dir build-sanitize -j "$$(nproc)" --output-on-failure --exclude-regex Slow \
	  --output-junit tests.xml

# Not part of `test`, which has no time for a third build.
sanitize-threads:
	@scripts/install-packages packages/build.txt packages/threads.txt
	scripts/build-tbb-sanitized build-threads/tbb
	@cmake --preset threads --log-level=WARNING >/dev/null
	cmake --build build-threads --target epitie
	scripts/test-threads build-threads

bench: configure-tests
	cmake --build build --target benchmarks epitie
	@for program in build/bench/*_bench; do "$$program" || exit 1; done
	node web/bench/first-curve.js

# Beside release 0.1.0: the program at RELEASE, or else one built from this repository's history.
bench-release: build
	@scripts/install-packages packages/bench.txt
	Rscript bench/release.R build/epitie $(RELEASE)

PREFIX ?= /usr/local
install: build
	cmake --install build --prefix "$(PREFIX)" --strip

deb: build
	@scripts/install-packages packages/deb.txt
	cpack --config build/CPackConfig.cmake -B build

# R installs a package to build its vignette; the prefix saves compiling the library for that.
r-package: build
	@scripts/install-packages packages/r.txt
	@cmake --install build --prefix build/installed >/dev/null
	cd build && EPITIE_PREFIX="$$PWD/installed" R CMD build ../bindings/r

docs: build
	@scripts/install-packages packages/r.txt packages/docs.txt
	scripts/make-docs build/epitie

format:
	find src tests bench examples bindings \( -name '*.[ch]pp' -o -name '*.h' \) -print0 | \
	  xargs -0 clang-format -i
	cd web && npm run --silent format

clean:
	rm -rf build build-*

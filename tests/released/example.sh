#!/usr/bin/env bash
# Builds the release's example against the installed library, and runs its scenario.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

cmake -S example -B build -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
# CMake goes on to other installations if this one refuses the version.
grep -qF "epitie_DIR:PATH=$prefix/" build/CMakeCache.txt || fail "another installation was found"
cmake --build build

build/vaccine example/vaccine.toml population.size=1000 years=10 population.turnover=closed \
  >sweep.csv
# With nobody entering, exp(-1) of the vaccinated are protected after one mean duration. The error
# of that share is at most 0.005.
awk -F, '$2 == "protected" && ($3 - $1 * exp(-1)) ^ 2 < 0.025 ^ 2 { right++ }
  END { exit right != 3 }' sweep.csv ||
  fail "the vaccine's coverage is not as swept: $(grep ,protected, sweep.csv)"

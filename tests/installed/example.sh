#!/usr/bin/env bash
# Builds the installed copy of the example against the installed library.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

cmake -S "$prefix/share/doc/epitie/examples/vaccine" -B build -G Ninja \
  -DCMAKE_PREFIX_PATH="$prefix" -DCMAKE_CXX_FLAGS='-Wall -Werror' >/dev/null
cmake --build build

vaccine() { build/vaccine ghana population.size=2000 years=10 replicates=4 "$@"; }
mean() { awk -F, -v outcome="$1" '$1 == outcome { print $2 }'; }

vaccine >off.csv
epitie run ghana --set population.size=2000 --set years=10 --replicates 4 --out plain >/dev/null
grep -v '^protected,' off.csv | diff - plain/summary.csv || fail "an unused module changed the run"
[ "$(mean incidence <off.csv)" != 0 ] || fail "there is no epidemic to prevent"

incidence=$(vaccine vaccine.coverage=1 vaccine.efficacy=1 'vaccine.protection=1e9 years' |
  mean incidence)
[ "$incidence" = 0 ] || fail "a perfect vaccine left an incidence of $incidence"

# With nobody entering, 0.8 exp(-1) are protected after one mean duration; its error is 0.005.
share=$(vaccine vaccine.coverage=0.8 population.turnover=closed | mean protected)
awk -v share="$share" 'BEGIN { exit !((share - 0.8 * exp(-1)) ^ 2 < 0.02 ^ 2) }' ||
  fail "$share are protected after ten years"

status=0
vaccine vaccine.eficacy=1 2>error.txt || status=$?
[ $status = 2 ] || fail "a misspelt key gave status $status"
grep -q 'did you mean.*efficacy' error.txt || fail "no suggestion in: $(cat error.txt)"

build/vaccine "$root/examples/vaccine/vaccine.toml" population.size=500 years=5 >sweep.csv
[ "$(grep -c ',protected,' sweep.csv)" = 3 ] || fail "the module's key was not swept"

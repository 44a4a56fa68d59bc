#!/usr/bin/env bash
# The release's unfinished runs are kept, are never added to, and come out as tables.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

is_refused() {
  local wanted=$1 status=0
  shift
  epitie "$@" >printed.txt 2>&1 || status=$?
  [ $status = 2 ] || fail "epitie $* gave status $status: $(cat printed.txt)"
  grep -q -e "$wanted" printed.txt || fail "epitie $* does not say '$wanted': $(cat printed.txt)"
}

is_refused 'epitie 0.1.0.*merge interrupted --unfinished' run long.toml --out interrupted
is_refused 'epitie 0.1.0' run long.toml --shard 2/2 --out interrupted
is_refused 'merge interrupted --unfinished' merge interrupted
is_refused 'never replaces' merge interrupted --unfinished --out interrupted --overwrite

succeeds merge interrupted --unfinished
grep -q "17 of the study's 800 runs" printed.txt || fail "no count in: $(cat printed.txt)"
tables same-numbers "$answers/saved/interrupted" interrupted/saved-runs
diff -r "$frozen/interrupted/unfinished" interrupted/unfinished

# Without --out the study starts afresh in another folder, and says why.
mkdir results
cp -R shards results/small
succeeds run small.toml
grep -q 'results/small holds unfinished runs by epitie 0.1.0' printed.txt || fail "$(cat printed.txt)"
diff -r "$frozen/shards" results/small

# One shard of each release.
rm shards/unfinished/*.2-of-2.runs
succeeds run small.toml --shard 2/2 --out ours
is_refused 'epitie 0.1.0.*cannot be merged' merge shards ours --out mixed

cp -R "$answers/saved/calibration" search
is_refused 'merge search --unfinished' merge search
succeeds merge search --unfinished
awk -F, '$2 == "prevalence" && $5 > 0 && $5 < 0.1 { runs++ } END { exit runs < 2 }' \
  search/saved-runs/search_targets.csv || fail "the calibration's runs did not come out"

#!/usr/bin/env bash
# Writes answers/0.1.0/saved from an installation of that release: shards of the kinds of study that
# its own files lack, with the tables that it merged them to.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

[ "$(epitie --version)" = 'epitie 0.1.0' ] || fail "the saved runs must come from release 0.1.0"
saved=$answers/saved
rm -rf "$saved"

store() {
  local name=$1 tables=$2 shard table
  for shard in 1/2 2/2; do succeeds "${@:3}" --shard $shard --out "$name"; done
  mkdir -p "$saved/merged/$name" "$saved/shards/$name"
  cp -R "$name/unfinished" "$saved/shards/$name"
  succeeds merge "$name"
  for table in $tables; do cp "$name/$table.csv" "$saved/merged/$name"; done
}
small=(--replicates 4 --set population.size=1500 --set years=2)
store trial 'replicates network effects survival' run prep-trial "${small[@]}" \
  --set trial.burn_in_runs=1 --set hiv.initial_prevalence=0.3 --set trial.coverage=0.9
store diagnosis 'replicates network degrees components' diagnose ghana "${small[@]}"
store risk-groups 'replicates groups' run risk-groups --set years=0 \
  --set 'sweep.partner_rate_scale=[1.0, 2.0]'
store homophily 'replicates partnerships' run homophily --set 'sweep.homophily=[0.1, 0.5]'

# The first runs of long.toml, which interrupted/ holds.
succeeds run long.toml --replicates 17 --set 'sweep."circumcision.coverage"=[0.2]' --out long
mkdir -p "$saved/interrupted"
cp long/{replicates,summary}.csv "$saved/interrupted"

# A calibration, cut off within its first few runs.
epitie calibrate ghana-calibration --set population.size=1500 --set years=5 --threads 1 \
  --out search >/dev/null 2>&1 &
until [ "$(cat search/unfinished/*.runs 2>/dev/null | wc -c)" -gt 20000 ]; do sleep 0.01; done
kill $!
wait $! || true
mkdir -p "$saved/calibration"
cp -R search/unfinished "$saved/calibration"

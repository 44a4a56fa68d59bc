#!/usr/bin/env bash
# Runs the scenarios that the release wrote beside its results.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

succeeds run finished/scenario.toml --threads 1 --out again
tables same-layout finished again
succeeds run calibration/fit/calibrated.toml --threads 1 --out calibrated
succeeds run survey/targets/scenario.toml --replicates 2 --threads 1 --out surveyed
for folder in calibrated surveyed; do
  grep -q '^prevalence,0\.[0-9]' $folder/summary.csv || fail "$folder has no prevalence"
done

#!/usr/bin/env bash
# Writes answers/0.1.0 from an installation of that release, in about seven minutes.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/released/questions.sh
source "$here/questions.sh"

[ "$(epitie --version)" = 'epitie 0.1.0' ] || fail "the answers must come from release 0.1.0"
mkdir -p "$answers/outcomes"

explorer_fields
cp fields.txt "$answers/explorer.txt"

calibrate_small
for folder in calibrations/*; do
  mkdir -p "$answers/$folder"
  # The columns that do not depend on the runs.
  cut -d, -f1,2,9,10 "$folder/calibration.csv" >"$answers/$folder/calibration.csv"
  cut -d, -f1-4 "$folder/fit.csv" >"$answers/$folder/fit.csv"
done

# The test's own seed, 1, is left out.
for name in $(scenario_names); do
  last=21
  if is_exact "$name"; then last=2; fi
  for seed in $(seq 2 $last); do run_small "$name" "$seed"; done
done
tables store-outcomes runs "$answers/outcomes"

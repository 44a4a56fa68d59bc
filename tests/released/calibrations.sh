#!/usr/bin/env bash
# Calibrates the scenarios that have priors and targets, and compares those with the release's.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/released/questions.sh
source "$here/questions.sh"

calibrate_small
for folder in calibrations/*; do
  tables same-numbers "$answers/$folder" "$folder"
done

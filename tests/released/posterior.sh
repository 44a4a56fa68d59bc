#!/usr/bin/env bash
# Carries a stored calibration's uncertainty into a run, as its calibrated.toml says to.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

succeeds run calibration/fit/calibrated.toml --set uncertainty.draws=calibration/fit/posterior.csv \
  --replicates 1 --threads 1 --out drawn
tables uses-draws calibration/fit/posterior.csv drawn

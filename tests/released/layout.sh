#!/usr/bin/env bash
# Repeats the commands that made the stored results, and looks for all that they wrote.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

succeeds run small.toml --threads 1 --out run
tables same-layout finished run
succeeds calibrate calibration/cal.toml --threads 1 --out fit
tables same-layout calibration/fit fit
succeeds survey targets survey/r.csv survey/p.csv --out targets
tables same-layout survey/targets targets

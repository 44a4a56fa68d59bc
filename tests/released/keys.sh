#!/usr/bin/env bash
# Each of the release's keys is still listed, and accepts at least what it did.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

epitie params --format csv >listed.csv
tables same-keys keys.csv listed.csv

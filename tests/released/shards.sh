#!/usr/bin/env bash
# Merges the release's shards, and compares every table with the release's own whole run.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

succeeds merge shards --threads 1
tables same-layout finished shards
tables same-numbers finished shards

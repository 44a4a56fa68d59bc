#!/usr/bin/env bash
# Merges the release's shards, and compares every table with the release's own whole run.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

succeeds merge shards --threads 1
tables same-layout finished shards
tables same-numbers finished shards
grep -qx 'version = "0.1.0"' shards/scenario.toml || fail "the record does not credit the runs' maker"

cp -R "$answers/saved/shards" more
for name in trial diagnosis risk-groups homophily; do
  succeeds merge "more/$name" --threads 1
  tables same-numbers "$answers/saved/merged/$name" "more/$name"
done

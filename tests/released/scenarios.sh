#!/usr/bin/env bash
# Runs the exact or the random scenarios, and compares their outcomes with the release's.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/released/questions.sh
source "$here/questions.sh"

for name in $(scenario_names); do
  kind=random
  if is_exact "$name"; then kind=exact; fi
  [ $kind = "$2" ] || continue
  # As written too, since the small size replaces some of its keys.
  [ "$name" = small ] || succeeds run "scenarios/$name.toml" --dry-run
  run_small "$name" "${SEED:-1}"
done
[ -d runs ] || fail "no scenario is $2"
tables same-outcomes runs "$answers/outcomes"

#!/usr/bin/env bash
# Sends the release's requests to the explorer, and looks for each field that it answered with.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"
# shellcheck source=tests/released/questions.sh
source "$here/questions.sh"

explorer_fields
lost=$(LC_ALL=C comm -23 "$answers/explorer.txt" fields.txt)
[ -z "$lost" ] || fail "the answers lack:"$'\n'"$lost"

#!/usr/bin/env bash
# The generated pages must list the keys that the program has today.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

mkdir -p docs bindings/r/man
Rscript "$root/bindings/r/tools/parameter-pages.R" "$prefix/bin/epitie" .
for page in docs/parameters.md bindings/r/man/scenario-keys.Rd; do
  diff "$root/$page" "$page" || fail "$page is out of date: run make docs"
done

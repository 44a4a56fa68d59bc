#!/usr/bin/env bash
# Every link in the installed manual must lead to a file that was installed with it.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

cd "$prefix/share/doc/epitie"
checked=0
while IFS=: read -r page link; do
  [ -e "$(dirname "$page")/${link#']('}" ] || fail "$page links to ${link#']('}"
  checked=$((checked + 1))
done < <(grep -rPo --include='*.md' '\]\((?![a-z]+:)[^)# ]+' .)
while read -r header; do
  [ -f "$prefix/include/epitie/$header" ] || fail "the manual names $header, which is not installed"
done < <(grep -rohE '[a-z_]+/[a-z_/]+\.hpp' docs | sort -u)
[ $checked -gt 50 ] || fail "only $checked links were found"

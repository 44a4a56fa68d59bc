#!/usr/bin/env bash
# Compares the man page and the completion with what --help lists.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

completion=$prefix/share/bash-completion/completions/epitie
shellcheck "$completion"
# shellcheck source=/dev/null
source "$completion"
groff -man -Tascii -P-cbou -ww "$prefix/share/man/man1/epitie.1" >page.txt 2>problems.txt
[ ! -s problems.txt ] || fail "$(cat problems.txt)"

# What Tab offers for the last of these words.
offers() {
  COMP_WORDS=(epitie "$@")
  COMP_CWORD=$#
  set +e
  _epitie epitie "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"
  set -e
  printf '%s\n' "${COMPREPLY[@]}"
}

check_command() {
  local help word offered section
  help=$(epitie "$@" --help)
  offered=$(offers "$@" --)
  section=$(awk -v title="   epitie $*" '/^(   )?[^ ]/ { on = $0 == title } on' page.txt)
  while read -r word; do
    grep -qx -e "$word" <<<"$offered" || fail "epitie $* does not complete $word"
    [ $# = 0 ] || grep -q -e "$word" <<<"$section" || fail "the man page lacks $* $word"
  done < <(sed -n 's/^  \(--[a-z-]*\).*/\1/p' <<<"$help")
  while read -r word; do
    grep -qx "$word" <<<"$(offers "$@" '')" || fail "epitie $* does not complete $word"
    check_command "$@" "$word"
    checked=$((checked + 1))
  done < <(sed -n '/^Subcommands:/,/^$/s/^  \([a-z][a-z-]*\).*/\1/p' <<<"$help")
}

checked=0
check_command
[ $checked -gt 10 ] || fail "only $checked commands were found in --help"
touch 'ghana mine.toml'
[ "$(offers run ghana-swe)" = ghana-sweep ] || fail "scenarios are not completed"
[ "$(offers run ghana --out gha)" = 'ghana mine.toml' ] || fail "an option's value is not a file"

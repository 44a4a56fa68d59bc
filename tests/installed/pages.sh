#!/usr/bin/env bash
# Runs the `sh` blocks of the README and the tutorials, or of the pages named after the prefix.
# Each page has an empty folder. A comment on the line before a block changes what is done with it:
#   <!-- not run: REASON -->   only checks that the program has the commands and options it names
#   <!-- quicker: FLAGS -->    adds the flags to each calibration in the block
#   <!-- file: NAME -->        saves the block, of any language, for later commands
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

check_options() {
  local line words word help
  while IFS= read -r line; do
    [[ $line =~ ^(build/)?epitie\ ([^#|\&]*) ]] || continue
    read -ra words <<<"${BASH_REMATCH[2]}"
    if [ "${words[0]}" = survey ]; then
      help=$(epitie survey "${words[1]}" --help)
    else
      help=$(epitie "${words[0]}" --help)
    fi
    for word in "${words[@]}"; do
      [[ $word != --* ]] || grep -qw -e "${word%%=*}" <<<"$help" || fail "$1: no option $word"
    done
  done <<<"${2//\\$'\n'/}"
}

use_block() {
  local where=$1 mark=$2 language=$3 block=$4
  if [[ $mark =~ ^'<!-- file: '([[:alnum:]_.-]+)' -->'$ ]]; then
    printf '%s' "$block" >"${BASH_REMATCH[1]}"
  elif [[ $mark == '<!-- not run: '*' -->' ]]; then
    check_options "$where" "$block"
  elif [ "$language" = sh ]; then
    echo "$where"
    if [[ $mark =~ ^'<!-- quicker: '(.*)' -->'$ ]]; then
      block=$(sed "/^epitie calibrate /s/\$/ ${BASH_REMATCH[1]}/" <<<"$block")
    fi
    bash -euo pipefail -c "$block" </dev/null >"$scratch/log" 2>&1 ||
      fail "$where:"$'\n'"$block$(cat "$scratch/log")"
    blocks_run=$((blocks_run + 1))
  elif [[ $block =~ ^(build/)?epitie\ [a-z] ]]; then
    fail "$where: a block of commands should open with \`\`\`sh"
  fi
}

follow_page() {
  local line number=0 opened='' before='' mark language block
  cd "$(mktemp -d -p "$scratch")"
  mkdir build
  ln -s "$prefix/bin/epitie" build/epitie
  while IFS= read -r line; do
    number=$((number + 1))
    if [ -z "$opened" ] && [[ $line =~ ^\ *'```'(.*) ]]; then
      opened=$number mark=$before language=${BASH_REMATCH[1]} block=''
    elif [[ $line =~ ^\ *'```'$ ]]; then
      use_block "${1#"$root"/}:$opened" "$mark" "$language" "$block"
      opened=''
    elif [ -n "$opened" ]; then
      block+=$line$'\n'
    fi
    [ -z "$line" ] || before=${line#"${line%%[! ]*}"}
  done <"$1"
}

shopt -s nullglob
pages=("${@:2}")
[ $# -gt 1 ] || pages=("$root"/README*.md "$root"/docs/tutorials/*.md)
blocks_run=0
for page in "${pages[@]}"; do follow_page "$page"; done
[ $blocks_run -gt 0 ] || fail "no commands were found"

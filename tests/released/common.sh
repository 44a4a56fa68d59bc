# shellcheck shell=bash disable=SC2034
# As for the installed tests, but the working folder starts as a copy of the release's files.
here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
# shellcheck source=tests/installed/common.sh
source "$here/../installed/common.sh"

frozen=$here/0.1.0
answers=$here/answers/0.1.0
cp -R "$frozen/." .

# Shows what the program printed only if it fails, since a later release may warn of more.
succeeds() {
  epitie "$@" >"$scratch/printed.txt" 2>&1 || fail "epitie $*: $(cat "$scratch/printed.txt")"
}

tables() { Rscript "$here/tables.R" "$@"; }

# Starts the explorer on a free port, sets `address`, and stops it when the test ends.
serve() {
  epitie serve "$@" >address.txt 2>server.txt &
  server=$!
  trap 'kill "$server" 2>/dev/null || true; rm -rf "$scratch"' EXIT
  until address=$(grep -som1 'http://127\.0\.0\.1:[0-9]*' address.txt); do
    kill -0 "$server" 2>/dev/null || fail "epitie serve $*: $(cat server.txt)"
    sleep 0.1
  done
}

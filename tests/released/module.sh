#!/usr/bin/env bash
# Builds and runs a module that uses the members that `World` had in the release.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

cmake -S "$here/module" -B build -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build build
build/released_module

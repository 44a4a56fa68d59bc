#!/usr/bin/env bash
# Includes each of the release's headers, with only what the installed CMake package supplies.
# shellcheck source=tests/released/common.sh
source "$(dirname "$0")/common.sh"

while read -r header; do
  [ -f "$prefix/include/epitie/$header" ] || fail "$header is not installed"
  echo "#include \"$header\""
done <headers.txt >all.cpp

cat >CMakeLists.txt <<'END'
cmake_minimum_required(VERSION 3.22)
project(headers LANGUAGES CXX)
find_package(epitie REQUIRED)
add_library(headers OBJECT all.cpp)
target_link_libraries(headers PRIVATE epitie::epitie)
target_compile_options(headers PRIVATE -fsyntax-only)
END
cmake -S . -B build -G Ninja -DCMAKE_PREFIX_PATH="$prefix" >/dev/null
cmake --build build

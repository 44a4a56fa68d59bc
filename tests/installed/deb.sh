#!/usr/bin/env bash
# Makes the .deb from the build folder in $2, unpacks it and runs what it holds.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

cpack --config "$2/CPackConfig.cmake" -B "$scratch"
dpkg-deb --field epitie_*.deb Depends | grep -q libtbb || fail "the package lists no libraries"
dpkg-deb --extract epitie_*.deb unpacked
for file in share/man/man1/epitie.1 share/bash-completion/completions/epitie \
  share/doc/epitie/docs/parameters.md include/epitie/core/model.hpp; do
  [ -s "unpacked/usr/$file" ] || fail "the package lacks $file"
done
version=$(dpkg-deb --field epitie_*.deb Version)
grep -qx "version: $version" unpacked/usr/share/doc/epitie/CITATION.cff ||
  fail "CITATION.cff does not have the version $version"
unpacked/usr/bin/epitie run ghana --replicates 1 --out ghana
grep -q '^prevalence,0\.' ghana/summary.csv || fail "ghana gave no prevalence"

if grep -E -e '-m(arch|cpu)=native' "$2/compile_commands.json"; then
  fail "the build is tied to this processor"
fi
if readelf --dynamic unpacked/usr/bin/epitie | grep -E 'RPATH|RUNPATH'; then
  fail "the program looks for libraries in a folder of this machine"
fi

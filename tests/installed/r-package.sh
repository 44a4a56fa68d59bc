#!/usr/bin/env bash
# Builds the R source package, and checks it against the installed library.
# shellcheck source=tests/installed/common.sh
source "$(dirname "$0")/common.sh"

export EPITIE_PREFIX=$prefix EPITIE_PROGRAM=$prefix/bin/epitie
export R_MAKEVARS_USER=$scratch/Makevars LC_ALL=C.UTF-8
# The work is in the library, and the package is compiled twice: to build and to check.
echo 'CXX20FLAGS = -O0 -Wall -Werror' >Makevars
# An empty repository keeps the check off the network.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$scratch/repository'))" >Rprofile
export R_PROFILE_USER=$scratch/Rprofile

R CMD build "$root/bindings/r"
version=$(epitie --version)
package=epitie_${version#epitie }.tar.gz
[ -f "$package" ] || fail "DESCRIPTION does not have the version of $version"
tar -tzf "$package" epitie/tools/engine/src/core/model.hpp epitie/tools/engine/scenarios/ghana.toml

R CMD check --no-manual "$package" || true
cat epitie.Rcheck/tests/testthat.Rout* || cat epitie.Rcheck/00install.out
grep -Eqx 'Status: (OK|[0-9]+ NOTEs?)' epitie.Rcheck/00check.log || fail "R CMD check"
grep -q 'FAIL 0 | WARN 0 | SKIP 0' epitie.Rcheck/tests/testthat.Rout || fail "tests were skipped"
cmp epitie.Rcheck/epitie/manual/survey.md "$root/docs/survey.md"
cmp epitie.Rcheck/epitie/COPYRIGHTS "$root/NOTICE"

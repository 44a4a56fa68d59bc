#!/usr/bin/env bash
# Gives scripts/count-skips the reports that ctest and Node write of a few made-up tests.
set -euo pipefail

count=$(realpath "$(dirname "$0")/../../scripts/count-skips")
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$scratch"

cat >CTestTestfile.cmake <<'END'
add_test(Passes true)
add_test(First printf "a.cpp:1: Skipped\nneeds <A> & B's\n[  SKIPPED ] First\n")
add_test(Second printf "a.cpp:2: Skipped\nneeds <A> & B's\n[  SKIPPED ] Second\n")
add_test(Silent printf "a.cpp:3: Skipped\n\n[  SKIPPED ] Silent\n")
set_tests_properties(First Second Silent PROPERTIES SKIP_REGULAR_EXPRESSION "SKIPPED")
add_test(Off true)
set_tests_properties(Off PROPERTIES DISABLED ON)
END
ctest --quiet --output-junit all.xml
ctest --quiet --output-junit again.xml --tests-regex First
ctest --quiet --output-junit none.xml --tests-regex Passes
cat >web.test.mjs <<'END'
import test from "node:test";
test("passes, with # SKIP in its name", () => {});
test("skips", { skip: "needs a browser" }, () => {});
END
node --test --test-reporter=tap web.test.mjs >web.tap
echo "Skipping the Slurm test: slurmd needs root" >skipped.log
echo "The Slurm test passed." >passed.log

"$count" all.xml again.xml web.tap skipped.log | diff - <(
  cat <<'END'
6 skipped:
      2 needs <A> & B's
      1 disabled
      1 needs a browser
      1 no reason was given
      1 slurmd needs root
END
)
"$count" none.xml passed.log | diff - <(echo "0 skipped")
if "$count" none.xml absent.xml; then
  echo "FAILED: a missing report was taken for one without skips" >&2
  exit 1
fi

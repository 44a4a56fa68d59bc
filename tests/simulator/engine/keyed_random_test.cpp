#include "simulator/engine/keyed_random.hpp"

#include <gtest/gtest.h>

#include <set>

namespace epitie {
namespace {

TEST(KeyedDraws, ForAPurposeOrATimeNeverRepeatThoseOfTheirParent) {
  const KeyedRandom parent(7);
  std::set<double> seen;
  for (KeyedRandom stream :
       {parent, parent.at(0), parent.at(0).at(0), parent.with(1), parent.at(1)}) {
    for (int draw = 0; draw < 5; ++draw) EXPECT_TRUE(seen.insert(stream.uniform()).second);
  }
}

}  // namespace
}  // namespace epitie

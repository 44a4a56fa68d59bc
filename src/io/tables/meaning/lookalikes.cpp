#include "io/tables/meaning/lookalikes.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>
#include <set>

namespace epitie {
namespace {

using Counts = std::map<double, std::size_t>;

/// How often a value must occur, apart from all others, to be suspect; 0 if it is no usual code.
/// Numbers that end in 7, 8 or 9 after a run of nines are the commonest codes.
std::size_t fewest_to_suspect(double value) {
  const double size = std::abs(value);
  if (size < 66 || size > 1e9 || size != std::floor(size)) return 0;
  const auto whole = static_cast<std::int64_t>(size);
  std::int64_t ones = 1;
  while (ones * 10 < whole) ones = ones * 10 + 1;
  const std::int64_t below_nines = 9 * ones - whole;
  if (below_nines >= 0 && below_nines <= 2) return 1;
  const bool repeated = whole == 6 * ones || whole == 7 * ones || whole == 8 * ones;
  return repeated || (below_nines > 0 && below_nines <= 4) ? 2 : 0;
}

bool is_small_code(double value) {
  return value == std::floor(value) && ((value >= 7 && value <= 9) || (value < 0 && value >= -9));
}

/// What is left of a column without the values that could be codes.
struct Others {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();
  std::set<double> first_few;
  std::size_t count = 0;

  void add(double value) {
    ++count;
    least = std::min(least, value);
    most = std::max(most, value);
    if (first_few.size() < 3) first_few.insert(value);
  }
};

/// People round to fives, so those are no guide to how common a number should be.
bool is_spike(double code, std::size_t count, const std::vector<double>& values) {
  constexpr std::size_t fewest = 5;
  if (count < fewest || std::fmod(code, 5) == 0) return false;
  Counts near;
  for (const double value : values) {
    const bool close = std::abs(value - code) <= 0.15 * std::abs(code);
    if (close && fewest_to_suspect(value) == 0 && std::fmod(value, 5) != 0) ++near[value];
  }
  return std::ranges::all_of(near, [&](const auto& other) { return 4 * other.second < count; });
}

bool stands_apart(double code, std::size_t count, const Others& others) {
  if (count < fewest_to_suspect(code) && code > 0) return false;
  if (code < 0) return code < 2 * std::min(others.least, 0.0);
  return code >= (count > 1 ? 1.3 : 1.5) * others.most;
}

/// 7, 8 and 9 beside two answers or small counts, and -1 to -9 where nothing else is negative.
void add_small_codes(const Counts& small, const Others& others, Counts& found) {
  if (others.least < 0) return;
  const auto negatives = std::distance(small.begin(), small.lower_bound(0));
  const std::set<std::set<double>> yes_and_no{{0, 1}, {1, 2}, {1, 5}};
  const bool answers = yes_and_no.contains(others.first_few);
  // Among many small counts, a real 9 comes with some of the numbers before it.
  constexpr std::size_t many = 30;
  const bool leaves_gap = others.count >= many && others.most <= 4 &&
                          !small.contains(others.most + 3) &&
                          others.most == std::floor(others.most);
  for (const auto& [code, count] : small) {
    const bool lone_minus_one = code == -1 && negatives == 1 && others.most > 1;
    const bool suspect =
        code < 0 ? (code <= -7 && negatives <= 3) || lone_minus_one : answers || leaves_gap;
    if (suspect) found[code] = count;
  }
}

}  // namespace

std::map<double, std::size_t> missing_code_lookalikes(const std::vector<double>& values) {
  Counts large;
  Counts small;
  Others others;
  for (const double value : values) {
    if (std::isnan(value)) continue;
    if (is_small_code(value)) {
      ++small[value];
    } else if (fewest_to_suspect(value) > 0) {
      ++large[value];
    } else {
      others.add(value);
    }
  }
  Counts found;
  if (!others.first_few.empty()) add_small_codes(small, others, found);
  for (const auto& [value, count] : small) others.add(value);
  if (others.first_few.empty()) return found;
  // A lone 88 is a real value, and so among the others for a 99.
  for (const auto& [code, count] : large) {
    // Percentages crowd just under 100.
    const bool may_be_percent = others.most == 100 && code > 0 && code < 100;
    if (stands_apart(code, count, others) || (!may_be_percent && is_spike(code, count, values))) {
      found[code] = count;
    } else if (count < fewest_to_suspect(code) && code < 90) {
      others.add(code);
    }
  }
  return found;
}

}  // namespace epitie

#pragma once

#include <cmath>

namespace epitie::test {

/// The mean of independent values, such as runs or long batches, and its standard error.
struct Moments {
  double count = 0;
  double sum = 0;
  double squares = 0;

  void add(double value) {
    ++count;
    sum += value;
    squares += value * value;
  }
  double mean() const { return sum / count; }
  double sd() const { return std::sqrt(std::fmax(squares - sum * mean(), 0) / (count - 1)); }
  double se() const { return sd() / std::sqrt(count); }
};

}  // namespace epitie::test

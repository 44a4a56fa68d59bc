#pragma once

#include <optional>

#include "core/parameters/parameter_reader.hpp"
#include "core/random.hpp"

namespace epitie {

/// A gamma distribution, written `{ shape = 5, scale = 8 }`.
struct Gamma {
  double shape = 1;
  double scale = 1;

  double draw(Random& random) const;
  /// The density as a share of its peak; the shape must be at least 1.
  double relative_density(double x) const;
};

/// Reads the table `in`, as a distribution to draw from.
Gamma read_gamma(const ParameterReader& in, std::string_view unit);
/// Reads the table `in`, if it is there, as weights by age.
std::optional<Gamma> read_age_weights(const ParameterReader& in);

}  // namespace epitie

#include "population/gamma.hpp"

#include <boost/random/gamma_distribution.hpp>
#include <cmath>

namespace epitie {

double Gamma::draw(Random& random) const {
  return boost::random::gamma_distribution<double>(shape, scale)(random);
}

double Gamma::relative_density(double x) const {
  const double mode = (shape - 1) * scale;
  return std::exp((mode > 0 ? (shape - 1) * std::log(x / mode) : 0) - (x - mode) / scale);
}

Gamma read_gamma(const ParameterReader& in, std::string_view unit) {
  return {in.number({.key = "shape",
                     .range = {0.01, 1000},
                     .help = "Shape of a gamma distribution, whose mean is shape times scale"}),
          in.number({.key = "scale",
                     .range = {0.001, 1000},
                     .unit = unit,
                     .help = "Scale of a gamma distribution"})};
}

std::optional<Gamma> read_age_weights(const ParameterReader& in) {
  if (!in.has("")) return std::nullopt;
  return Gamma{in.number({.key = "shape",
                          .range = {1, 100},
                          .help = "People are picked in proportion to a gamma density at their "
                                  "age, with this shape"}),
               in.number({.key = "scale",
                          .range = {0.2, 1000},
                          .unit = "years",
                          .help = "The scale of that density"})};
}

}  // namespace epitie

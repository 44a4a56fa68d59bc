#include "stats/distribution.hpp"

#include <algorithm>
#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <boost/math/special_functions/gamma.hpp>
#include <cmath>
#include <numbers>
#include <stdexcept>

namespace epitie {
namespace {

// Boost's default of long double is several times slower, and differs between processors.
constexpr boost::math::policies::policy<boost::math::policies::promote_double<false>> in_double;

void demand(bool holds, const char* form) {
  if (!holds) throw std::domain_error(form);
}

}  // namespace

Distribution::Distribution(Family family, std::vector<double> parameters)
    : family_(family), parameters_(std::move(parameters)) {
  const std::vector<double>& p = parameters_;
  const bool two = p.size() == 2;
  switch (family) {
    case Family::uniform:
      demand(two && p[0] <= p[1], "[low, high], with the lower first");
      break;
    case Family::log_uniform:
      demand(two && 0 < p[0] && p[0] <= p[1], "[low, high], above 0 and with the lower first");
      break;
    case Family::normal:
      demand(two && p[1] > 0, "[mean, sd], with sd above 0");
      break;
    case Family::beta:
      demand(two && p[0] > 0 && p[1] > 0, "[shape1, shape2], both above 0");
      break;
    case Family::gamma:
      demand(two && p[0] > 0 && p[1] > 0, "[shape, scale], both above 0");
      break;
    case Family::triangular:
      demand(p.size() == 3 && p[0] <= p[1] && p[1] <= p[2] && p[0] < p[2],
             "[low, mode, high], in rising order");
      break;
  }
}

double Distribution::share_below(double value) const {
  const std::vector<double>& p = parameters_;
  if (family_ == Family::normal) return std::erfc((p[0] - value) / p[1] / std::numbers::sqrt2) / 2;
  if (family_ == Family::gamma) {
    return boost::math::gamma_p(p[0], std::max(value, 0.0) / p[1], in_double);
  }
  if (family_ == Family::beta) {
    return boost::math::ibeta(p[0], p[1], std::clamp(value, 0.0, 1.0), in_double);
  }
  if (value >= p.back()) return 1;
  if (value <= p[0]) return 0;
  if (family_ == Family::uniform) return (value - p[0]) / (p[1] - p[0]);
  if (family_ == Family::log_uniform) return std::log(value / p[0]) / std::log(p[1] / p[0]);
  return value < p[1] ? std::pow(value - p[0], 2) / ((p[2] - p[0]) * (p[1] - p[0]))
                      : 1 - std::pow(p[2] - value, 2) / ((p[2] - p[0]) * (p[2] - p[1]));
}

void Distribution::truncate(double low, double high) {
  first_share_ = share_below(low);
  last_share_ = share_below(high);
  demand(last_share_ - first_share_ > 1e-6, "[low, high], around a part of the distribution");
}

double Distribution::quantile(double share) const {
  const std::vector<double>& p = parameters_;
  const double u = std::clamp(std::lerp(first_share_, last_share_, share), 1e-15, 1 - 1e-15);
  switch (family_) {
    case Family::uniform:
      return std::lerp(p[0], p[1], u);
    case Family::log_uniform:
      return std::min(p[0] * std::pow(p[1] / p[0], u), p[1]);
    case Family::normal:
      return p[0] - p[1] * std::numbers::sqrt2 * boost::math::erfc_inv(2 * u, in_double);
    case Family::beta:
      return boost::math::ibeta_inv(p[0], p[1], u, in_double);
    case Family::gamma:
      return p[1] * boost::math::gamma_p_inv(p[0], u, in_double);
    case Family::triangular:
      break;
  }
  const double width = p[2] - p[0];
  return u * width < p[1] - p[0] ? p[0] + std::sqrt(u * width * (p[1] - p[0]))
                                 : p[2] - std::sqrt((1 - u) * width * (p[2] - p[1]));
}

double chi_squared_tail(double statistic, double degrees_of_freedom) {
  return boost::math::gamma_q(degrees_of_freedom / 2, statistic / 2, in_double);
}

}  // namespace epitie

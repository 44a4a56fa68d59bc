#pragma once

#include <memory>
#include <vector>

#include "network/equations/features.hpp"
#include "network/equations/kernel.hpp"
#include "network/equations/matrix.hpp"

namespace epitie {

/// A coefficient at or below this rules out the ties that its term counts.
inline constexpr double ruled_out = -60;

/// Sums over all pairs of types in one layer. A pair of people has the *odds*
///
///     exp(coefficients . terms on ties) * factor of their strata * appeal of each
///
/// and as many ties as that, or odds / (1 + odds) where a pair can have only one.
class PairSums {
 public:
  struct Inputs {
    std::span<const double> coefficients;  ///< by place
    std::span<const double> people;        ///< these two are by type
    std::span<const double> appeals;
    std::span<const double> factors;  ///< by pair of strata
    bool one_tie_each = false;
    double slack = 0;  ///< as in `Kernel::set`
  };

  PairSums(const Structure& block, std::size_t layer, const Types& types);
  /// The types have been counted again.
  void forget();
  /// Adds the ties and numeric terms to `tallies`, and sets the members below.
  void sum(const Structure& block, const Features& features, const Types& types,
           const Inputs& inputs, std::span<double> tallies);

  // A tie within one type counts for it twice. A *slope* is a derivative by the log odds.
  std::vector<double> ends;  ///< of ties, by type
  Matrix ties;               ///< by type and type
  Matrix slopes;             ///< of those
  Matrix feature_slopes;     ///< by type and feature, if all the type's odds rise
  Matrix moments;            ///< the derivative of each feature by each coefficient

 private:
  struct AxisKernel {
    std::size_t axis = 0;
    std::vector<std::size_t> terms;  // of the layer's numeric terms
    Kernel kernel;
  };
  void sum_strata(const Structure& block, const Features& features, const Types& types,
                  const Inputs& inputs, std::size_t first, std::size_t second,
                  std::span<double> tallies);

  std::size_t layer_;
  std::vector<AxisKernel> kernels_;
  std::vector<std::vector<std::size_t>> kernels_of_pair_;
  std::vector<std::size_t> first_type_;  // by stratum, and then the end
  // For one pair of strata:
  std::vector<Features::Entry> numeric_;
  std::vector<double> sums_;
};

}  // namespace epitie

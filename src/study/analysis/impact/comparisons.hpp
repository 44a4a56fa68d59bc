#pragma once

#include <vector>

#include "study/analysis/impact/acceptability.hpp"
#include "study/analysis/impact/averted.hpp"

namespace epitie::study {

/// Sets one scenario's alternatives against its baseline.
class Comparisons {
 public:
  /// Takes a table's name, the arm that it is about, and its rows.
  using AddTable = std::function<void(const std::string&, std::size_t, Table)>;

  /// `typical` is the scenario at its inputs' medians.
  Comparisons(const Plan& plan, const Point& typical, std::shared_ptr<const SampledRuns> sampling);

  /// The same run of each arm.
  void take(std::size_t sample, const std::vector<Run>& runs);
  /// Adds the alternative's rows of differences, impact and averted. Arms count from the baseline.
  void compare(std::size_t arm, const Units& baseline, const Units& alternative,
               const AddTable& add, const Warn& warn);
  /// Adds acceptability, once every alternative has been compared.
  void finish(const AddTable& add) const;

 private:
  void add_impact(std::size_t arm, const Units& baseline, const Units& alternative,
                  const ImpactBasis& basis, const AddTable& add, const Warn& warn);

  const Plan& plan_;
  std::shared_ptr<const SampledRuns> sampling_;
  std::vector<Comparison> designs_;
  std::vector<std::optional<Averted>> averted_;
  std::vector<Purchase> purchases_;
  std::vector<std::size_t> purchasers_{0};  ///< the baseline, then the arm of each purchase
};

}  // namespace epitie::study

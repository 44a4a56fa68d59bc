#pragma once

#include <string>
#include <vector>

#include "study/design/axes.hpp"
#include "study/design/inputs.hpp"

namespace epitie::study {

/// The samples of `[uncertainty]`. Every scenario takes the same quantiles of its own inputs.
/// With nothing to draw, there is one sample, which sets no key.
class Sampler {
 public:
  Sampler() = default;
  /// `rows` is the table of `rows.file`, or null. Nothing is drawn until `draw`.
  Sampler(const Settings& settings, const std::vector<ParameterInfo>& parameters, const Table* rows,
          std::vector<std::string>& warnings, const TableReader& tables = every_format(),
          const KeyNames& names = {});
  void draw(std::uint64_t seed);

  const std::vector<std::string>& keys() const { return keys_; }
  /// Which column of the draws is which key.
  const std::string& reading() const { return reading_; }
  bool active() const { return !keys_.empty(); }
  /// Whether this key's distribution takes a parameter from a column of the rows.
  bool differs_by_row(const std::string& key) const;
  bool sobol() const { return method_ == "sobol"; }
  std::size_t size() const { return sobol() ? samples_ * (keys_.size() + 2) : samples_; }

  /// The value of each key, for a scenario in this row of the table.
  Value::Entries at(std::size_t row, std::size_t sample) const;
  /// Each input at its median, with the first of the joint draws.
  Value::Entries centre(std::size_t row) const;
  /// The samples in which some input is lowest or highest.
  std::vector<std::size_t> extremes() const;

 private:
  void read_draws(const TableReader& tables, const std::string& path, const KeyNames& names,
                  std::vector<std::string>& warnings);
  const std::vector<Input>& inputs(std::size_t row) const;

  std::string method_;
  std::string reading_;
  std::size_t samples_ = 1;
  std::vector<std::string> keys_;
  std::vector<std::vector<Input>> inputs_by_row_{1};
  std::vector<Level> draws_;
  std::vector<std::vector<double>> shares_;  ///< by input and sample; the last picks from `draws_`
};

}  // namespace epitie::study

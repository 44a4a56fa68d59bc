#include "study/design/sampler.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "io/tables/table_reader.hpp"
#include "stats/samplers.hpp"

namespace epitie::study {

Sampler::Sampler(const Settings& settings, const std::vector<ParameterInfo>& parameters,
                 const Table* rows, std::vector<std::string>& warnings, const TableReader& tables,
                 const KeyNames& names) {
  const Settings::Uncertainty& uncertainty = settings.uncertainty;
  if (uncertainty.inputs) {
    if (input_columns(*uncertainty.inputs).empty()) rows = nullptr;
    inputs_by_row_.resize(rows != nullptr ? rows->rows() : 1);
    for (std::size_t row = 0; row < inputs_by_row_.size(); ++row) {
      inputs_by_row_[row] =
          read_inputs("uncertainty.inputs", *uncertainty.inputs, parameters, rows, row);
    }
    for (const Input& input : inputs(0)) keys_.push_back(input.key);
  }
  if (uncertainty.draws) read_draws(tables, *uncertainty.draws, names, warnings);
  if (!active()) return;
  method_ = uncertainty.method;
  samples_ = uncertainty.samples;
  if (sobol() && !draws_.empty()) {
    throw InputError(
        "uncertainty.method = \"sobol\" needs independent inputs, which uncertainty.draws are not; "
        "use \"latin-hypercube\"");
  }
}

void Sampler::read_draws(const TableReader& tables, const std::string& path, const KeyNames& names,
                         std::vector<std::string>& warnings) {
  const Table table = read_key_table(tables, path, {}, warnings);
  Axis axis = explain_refusal(warnings, [&] { return table_axis(table, {}, {}, names); });
  draws_ = std::move(axis.levels);
  reading_ = axis.reading;
  for (const Column& column : table.columns) {
    if (holds_remarks(column)) continue;
    for (std::size_t row = 0; row < table.rows(); ++row) {
      if (!column.is_missing(row)) continue;
      throw InputError(
          "{}: a cell is empty, in \"{}\"; uncertainty.draws should give every key in every row",
          table.where(row), shortened(column.name));
    }
  }
  for (const auto& [key, value] : draws_.front().settings) {
    if (std::count(keys_.begin(), keys_.end(), key) > 0) {
      throw InputError("{} is in both {} and uncertainty.inputs; keep one", key, path);
    }
    keys_.push_back(key);
  }
}

void Sampler::draw(std::uint64_t seed) {
  if (sobol()) {
    Random random(seed, 0, "sobol design");
    shares_ = saltelli_design(samples_, keys_.size(), random);
    return;
  }
  // Each key has a stream of its own, so adding an input leaves the others' draws as they were.
  for (std::size_t i = 0; i < inputs(0).size() + (draws_.empty() ? 0 : 1); ++i) {
    Random random(seed, 0, "sample " + keys_[i]);
    shares_.push_back(method_ == "monte-carlo" ? independent_shares(samples_, random)
                                               : stratified_shares(samples_, random));
  }
}

bool Sampler::differs_by_row(const std::string& key) const {
  return std::ranges::any_of(inputs(0), [&](const Input& input) {
    return input.key == key && !input_columns(input.written).empty();
  });
}

const std::vector<Input>& Sampler::inputs(std::size_t row) const {
  return inputs_by_row_[inputs_by_row_.size() == 1 ? 0 : row];
}

Value::Entries Sampler::at(std::size_t row, std::size_t sample) const {
  Value::Entries values;
  values.reserve(keys_.size());
  for (const Input& input : inputs(row)) {
    values.emplace_back(input.key, input.at(shares_[values.size()][sample]));
  }
  if (draws_.empty()) return values;
  const auto pick =
      static_cast<std::size_t>(shares_.back()[sample] * static_cast<double>(draws_.size()));
  const Value::Entries& joint = draws_[std::min(pick, draws_.size() - 1)].settings;
  values.insert(values.end(), joint.begin(), joint.end());
  return values;
}

Value::Entries Sampler::centre(std::size_t row) const {
  Value::Entries values = draws_.empty() ? Value::Entries{} : draws_.front().settings;
  for (const Input& input : inputs(row)) values.emplace_back(input.key, input.at(0.5));
  return values;
}

std::vector<std::size_t> Sampler::extremes() const {
  std::vector<std::size_t> samples{0};
  for (const std::vector<double>& shares : shares_) {
    const auto [lowest, highest] = std::minmax_element(shares.begin(), shares.end());
    samples.push_back(lowest - shares.begin());
    samples.push_back(highest - shares.begin());
  }
  return samples;
}

}  // namespace epitie::study

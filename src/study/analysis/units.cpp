#include "study/analysis/units.hpp"

#include <algorithm>

namespace epitie::study {

void Units::add(Outcome outcome, std::vector<double> in_runs) {
  outcomes.push_back(std::move(outcome));
  const std::size_t size = sampling ? sampling->replicates() : 1;
  if (size == 1) {
    values.push_back(std::move(in_runs));
    return;
  }
  std::vector<double>& means = values.emplace_back();
  for (const double* run = in_runs.data(); run < in_runs.data() + in_runs.size(); run += size) {
    means.push_back(summarise({run, run + size}).mean);
  }
  runs.push_back(std::move(in_runs));
}

const std::vector<double>* Units::find(const std::string& outcome) const {
  for (std::size_t i = 0; i < outcomes.size(); ++i) {
    if (outcomes[i].name == outcome) return &values[i];
  }
  return nullptr;
}

std::optional<Sampled> Units::sampled(const std::string& outcome) const {
  const std::vector<double>* found = find(outcome);
  if (found == nullptr) return std::nullopt;
  return Sampled{*found, runs_of(found - values.data())};
}

void Units::keep_independent(const Sampler& sampler) {
  if (!sampler.sobol()) return;
  for (std::vector<double>& each : values) each = independent_draws(sampler, each);
  for (std::vector<double>& each : runs) {
    each = independent_draws(sampler, each, sampling->replicates());
  }
}

bool is_independent(const Sampler& sampler, std::size_t sample) {
  return !sampler.sobol() || sample % (sampler.keys().size() + 2) < 2;
}

std::vector<double> independent_draws(const Sampler& sampler, const std::vector<double>& values,
                                      std::size_t each) {
  if (!sampler.sobol()) return values;
  std::vector<double> kept;
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (is_independent(sampler, i / each)) kept.push_back(values[i]);
  }
  return kept;
}

std::optional<Sampled> subtract(const Units& one, const Units& other, const std::string& outcome) {
  std::optional<Sampled> rest = one.sampled(outcome);
  const std::optional<Sampled> taken = other.sampled(outcome);
  if (!rest || !taken) return std::nullopt;
  for (const auto part : {&Sampled::units, &Sampled::runs}) {
    std::vector<double>& values = (*rest).*part;
    std::transform(values.begin(), values.end(), ((*taken).*part).begin(), values.begin(),
                   std::minus<>());
  }
  return rest;
}

PairedEstimate mean_estimate(const std::vector<double>& units) {
  return paired_difference(units, std::vector(units.size(), 0.0));
}

void add_uncertainty_columns(Table& table) {
  for (const char* name : {"uncertainty_low", "uncertainty_high", "noise_share"}) {
    table.columns.push_back({.name = name});
  }
}

void append_uncertainty(std::vector<Cell>& row, const UncertaintyInterval& interval) {
  row.insert(row.end(), {interval.low, interval.high, interval.noise_share});
}

}  // namespace epitie::study

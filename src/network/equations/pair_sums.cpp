#include "network/equations/pair_sums.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace epitie {

PairSums::PairSums(const Structure& block, std::size_t layer, const Types& types)
    : layer_(layer), kernels_of_pair_(block.pairs()) {
  const std::vector<Structure::NumericTerm>& terms = block.layers[layer].numeric_terms;
  block.for_each_pair([&](std::size_t pair, const Traits&, const Traits&) {
    if (block.allowed[block.tie_tally(layer, pair)] == 0) return;
    for (std::size_t axis = 0; axis < types.axes().size(); ++axis) {
      std::vector<std::size_t> applying;
      std::vector<NumericForm> forms;
      for (std::size_t k = 0; k < terms.size(); ++k) {
        if (terms[k].form.variable != types.axes()[axis].variable || terms[k].applies[pair] == 0)
          continue;
        applying.push_back(k);
        forms.push_back(terms[k].form);
      }
      if (applying.empty()) continue;
      const auto known = std::ranges::find(kernels_, applying, &AxisKernel::terms);
      kernels_of_pair_[pair].push_back(known - kernels_.begin());
      if (known == kernels_.end()) kernels_.push_back({axis, applying, Kernel(forms)});
    }
  });
}

void PairSums::forget() {
  for (AxisKernel& each : kernels_) each.kernel.forget();
}

void PairSums::sum(const Structure& block, const Features& features, const Types& types,
                   const Inputs& inputs, std::span<double> tallies) {
  for (AxisKernel& each : kernels_) {
    sums_.clear();
    for (const std::size_t term : each.terms) {
      const std::size_t statistic = block.layers[layer_].numeric_terms[term].statistic;
      sums_.push_back(inputs.coefficients[features.place_of[statistic]]);
    }
    each.kernel.set(types.axes()[each.axis], sums_, inputs.slack);
  }
  ends.assign(types.size(), 0);
  ties = slopes = Matrix(types.size(), types.size());
  feature_slopes = Matrix(types.size(), 2 * features.size);
  moments = Matrix(2 * features.size, features.size);
  first_type_.assign(block.strata.size() + 1, 0);
  for (std::size_t type = 0; type < types.size(); ++type) ++first_type_[types[type].stratum + 1];
  std::partial_sum(first_type_.begin(), first_type_.end(), first_type_.begin());
  for (std::size_t first = 0; first < block.strata.size(); ++first) {
    for (std::size_t second = 0; second <= first; ++second) {
      sum_strata(block, features, types, inputs, first, second, tallies);
    }
  }
}

/// Terms that are not numeric are the same for all these pairs, so they are added in at the end.
void PairSums::sum_strata(const Structure& block, const Features& features, const Types& types,
                          const Inputs& inputs, std::size_t first, std::size_t second,
                          std::span<double> tallies) {
  const std::size_t pair = block.pair(first, second);
  const std::size_t tally = block.tie_tally(layer_, pair);
  const auto rules_out = [&](const Features::Entry& entry) {
    return inputs.coefficients[entry.feature] <= ruled_out;
  };
  if (block.allowed[tally] == 0 || first_type_[first] == first_type_[first + 1] ||
      first_type_[second] == first_type_[second + 1] ||
      std::ranges::any_of(features.counts[tally], rules_out)) {
    return;
  }
  const double common = inputs.factors[pair] * std::exp(features.score(tally, inputs.coefficients));
  const std::vector<Structure::NumericTerm>& terms = block.layers[layer_].numeric_terms;
  numeric_.clear();
  for (const std::size_t index : kernels_of_pair_[pair]) {
    for (const std::size_t term : kernels_[index].terms) {
      numeric_.push_back({features.place_of[terms[term].statistic]});
    }
  }
  // Slopes by type, and then each numeric term's sum weighted by them.
  sums_.assign(types.size() + numeric_.size(), 0);
  const std::span<double> weighted = std::span(sums_).subspan(types.size());
  double all_slopes = 0;
  for (std::size_t i = first_type_[first]; i < first_type_[first + 1]; ++i) {
    for (std::size_t j = first_type_[second]; j < std::min(first_type_[second + 1], i + 1); ++j) {
      const auto place_in = [&](const AxisKernel& each) {
        return each.kernel.place(types[i].bins[each.axis], types[j].bins[each.axis]);
      };
      double odds = common * inputs.appeals[i] * inputs.appeals[j];
      for (const std::size_t index : kernels_of_pair_[pair]) {
        odds *= kernels_[index].kernel.weight(place_in(kernels_[index]));
      }
      const double couples =
          inputs.people[i] * (i == j ? std::max(inputs.people[i] - 1, 0.0) / 2 : inputs.people[j]);
      const double untied = inputs.one_tie_each ? 1 / (1 + odds) : 1;
      const double count = couples * odds * untied;
      const double slope = count * untied;
      tallies[tally] += count;
      all_slopes += slope;
      for (const auto& [own, other] : {std::pair{i, j}, {j, i}}) {
        ends[own] += count;
        ties[own][other] += count;
        slopes[own][other] += slope;
        sums_[own] += slope;
      }
      std::size_t next = 0;
      for (const std::size_t index : kernels_of_pair_[pair]) {
        const AxisKernel& each = kernels_[index];
        for (std::size_t k = 0; k < each.terms.size(); ++k) {
          Features::Entry& entry = numeric_[next + k];
          entry.value = each.kernel.mean(place_in(each), k);
          tallies[terms[each.terms[k]].tally] += count * entry.value;
          weighted[next + k] += slope * entry.value;
          feature_slopes[i][entry.feature] += slope * entry.value;
          feature_slopes[j][entry.feature] += slope * entry.value;
          for (std::size_t m = 0; m < each.terms.size(); ++m) {
            moments[entry.feature][numeric_[next + m].feature] +=
                slope * each.kernel.covariance(place_in(each), k, m);
          }
        }
        next += each.terms.size();
      }
      for (const Features::Entry& one : numeric_) {
        for (const Features::Entry& other : numeric_) {
          moments[one.feature][other.feature] += slope * one.value * other.value;
        }
      }
    }
  }
  for (const auto* entries : {&features.counts[tally], &features.bases[tally]}) {
    for (const auto& [feature, value] : *entries) {
      for (const Features::Entry& other : features.counts[tally]) {
        moments[feature][other.feature] += all_slopes * value * other.value;
      }
      for (std::size_t k = 0; k < numeric_.size(); ++k) {
        moments[feature][numeric_[k].feature] += value * weighted[k];
        if (feature < features.size) moments[numeric_[k].feature][feature] += value * weighted[k];
      }
      for (const std::size_t stratum : {first, second}) {
        for (std::size_t i = first_type_[stratum]; i < first_type_[stratum + 1]; ++i) {
          feature_slopes[i][feature] += value * sums_[i];
        }
        if (first == second) break;
      }
    }
  }
}

}  // namespace epitie

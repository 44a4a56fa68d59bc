#include "network/equations/types.hpp"

#include <algorithm>
#include <cmath>
#include <set>

namespace epitie {
namespace {

double number_of(const People& people, PersonId person, int variable, double now) {
  return variable == NumericForm::age ? people.age(person, now) : people.number(person, variable);
}

/// No bin spans an age at which people change stratum.
Axis age_axis(const Structure& block, double cells_per_year, double bins) {
  Axis axis{.lowest = std::floor(block.ages.low), .cells_per_unit = cells_per_year};
  const auto cell_at = [&](double age) { return std::ceil((age - axis.lowest) * cells_per_year); };
  std::vector<double> ends = block.strata.birthdays();
  ends.push_back(block.ages.high);
  std::size_t first_bin = 0;
  for (const double end : ends) {
    const double cells = cell_at(end) - static_cast<double>(axis.bin_of_cell.size());
    if (cells <= 0) continue;
    const double parts = std::clamp(std::round(bins * cells / cell_at(ends.back())), 1.0, cells);
    for (int cell = 0; cell < cells; ++cell) {
      axis.bin_of_cell.push_back(first_bin + static_cast<std::size_t>(cell * parts / cells));
    }
    first_bin = axis.bins();
  }
  return axis;
}

/// Cells and bins are even on a scale halfway between rank and size, which suits skewed numbers.
Axis attribute_axis(const People& people, int variable, double cells, double bins) {
  std::vector<double> values;
  people.for_each([&](PersonId person) { values.push_back(people.number(person, variable)); });
  std::ranges::sort(values);
  std::vector<std::size_t> firsts;  // of each distinct value
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i == 0 || values[i] != values[i - 1]) firsts.push_back(i);
  }
  const auto distinct = static_cast<double>(firsts.size());
  const auto place = [&](std::size_t i) {
    return (static_cast<double>(i) / static_cast<double>(values.size()) +
            (values[i] - values.front()) / (values.back() - values.front())) /
           2;
  };
  Axis axis{.variable = variable, .bin_of_cell = {0}};
  for (std::size_t next = 1; next < firsts.size(); ++next) {
    const auto crosses = [&](double parts) {
      return distinct <= parts ||
             std::floor(place(firsts[next]) * parts) > std::floor(place(firsts[next - 1]) * parts);
    };
    if (!crosses(cells) && !crosses(bins)) continue;
    axis.edges.push_back(values[firsts[next]]);
    axis.bin_of_cell.push_back(axis.bin_of_cell.back() + (crosses(bins) ? 1 : 0));
  }
  return axis;
}

}  // namespace

std::size_t Axis::cell_of(double number) const {
  if (cells_per_unit == 0) return std::ranges::upper_bound(edges, number) - edges.begin();
  const auto cell = static_cast<std::int64_t>((number - lowest) * cells_per_unit);
  return std::clamp<std::int64_t>(cell, 0, std::ssize(bin_of_cell) - 1);
}

Types::Types(const Structure& block, const People& people, Detail detail, double each) {
  // With fewer bins the error passes 1%, and with more types a solution takes seconds.
  constexpr int fewest_bins = 6;
  constexpr double most_types = 1000;
  std::set<int> variables;
  for (const std::size_t layer : block.members) {
    for (const auto& term : block.layers[layer].numeric_terms) variables.insert(term.form.variable);
  }
  std::vector<std::size_t> strata(people.slots(), none);
  people.for_each(
      [&](PersonId person) { strata[person] = block.strata.of(people.traits(person, 0)); });
  std::vector<std::size_t> found = strata;
  recount(block, people, 0, found);
  auto without_bins = static_cast<double>(size() * block.members.size());
  if (variables.contains(NumericForm::age))
    without_bins /= static_cast<double>(block.strata.birthdays().size() + 1);
  for (int bins = detail.bins; !variables.empty(); bins = bins > 8 ? bins * 3 / 4 : bins - 1) {
    axes_.clear();
    double expected = without_bins;
    for (const int variable : variables) {
      axes_.push_back(variable == NumericForm::age
                          ? age_axis(block, detail.cells_per_year, bins)
                          : attribute_axis(people, variable, 40 * detail.cells_per_year, bins));
      expected *= static_cast<double>(axes_.back().bins());
    }
    if (bins > 1 && expected > (bins > fewest_bins ? detail.types : most_types)) continue;
    is_rough_ = bins < fewest_bins;
    recount(block, people, 0, strata);
    break;
  }
  for (Type& type : list_) type.people *= each;
}

std::size_t Types::keys(const Structure& block) const {
  std::size_t count = block.strata.size();
  for (const Axis& axis : axes_) count *= axis.bins();
  return count;
}

void Types::recount(const Structure& block, const People& people, double now,
                    std::vector<std::size_t>& found) {
  for (Axis& axis : axes_) {
    axis.means.assign(axis.bin_of_cell.size(), 0);
    axis.shares = axis.means;
    const std::size_t bins = axis.bins();
    people.for_each([&](PersonId person) {
      const double number = number_of(people, person, axis.variable, now);
      const std::size_t cell = axis.cell_of(number);
      axis.means[cell] += number;
      ++axis.shares[cell];
      found[person] = found[person] * bins + axis.bin_of_cell[cell];
    });
    std::vector<double> in_bin(bins);
    for (std::size_t cell = 0; cell < axis.means.size(); ++cell) {
      in_bin[axis.bin_of_cell[cell]] += axis.shares[cell];
    }
    for (std::size_t cell = 0; cell < axis.means.size(); ++cell) {
      if (axis.shares[cell] == 0) continue;
      axis.means[cell] /= axis.shares[cell];
      axis.shares[cell] /= in_bin[axis.bin_of_cell[cell]];
    }
  }
  std::vector<double> heads(keys(block));
  people.for_each([&](PersonId person) { ++heads[found[person]]; });
  list_.clear();
  type_of_key_.assign(heads.size(), none);
  for (std::size_t key = 0; key < heads.size(); ++key) {
    if (heads[key] == 0) continue;
    type_of_key_[key] = list_.size();
    Type& type = list_.emplace_back(Type{key, std::vector<std::size_t>(axes_.size()), heads[key]});
    for (std::size_t axis = axes_.size(); axis-- > 0; type.stratum /= axes_[axis].bins()) {
      type.bins[axis] = type.stratum % axes_[axis].bins();
    }
  }
  people.for_each([&](PersonId person) { found[person] = type_of_key_[found[person]]; });
}

void Types::list_every_stratum(const Structure& block) {
  std::vector<Type> all(block.strata.size());
  type_of_key_.resize(all.size());
  for (std::size_t stratum = 0; stratum < all.size(); ++stratum) {
    all[stratum].stratum = type_of_key_[stratum] = stratum;
  }
  for (const Type& type : list_) all[type.stratum] = type;
  list_ = std::move(all);
}

std::vector<std::size_t> Types::sort(const Structure& block, const People& people) const {
  std::vector<std::size_t> found(people.slots(), none);
  people.for_each([&](PersonId person) {
    std::size_t key = block.strata.of(people.traits(person, 0));
    for (const Axis& axis : axes_) {
      key = key * axis.bins() +
            axis.bin_of_cell[axis.cell_of(number_of(people, person, axis.variable, 0))];
    }
    found[person] = type_of_key_[key];
  });
  return found;
}

}  // namespace epitie

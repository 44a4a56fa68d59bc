#include "network/fit/relaxation.hpp"

#include <algorithm>

namespace epitie {

Relaxation::Relaxation(const Structure& structure, const People& people, std::size_t bands)
    : structure_(structure), by_tally_(structure.tallies) {
  count_people(people, bands);
  for (Cell& cell : cells_) {
    LinearProgram::Row everyone{.value = cell.people};
    for (std::size_t state = 0; state < structure.states; ++state) {
      const std::size_t kind = cell.stratum * structure.states + state;
      if (structure.allowed[kind] == 0) continue;
      const std::size_t variable = by_tally_[kind].emplace_back(program_.add_variable());
      cell.kind_variables.emplace_back(kind, variable);
      everyone.sum.terms.emplace_back(variable, 1);
    }
    program_.rows.push_back(std::move(everyone));
  }
  for (const std::size_t layer : structure.members) {
    add_layer(layer, static_cast<double>(people.size()));
  }
}

void Relaxation::count_people(const People& people, std::size_t bands) {
  int banded = static_cast<int>(people.numbers_each()) - 1;
  for (const Structure::Layer& layer : structure_.layers) {
    for (const auto& term : layer.numeric_terms) banded = std::min(banded, term.form.variable);
  }
  const Range& range = structure_.range_of(banded);
  const auto number = [&](PersonId person, int variable) {
    return variable == NumericForm::age ? people.age(person, 0) : people.number(person, variable);
  };
  cells_.resize(structure_.strata.size() * bands,
                {.numbers = std::vector<Range>(people.numbers_each() + 1, {infinity, -infinity})});
  people.for_each([&](PersonId person) {
    const std::size_t stratum = structure_.strata.of(people.traits(person, 0));
    const double along = (number(person, banded) - range.low) / (range.high - range.low);
    const auto band = along > 0 ? static_cast<std::size_t>(along * static_cast<double>(bands)) : 0;
    Cell& cell = cells_[stratum * bands + std::min(band, bands - 1)];
    cell.stratum = stratum;
    ++cell.people;
    for (std::size_t i = 0; i < cell.numbers.size(); ++i) {
      const double value = number(person, static_cast<int>(i) + NumericForm::age);
      cell.numbers[i] = {std::min(cell.numbers[i].low, value),
                         std::max(cell.numbers[i].high, value)};
    }
  });
  std::erase_if(cells_, [](const Cell& cell) { return cell.people == 0; });
}

void Relaxation::add_layer(std::size_t layer, double people) {
  using Relation = LinearProgram::Relation;
  const Structure::Layer& shape = structure_.layers[layer];
  std::vector<Sum> balances(cells_.size());  // degrees minus ends of ties
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    Sum room;  // for ties beyond the top degree
    for (const auto& [kind, variable] : cells_[i].kind_variables) {
      const int degree = structure_.degree(kind, layer);
      balances[i].terms.emplace_back(variable, degree);
      if (degree < shape.top_degree) continue;
      room.terms.emplace_back(variable, std::min<double>(degree_limit, people - 1) - degree);
    }
    if (room.terms.empty()) continue;
    const std::size_t excess = program_.add_variable();
    balances[i].terms.emplace_back(excess, 1);
    room.terms.emplace_back(excess, -1);
    if (!shape.of_contacts) program_.rows.push_back({room, Relation::at_least});
  }

  std::vector<Sum> least(shape.numeric_terms.size());
  std::vector<Sum> most(least.size());
  for (std::size_t i = 0; i < cells_.size(); ++i) {
    for (std::size_t j = 0; j <= i; ++j) {
      const std::size_t pair = structure_.pair(cells_[i].stratum, cells_[j].stratum);
      const std::size_t tally = structure_.tie_tally(layer, pair);
      const double couples =
          cells_[i].people * (i == j ? (cells_[i].people - 1) / 2 : cells_[j].people);
      if (structure_.allowed[tally] == 0 || couples == 0) continue;
      const std::size_t ties = by_tally_[tally].emplace_back(
          program_.add_variable({0, shape.of_contacts ? infinity : couples}));
      balances[i].terms.emplace_back(ties, -1);
      balances[j].terms.emplace_back(ties, -1);
      for (std::size_t k = 0; k < least.size(); ++k) {
        const Structure::NumericTerm& term = shape.numeric_terms[k];
        const auto place = static_cast<std::size_t>(term.form.variable - NumericForm::age);
        const Range range = term.form.over(cells_[i].numbers[place], cells_[j].numbers[place]);
        least[k].terms.emplace_back(ties, range.low * term.applies[pair]);
        most[k].terms.emplace_back(ties, range.high * term.applies[pair]);
      }
    }
  }
  for (Sum& balance : balances) program_.rows.push_back({std::move(balance)});
  for (std::size_t k = 0; k < least.size(); ++k) {
    const std::size_t total =
        by_tally_[shape.numeric_terms[k].tally].emplace_back(program_.add_variable({}));
    least[k].terms.emplace_back(total, -1);
    most[k].terms.emplace_back(total, -1);
    program_.rows.push_back({least[k], Relation::at_most});
    program_.rows.push_back({most[k], Relation::at_least});
  }
}

Sum Relaxation::over_variables(const Sum& tallies, double factor) const {
  Sum sum;
  for (const auto& [tally, weight] : tallies.terms) {
    for (const std::size_t variable : by_tally_[tally])
      sum.terms.emplace_back(variable, weight * factor);
  }
  return sum;
}

LinearProgram::Row Relaxation::row_for(std::size_t statistic, double target) const {
  const Structure::Measure& measure = structure_.measures[statistic];
  Sum sum = over_variables(measure.count);
  const Sum wanted = over_variables(measure.base, -target);
  sum.terms.insert(sum.terms.end(), wanted.terms.begin(), wanted.terms.end());
  return {sum};
}

}  // namespace epitie

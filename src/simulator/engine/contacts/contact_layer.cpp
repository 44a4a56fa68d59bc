#include "simulator/engine/contacts/contact_layer.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/error.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

// A ceiling is set at `headroom` times the rate, and kept while it is within these multiples of it.
constexpr double headroom = 1.2;
constexpr double least_headroom = 1.05;
constexpr double most_headroom = 1.6;

constexpr double age_rounding = 0.01;  // years

}  // namespace

static_assert(Strata::limit <= 256, "a place keeps its stratum in a byte");

ContactLayer::ContactLayer(const World& world, std::size_t layer, const Group& eligible,
                           std::string key)
    : layer_(layer), eligible_(eligible), key_(std::move(key)) {
  const Structure& structure = world.network.structure_of(layer);
  ages_ = {std::max(eligible.age_from, structure.ages.low) - age_rounding,
           std::min(eligible.age_below, structure.ages.high) + age_rounding};
  coefficients_.resize(structure.measures.size());
  cells_.resize(structure.strata.size());
  choose_axes(structure);
  link_strata(structure);
}

void ContactLayer::choose_axes(const Structure& structure) {
  constexpr double bands_in_all = 24;
  for (const Structure::NumericTerm& term : structure.layers[layer_].numeric_terms) {
    const NumericForm& form = term.form;
    factors_age_ = factors_age_ ||
                   (form.variable == NumericForm::age && (form.root || form.first != -form.second));
    if (std::ranges::count(axes_, form.variable, &Axis::variable) == 0) {
      axes_.push_back({form.variable});
    }
  }
  for (Axis& axis : axes_) {
    const Range range =
        axis.variable == NumericForm::age ? ages_ : structure.range_of(axis.variable);
    const double bands = std::ceil(std::pow(bands_in_all, 1 / static_cast<double>(axes_.size())));
    if (range.high > range.low) axis.width = (range.high - range.low) / bands;
  }
}

void ContactLayer::link_strata(const Structure& structure) {
  const Strata& strata = structure.strata;
  links_.resize(strata.size());
  for (std::size_t from = 0; from < strata.size(); ++from) {
    std::array<bool, 2> sexes{};
    for (std::size_t to = 0; to < strata.size(); ++to) {
      const std::size_t pair = structure.pair(from, to);
      if (structure.allowed[structure.tie_tally(layer_, pair)] == 0) continue;
      BandTable wanted{.from_first = from >= to};
      for (const Structure::NumericTerm& term : structure.layers[layer_].numeric_terms) {
        wanted.applies.push_back(term.applies[pair]);
      }
      const auto found = std::ranges::find_if(tables_, [&](const BandTable& table) {
        return table.applies == wanted.applies && table.from_first == wanted.from_first;
      });
      links_[from].push_back({to, pair, static_cast<std::size_t>(found - tables_.begin())});
      if (found == tables_.end()) tables_.push_back(std::move(wanted));
      sexes[strata.typical(to).male() ? 1 : 0] = true;
    }
    partner_sexes_.push_back(sexes[0] == sexes[1] ? Group{} : Group::of_level(0, sexes[1] ? 1 : 0));
  }
}

double ContactLayer::next_birthday(const World& world, const Traits& traits) const {
  if ((traits.levels & eligible_.mask) != eligible_.levels || traits.age >= eligible_.age_below) {
    return infinity;
  }
  const std::vector<double>& ages = world.network.structure_of(layer_).strata.birthdays();
  const auto next = std::ranges::upper_bound(ages, traits.age);
  return next == ages.end() ? infinity : *next;
}

std::size_t ContactLayer::band_for(const World& world, PersonId person) {
  const auto number = [&](std::size_t axis) -> double {
    const int variable = axes_[axis].variable;
    return variable == NumericForm::age
               ? world.people.birth(person)
               : world.people.number(person, static_cast<std::size_t>(variable));
  };
  const auto name = [&](std::size_t axis) { return std::floor(number(axis) / axes_[axis].width); };
  auto band = std::ranges::find_if(bands_, [&](const Band& each) {
    std::size_t axis = 0;
    while (axis < axes_.size() && each.name[axis] == name(axis)) ++axis;
    return axis == axes_.size();
  });
  if (band == bands_.end()) {
    band = std::ranges::find(bands_, std::size_t{0}, &Band::people);
    if (band == bands_.end()) band = bands_.emplace(bands_.end());
    *band = {};
    for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
      const double width = axes_[axis].width;
      band->name.push_back(name(axis));
      // A cohort will fill its span, where an attribute may have only a few values.
      band->spans.push_back(axes_[axis].variable == NumericForm::age
                                ? Range{name(axis) * width, (name(axis) + 1) * width}
                                : Range{number(axis), number(axis)});
    }
    for (std::vector<Cell>& of_stratum : cells_) of_stratum.resize(bands_.size());
    is_stale_ = true;
  }
  for (std::size_t axis = 0; axis < axes_.size(); ++axis) {
    Range& span = band->spans[axis];
    if (span.contains(number(axis))) continue;
    span = {std::min(span.low, number(axis)), std::max(span.high, number(axis))};
    is_stale_ = true;
  }
  return static_cast<std::size_t>(band - bands_.begin());
}

bool ContactLayer::place(const World& world, PersonId person) {
  const Traits traits = world.traits(person);
  if (!eligible_.contains(traits)) {
    remove(person);
    return false;
  }
  const std::size_t stratum = world.network.structure_of(layer_).strata.of(traits);
  if (has(person) && places_[person].stratum == stratum) return false;
  remove(person);
  if (!ages_.contains(traits.age)) {  // a module may admit anyone
    ages_ = {std::min(ages_.low, traits.age), std::max(ages_.high, traits.age) + age_rounding};
    for (std::vector<Cell>& of_stratum : cells_) {
      for (Cell& cell : of_stratum) cell.ceiling = 0;
    }
    is_stale_ = true;
  }
  const std::size_t band = band_for(world, person);
  std::vector<PersonId>& fellows = cells_[stratum][band].people;
  places_[person] = {static_cast<std::uint32_t>(fellows.size()), static_cast<std::uint16_t>(band),
                     static_cast<std::uint8_t>(stratum), true};
  fellows.push_back(person);
  ++bands_[band].people;
  ++people_;
  if (!is_stale_) raise_demands(places_[person]);
  return true;
}

/// Demands are left too high, until the next review.
void ContactLayer::remove(PersonId person) {
  if (!has(person)) return;
  const Place place = places_[person];
  std::vector<PersonId>& fellows = cells_[place.stratum][place.band].people;
  places_[fellows.back()].position = place.position;
  fellows[place.position] = fellows.back();
  fellows.pop_back();
  places_[person] = {};
  --bands_[place.band].people;
  --people_;
}

void ContactLayer::raise_demands(const Place& added) {
  const auto note = [&](const Cell& cell) {
    if (cell.demand > least_divisor_ * cell.ceiling) least_divisor_ = cell.demand / cell.ceiling;
  };
  Cell& own = cells_[added.stratum][added.band];
  const bool was_empty = own.people.size() == 1;
  for (const Link& link : links_[added.stratum]) {
    const double* factors = factors_from(link, added.band);
    for (std::size_t band = 0; band < bands_.size(); ++band) {
      Cell& cell = cells_[link.to][band];
      if (cell.people.empty() || (was_empty && &cell == &own)) continue;
      cell.demand += link.weight * factors[band];
      note(cell);
    }
  }
  if (!was_empty) return;
  own.demand = 0;
  for (const Link& link : links_[added.stratum]) {
    own.demand += link.weight * weighed_people(link, added.band);
  }
  own.ceiling = ceiling_for(own.demand);
  note(own);
}

void ContactLayer::follow_network(const World& world, double until) {
  const Structure& structure = world.network.structure_of(layer_);
  const std::span<const double> affinities = world.network.affinities(layer_);
  bool changed = !std::ranges::equal(affinities, affinities_);
  if (changed) affinities_.assign(affinities.begin(), affinities.end());
  for (const std::size_t statistic : structure.statistics) {
    const double coefficient = world.network.coefficients()[statistic];
    changed = std::exchange(coefficients_[statistic], coefficient) != coefficient || changed;
  }
  if (changed) weigh_links(structure);
  is_stale_ = is_stale_ || changed;
  if (factors_age_ && until > tables_expire_) {
    constexpr double years_ahead = 0.25;
    tables_expire_ = until + years_ahead;
    is_stale_ = true;
  }
}

void ContactLayer::weigh_links(const Structure& structure) {
  std::vector<double> scores(structure.pairs());
  const std::size_t first = structure.tie_tally(layer_, 0);
  for (const std::size_t statistic : structure.statistics) {
    for (const auto& [tally, weight] : structure.measures[statistic].count.terms) {
      if (tally < first || tally >= first + scores.size()) continue;
      scores[tally - first] += coefficients_[statistic] * weight;
    }
  }
  for (std::vector<Link>& of_stratum : links_) {
    for (Link& link : of_stratum) {
      link.weight = std::exp(scores[link.pair]) * affinities_[link.pair];
    }
  }
}

void ContactLayer::fill_table(const World& world, BandTable& table) const {
  const auto& terms = world.network.structure_of(layer_).layers[layer_].numeric_terms;
  const double now = world.people.age_clock(world.now);
  const double until = factors_age_ ? world.people.age_clock(tables_expire_) : now;
  const std::size_t count = bands_.size();
  constexpr double past_rounding = 1e-9;
  table.factors.assign(count * count, past_rounding);
  for (std::size_t i = 0; i < terms.size(); ++i) {
    const NumericForm& form = terms[i].form;
    const double slope = coefficients_[terms[i].statistic] * table.applies[i];
    const auto axis = std::ranges::find(axes_, form.variable, &Axis::variable) - axes_.begin();
    const auto span_of = [&](std::size_t band) {
      const Range& span = bands_[band].spans[axis];
      return form.variable == NumericForm::age ? Range{now - span.high, until - span.low} : span;
    };
    for (std::size_t own = 0; own < count && slope != 0; ++own) {
      for (std::size_t other = 0; other < count; ++other) {
        const Range values = table.from_first ? form.over(span_of(own), span_of(other))
                                              : form.over(span_of(other), span_of(own));
        table.factors[own * count + other] += slope * (slope > 0 ? values.high : values.low);
      }
    }
  }
  for (double& factor : table.factors) factor = std::exp(factor);
}

double ContactLayer::weighed_people(const Link& link, std::size_t band) const {
  const double* factors = factors_from(link, band);
  double sum = 0;
  for (const Cell& cell : cells_[link.to]) {
    sum += *factors++ * static_cast<double>(cell.people.size());
  }
  return sum;
}

void ContactLayer::sum_demands() {
  // Links share tables, so each sum over the partners' bands serves many strata.
  const std::size_t count = bands_.size();
  std::vector<std::vector<double>> sums(tables_.size() * cells_.size());
  for (std::size_t stratum = 0; stratum < cells_.size(); ++stratum) {
    for (std::size_t band = 0; band < count; ++band) {
      Cell& cell = cells_[stratum][band];
      if (cell.people.empty()) continue;
      cell.demand = 0;
      for (const Link& link : links_[stratum]) {
        std::vector<double>& by_band = sums[link.table * cells_.size() + link.to];
        if (by_band.empty()) by_band.assign(count, -1);
        if (by_band[band] < 0) by_band[band] = weighed_people(link, band);
        cell.demand += link.weight * by_band[band];
      }
    }
  }
}

double ContactLayer::ceiling_for(double demand) const {
  constexpr double most_contacts = 1e7;
  const double ceiling = headroom * demand / divisor();
  if (!(ceiling < most_contacts)) {
    throw InputError(
        "{}: its terms would give some people millions of contacts a year. Lower its "
        "partner_rate, or bring its coefficients nearer to 0",
        key_);
  }
  return ceiling;
}

void ContactLayer::review(const World& world, const std::function<void(PersonId)>& restart) {
  if (std::exchange(is_stale_, false)) {
    for (BandTable& table : tables_) fill_table(world, table);
  }
  sum_demands();
  least_divisor_ = 0;
  for (std::vector<Cell>& of_stratum : cells_) {
    for (Cell& cell : of_stratum) {
      if (cell.people.empty()) continue;
      const double rate = cell.demand / divisor();
      if (!(cell.ceiling >= least_headroom * rate && cell.ceiling <= most_headroom * rate)) {
        cell.ceiling = ceiling_for(cell.demand);
        for (const PersonId person : cell.people) restart(person);
      }
      if (cell.ceiling > 0) least_divisor_ = std::max(least_divisor_, cell.demand / cell.ceiling);
    }
  }
}

Group ContactLayer::partners_of(PersonId person) const {
  Group partners = partner_sexes_[places_.get(person).stratum];
  partners.age_from = ages_.low;
  partners.age_below = ages_.high;
  return partners;
}

double ContactLayer::numeric_factor(const World& world, const Link& link,
                                    const Tie& contact) const {
  double score = 0;
  for (const auto& term : world.network.structure_of(layer_).layers[layer_].numeric_terms) {
    const auto number = [&, variable = term.form.variable](PersonId person) -> double {
      return variable == NumericForm::age
                 ? world.people.age(person, world.now)
                 : world.people.number(person, static_cast<std::size_t>(variable));
    };
    score += coefficients_[term.statistic] * term.applies[link.pair] *
             term.form.of(number(contact.first), number(contact.second));
  }
  return std::exp(score);
}

std::optional<Tie> ContactLayer::draw(const World& world, PersonId person,
                                      KeyedRandom& luck) const {
  const Place place = places_.get(person);
  double left = luck.uniform() * ceiling(person) * divisor();
  for (const Link& link : links_[place.stratum]) {
    const double* factors = factors_from(link, place.band);
    for (std::size_t band = 0; band < bands_.size(); ++band) {
      const std::vector<PersonId>& people = cells_[link.to][band].people;
      const auto size = static_cast<double>(people.size());
      left -= link.weight * factors[band] * size;
      if (left >= 0) continue;
      const PersonId partner = people[static_cast<std::size_t>(luck.uniform() * size)];
      if (partner == person) return std::nullopt;
      Tie contact{static_cast<std::uint32_t>(layer_), 0, person, partner};
      if (!tables_[link.table].from_first) std::swap(contact.first, contact.second);
      if (axes_.empty()) return contact;
      const double chance = numeric_factor(world, link, contact) / factors[band];
      if (chance > 1) throw std::logic_error("a contact's rate is above its bound");
      return luck.chance(chance) ? std::optional(contact) : std::nullopt;
    }
  }
  return std::nullopt;
}

}  // namespace epitie

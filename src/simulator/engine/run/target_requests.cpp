#include "simulator/engine/run/target_requests.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

std::string layer_prefix(const Plan& plan, std::size_t layer) {
  return "network." + toml_key(plan.network.layers[layer].name) + ".";
}

/// A statistic's name as its term's key, and its group.
std::pair<std::string, std::string> term_and_group(const Statistic& statistic) {
  const std::vector<std::string> parts = key_parts(statistic.name);
  const bool is_one_word = statistic.is_rate || parts[0] == "mean_degree" || parts[0] == "ties" ||
                           parts[0] == "concurrency";
  const std::ptrdiff_t words = is_one_word || parts.size() == 1 ? 1 : 2;
  const std::string term = statistic.is_rate ? "partner_rate"
                           : words == 1      ? parts[0]
                                             : subkey(parts[0], parts[1]);
  return {term,
          std::ssize(parts) == words ? "all" : join({parts.begin() + words, parts.end()}, ".")};
}

/// A layer whose targets change is held, whatever its `hold`.
bool has_changing_target(const Plan& plan, std::size_t layer) {
  if (!plan.values.any_scheduled()) return false;
  VaryingValues later = plan.values;
  for (const Varying& varying : plan.values.all()) {
    if (!varying.key.starts_with(layer_prefix(plan, layer))) continue;
    for (const Varying::Part& part : varying.parts) {
      for (const double year : part.schedule.years) {
        later.move_to(std::clamp(year, plan.start_year, plan.start_year + plan.horizon));
        for (const Statistic& statistic : plan.network.statistics) {
          if (statistic.layer == layer && statistic.target &&
              statistic.target(later) != statistic.target(plan.values)) {
            return true;
          }
        }
      }
    }
  }
  return false;
}

double formed_so_far(const Plan& plan, const World& world, std::size_t statistic) {
  const std::size_t layer = plan.network.statistics[statistic].layer;
  const Sum& ties = world.network.structure_of(layer).measures[statistic].count;
  return world.network.count(statistic) + ties.of(world.network.endings_of(layer)) -
         ties.of(world.network.moves_of(layer));
}

std::vector<std::size_t> rate_targets(const Plan& plan, std::size_t layer) {
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < plan.network.statistics.size(); ++i) {
    const Statistic& statistic = plan.network.statistics[i];
    if (statistic.layer == layer && statistic.is_rate && statistic.target) found.push_back(i);
  }
  return found;
}

/// Contacts are reported in expectation, so only the groups' sizes are left to chance. A balanced
/// rate goes as the root of the other side's size. A miss is real in that run, so it is excused
/// only up to two standard errors, where `find_miss` allows about five.
double relative_variance_of_contacts(const Plan& plan, const World& world, std::size_t layer) {
  constexpr double of_a_root = 0.25;
  constexpr double excused = 2.0 * 2.0 / (5.0 * 5.0);
  double sum = 0;
  for (const std::size_t i : world.network.structure_of(layer).statistics) {
    if (plan.network.statistics[i].is_rate) sum += 1 / std::max(world.network.base(i), 1.0);
  }
  return excused * of_a_root * sum;
}

/// A statistic's base; 0 for a mean over contacts while their rate is 0.
double present_base(const Plan& plan, const World& world, std::size_t statistic) {
  constexpr double as_good_as_none = 1e-6;
  const double base = world.network.base(statistic);
  const bool of_contacts =
      plan.network.layers[plan.network.statistics[statistic].layer].of_contacts;
  return of_contacts && base < as_good_as_none ? 0 : base;
}

}  // namespace

bool ends_a_year(const Plan& plan, double since, double now) {
  return now >= plan.horizon || static_cast<int>(plan.start_year + since + 1e-9) !=
                                    static_cast<int>(plan.start_year + now + 1e-9);
}

TargetRequests::TargetRequests(const Plan& plan, const World& world) {
  for (std::size_t i = 0; i < plan.network.statistics.size(); ++i) {
    const Statistic& statistic = plan.network.statistics[i];
    if (statistic.is_rate && plan.network.layers[statistic.layer].of_contacts) {
      contact_rates_.push_back({i});
    }
    if (!statistic.target) continue;
    Target& target = targets_.emplace_back(Target{i, statistic.is_rate});
    target.request.begin_step(world);
    if (target.is_rate) target.formed = formed_so_far(plan, world, i);
    if (statistic.numeric) {
      const Range& numbers =
          world.network.structure_of(statistic.layer).range_of(statistic.numeric->variable);
      const Range values = statistic.numeric->over(numbers, numbers);
      target.spread = (values.high - values.low) / 2;
    }
  }
}

double TargetRequests::value_of(const Plan& plan, const World& world, std::size_t statistic) const {
  const double base = present_base(plan, world, statistic);
  if (base == 0) return missing;
  const auto rate = std::ranges::find(contact_rates_, statistic, &ContactRate::statistic);
  return rate != contact_rates_.end() ? rate->per_person : world.network.count(statistic) / base;
}

void TargetRequests::observe(const Plan& plan, const World& world) {
  for (ContactRate& rate : contact_rates_) {
    const double count = world.network.count(rate.statistic);
    const double base = world.network.base(rate.statistic);
    if (base == 0 || std::exchange(rate.count, count) == count) continue;
    constexpr double digits = 1e12;  // a rate of 0 has a finite coefficient
    rate.per_person = std::round(count / base * digits) / digits;
  }
  const bool year_ends = ends_a_year(plan, stepped_at_, world.now);
  const bool is_due = year_ends || world.now - sampled_at_ >= 27 / days_per_year;
  for (Target& target : targets_) {
    if (target.is_rate || is_due) {
      sample(plan, world, target, world.now - (target.is_rate ? stepped_at_ : sampled_at_));
    }
    if (year_ends) target.request.begin_step(world);
  }
  stepped_at_ = world.now;
  if (is_due) sampled_at_ = world.now;
}

void TargetRequests::sample(const Plan& plan, const World& world, Target& target, double years) {
  const Statistic& statistic = plan.network.statistics[target.statistic];
  const double base = present_base(plan, world, target.statistic);
  const double asked = statistic.target(world.values);
  const Varying& durations = world.values[plan.network.layers[statistic.layer].duration];
  // Both ends of a tie may count.
  const double clumping = statistic.counts_all_ties ? 1 : 2;
  if (target.is_rate && plan.network.layers[statistic.layer].of_contacts) {
    if (base == 0) return;
    const double contacts = value_of(plan, world, target.statistic) * base;
    const double spread = relative_variance_of_contacts(plan, world, statistic.layer);
    target.request.add(world, 0,
                       {base * years, asked * base * years, contacts * years,
                        asked * base * asked * base * spread * years});
  } else if (target.is_rate) {
    const double before =
        std::exchange(target.formed, formed_so_far(plan, world, target.statistic));
    const double expected = asked / durations.value() * base * years;
    target.request.add(world, 0,
                       {base * years, expected, target.formed - before, clumping * expected});
  } else if (base > 0) {
    const double each = statistic.numeric ? target.spread * target.spread : clumping * asked;
    // Brief ties give several independent looks in a year.
    const double alike = std::min(std::max(3 * durations.highest(), years), 1.0);
    target.request.add(world, 0,
                       {years, asked * years, world.network.count(target.statistic) / base * years,
                        (each + 1 / base) / base * years * alike});
  }
}

std::string TargetRequests::key_of(const Plan& plan, std::size_t statistic) {
  const Statistic& one = plan.network.statistics[statistic];
  return layer_prefix(plan, one.layer) + term_and_group(one).first;
}

std::string TargetRequests::advice(const Plan& plan, const Statistic& statistic) {
  const LayerSpec& layer = plan.network.layers[statistic.layer];
  const std::string prefix = layer_prefix(plan, statistic.layer);
  const bool changes = has_changing_target(plan, statistic.layer);
  const bool is_held = layer.hold_targets || changes;
  std::string hold = "To keep it there, set " + prefix + "hold = \"targets\"";
  if (layer.of_contacts && statistic.is_rate && rate_targets(plan, statistic.layer).size() > 1) {
    return "Every contact has two ends. Where the two sides' rates give different totals, they are "
           "balanced at the geometric mean of those totals; to let one side decide, give only its "
           "rate" +
           (is_held ? "" : ". " + hold);
  }
  if (changes && !layer.of_contacts && !statistic.is_rate) {
    return fmt::format(
        "Ties lag behind a target that changes: a rise takes a few months, and a fall no less than "
        "the ties take to end. Spread the change over more years, or shorten {}duration",
        prefix);
  }
  if (!is_held) return hold;
  return "Although it is held, the population cannot meet it; choose targets that are easier to "
         "meet together";
}

void TargetRequests::finish(const Plan& plan, Run& run) const {
  for (const Target& target : targets_) {
    const Statistic& statistic = plan.network.statistics[target.statistic];
    const LayerSpec& layer = plan.network.layers[statistic.layer];
    const std::string remedy = advice(plan, statistic);
    // Fixed coefficients are meant to drift as the population changes.
    const bool drifts = !layer.hold_targets && !has_changing_target(plan, statistic.layer) &&
                        plan.population->turnover != Population::Turnover::closed;
    const bool has_sign = statistic.numeric && !statistic.numeric->absolute;
    target.request.finish(
        run, {.key = key_of(plan, target.statistic),
              .kind = target.is_rate ? Request::Kind::rate : Request::Kind::level,
              .rows = {{term_and_group(statistic).second}},
              .if_below = remedy,
              .if_above = remedy,
              .drift = drifts ? 0.2 : 0.1,
              .least = has_sign ? 0.1 : 0,
              .memory = layer.of_contacts ? infinity : 3 * plan.values[layer.duration].highest()});
  }
}

}  // namespace epitie

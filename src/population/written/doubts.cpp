#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "population/written/written.hpp"

namespace epitie {
namespace {

/// A ramp that is laid over another value starts from its own first value, not from that one.
void warn_of_jump(const ValueRules& rules, const Written& ramp, const Group& group,
                  const Varying& varying, double start_year) {
  if (!ramp.schedule || !ramp.schedule->ramp || ramp.holds_first) return;
  const bool lies_over = ramp.layer > (ramp.under ? ramp.under->layer : 0);
  const double year = ramp.schedule->years.front();
  if (!lies_over || ramp.layer >= alternative_layer || year <= start_year) return;
  const double first = ramp.schedule->values.front();
  for (const Varying::Part& part : varying.parts) {
    const double earlier = part.schedule.at(year - 1e-6);
    if (!group.includes(part.group) || part.schedule.at(year) != first ||
        std::abs(earlier - first) <= 1e-3 * std::abs(first)) {
      continue;
    }
    rules.in.warn(ramp.key,
                  fmt::format("leaves the value under it in force until {:g}, and then jumps from "
                              "{:.4g} to {:.4g}. Give the ramp a `before` to say what holds until "
                              "then",
                              year, earlier, first));
    return;
  }
}

/// Whether `earlier` ever gives some of `later`'s people a value that is not `later`'s.
bool prevails(const Written::Entry& earlier, const Written::Entry& later, const Varying& varying,
              double start_year) {
  const Group both = earlier.group.within(later.group);
  const auto part = std::ranges::find_if(
      varying.parts, [&](const Varying::Part& each) { return each.group.includes(both); });
  std::vector<double> years = part->schedule.years;
  years.push_back(start_year);
  return std::ranges::any_of(years, [&](double year) {
    const auto value_of = [&](const Written::Entry& entry) {
      const std::vector<const Written*> sources = entry.value.choose(both, year).sources;
      return sources.empty() ? nullptr : sources.front();
    };
    const Written* wanted = value_of(later);
    const Written* kept = value_of(earlier);
    const double used = part->schedule.at(year);
    return wanted != nullptr && kept != nullptr && wanted->layer == later.value.layer &&
           used != wanted->schedule->at(year) && used == kept->schedule->at(year);
  });
}

void warn_of_people_left_out(const ValueRules& rules, const Written& table, const Varying& varying,
                             double start_year) {
  const auto has_own_entry = [&](const Group& overlap, int layer) {
    return std::ranges::any_of(table.entries, [&](const Written::Entry& entry) {
      return entry.group == overlap && entry.value.layer >= layer;
    });
  };
  for (const Written::Entry& later : table.entries) {
    // Sweeping or sampling one entry of a table leaves the others as they are, as is expected.
    if (later.value.layer == study_layer && later.rank.first.first < study_layer) continue;
    for (const Written::Entry& earlier : table.entries) {
      if (earlier.value.layer >= later.value.layer || earlier.priority > 0 ||
          has_own_entry(earlier.group.within(later.group), later.value.layer) ||
          !earlier.group.overlaps(later.group) ||
          !rules.vocabulary.is_likely(earlier.group.within(later.group)) ||
          !prevails(earlier, later, varying, start_year)) {
        continue;
      }
      const std::string key = rules.in.full_key(table.key);
      // Any other priority would also change the years before the schedule's first.
      const bool may_rank = later.value.layer >= study_layer || !later.value.schedule ||
                            later.value.schedule->years.empty();
      rules.in.warn(
          later.value.key,
          fmt::format(
              R"(does not reach those who are also in "{0}", who keep that group's value. {1})",
              earlier.label,
              may_rank ? fmt::format(R"(Say which should count: {}.priority = ["{}"], or ["{}"])",
                                     key, later.label, earlier.label)
                       : fmt::format(R"(Give them a schedule of their own, as {}."{} {}")", key,
                                     earlier.label, later.label)));
    }
  }
}

}  // namespace

void warn_of_doubts(const ValueRules& rules, const Written& written, const Varying& varying,
                    double start_year) {
  warn_of_jump(rules, written, {}, varying, start_year);
  for (const Written::Entry& entry : written.entries) {
    warn_of_jump(rules, entry.value, entry.group, varying, start_year);
  }
  warn_of_people_left_out(rules, written, varying, start_year);
}

}  // namespace epitie

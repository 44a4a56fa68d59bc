#include "population/varying_reader.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "population/written/cells.hpp"
#include "population/written/written.hpp"

namespace epitie {
namespace {

/// Fills in the years in which a schedule of stretches turns, and its values there.
void list_turns(Schedule& schedule) {
  schedule.before = schedule.at(-infinity);
  for (std::size_t i = 0; i < schedule.stretches.size(); ++i) {
    const Schedule::Stretch& stretch = schedule.stretches[i];
    const double end =
        i + 1 < schedule.stretches.size() ? schedule.stretches[i + 1].from : infinity;
    if (i > 0) schedule.years.push_back(stretch.from);
    for (const Schedule& simple : stretch.highest_of) {
      std::ranges::copy_if(simple.years, std::back_inserter(schedule.years),
                           [&](double year) { return year > stretch.from && year < end; });
    }
  }
  std::ranges::sort(schedule.years);
  schedule.years.erase(std::unique(schedule.years.begin(), schedule.years.end()),
                       schedule.years.end());
  for (const double year : schedule.years) schedule.values.push_back(schedule.at(year));
}

/// What a written value gives the people of one cell, over time.
struct Course {
  Varying::Part part;
  bool has_value = false;
  double given_from = -infinity;  ///< before this year, nothing that is written gives them a value

  /// `under` is what applies where nothing is written, if anything does.
  Course(const Written& written, const std::vector<double>& starts, const NamedGroup& cell,
         const Schedule* under)
      : part{cell.name, cell.group} {
    std::vector<Schedule::Stretch>& stretches = part.schedule.stretches;
    Written::Choice last;
    for (const double from : starts) {
      const Written::Choice choice = written.choose(cell.group, from);
      if (choice.sources.empty()) given_from = infinity;
      if (choice.sources == last.sources) continue;
      given_from = std::min(given_from, from);
      Schedule::Stretch& stretch =
          stretches.emplace_back(Schedule::Stretch{from, {}, choice.named});
      for (const Written* source : choice.sources) stretch.highest_of.push_back(*source->schedule);
      last = choice;
    }
    if (under != nullptr && given_from > -infinity) {
      stretches.insert(stretches.begin(), {-infinity, {*under}, false});
    }
    has_value = !stretches.empty();
    if (!has_value) return;
    stretches.front().from = -infinity;
    part.named = stretches.front().named;
    if (stretches.size() == 1 && stretches.front().highest_of.size() == 1) {
      part.schedule = Schedule(stretches.front().highest_of.front());
    } else {
      list_turns(part.schedule);
    }
  }
};

void list_statements(const ParameterReader& in, const Written& written, const Group& group,
                     std::vector<Varying::Statement>& statements) {
  if (written.schedule) {
    statements.push_back({in.full_key(written.key), group, written.schedule->years});
    return;
  }
  for (const Written::Entry& entry : written.entries) {
    if (!entry.group.overlaps(group)) continue;
    list_statements(in, entry.value, entry.group.within(group), statements);
  }
  if (written.under) list_statements(in, *written.under, group, statements);
}

/// Lays a written value over `under`, which has no parts if nothing applies without it.
struct Laying {
  const ValueRules& rules;
  double start_year;
  Written written;
  Varying under;
  bool leaves_some = false;          ///< some people only ever have the value under it
  double unknown_until = -infinity;  ///< some have no value at all until this year

  Varying::Part part_for(const NamedGroup& cell, const std::vector<double>& starts,
                         const std::vector<Varying::Part>& narrower) {
    const auto beneath = std::ranges::find_if(
        under.parts, [&](const Varying::Part& part) { return part.group.includes(cell.group); });
    const Course course(written, starts, cell,
                        beneath == under.parts.end() ? nullptr : &beneath->schedule);
    if (course.given_from <= start_year) return course.part;
    std::vector<Group> taken;
    taken.reserve(narrower.size());
    for (const Varying::Part& part : narrower) taken.push_back(part.group);
    if (!rules.vocabulary.has_someone(cell.group, taken)) return course.part;
    if (!course.has_value) {
      rules.in.refuse(written.key, "needs a value for `other`: the people in none of its groups");
    }
    leaves_some = leaves_some ||
                  (std::isinf(course.given_from) && rules.vocabulary.is_likely(cell.group, taken));
    if (under.parts.empty()) unknown_until = std::max(unknown_until, course.given_from);
    return course.part;
  }

  Varying lay() {
    std::vector<NamedGroup> groups;
    written.list_groups({}, groups);
    for (const Varying::Part& part : under.parts) {
      if (part.group != Group{}) groups.push_back({part.name, part.group});
    }
    const std::vector<NamedGroup> cells = cells_of(groups);
    if (cells.size() > max_cells) {
      rules.in.refuse(written.key, fmt::format("has groups that overlap in more than {} ways; use "
                                               "fewer or coarser ones",
                                               max_cells));
    }
    std::vector<double> starts{-infinity};
    written.list_starts(starts);
    std::ranges::sort(starts);

    Varying varying{rules.in.full_key(written.key)};
    for (const NamedGroup& cell : cells)
      varying.parts.push_back(part_for(cell, starts, varying.parts));
    add_everyone_else(rules.vocabulary, part_for({}, starts, varying.parts), varying.parts);
    varying.move_to(start_year);
    list_statements(rules.in, written, {}, varying.statements);
    warn_of_doubts(rules, written, varying, start_year);
    if (unknown_until > start_year) {
      rules.in.warn(written.key,
                    fmt::format("has no value under it, so its first value applies from the start "
                                "of the run, and not only from {:g}. Give it a `before`",
                                unknown_until));
    }
    return varying;
  }
};

Varying constant_varying(const std::string& key, double value) {
  return {key, {{.name = "other", .schedule = {value}, .now = value}}};
}

ParameterType type_of(Dimension dimension) {
  return dimension == Dimension::time       ? ParameterType::duration
         : dimension == Dimension::per_time ? ParameterType::rate
                                            : ParameterType::number;
}

}  // namespace

std::string subkey(std::string_view key, std::string_view name) {
  return key.empty() ? toml_key(name) : fmt::format("{}.{}", key, toml_key(name));
}

VaryingId VaryingReader::constant(const std::string& key, double value) const {
  return values.add(constant_varying(key, value));
}

VaryingId VaryingReader::read_ungrouped(const ParameterReader& in, const std::string& key,
                                        const Value& value, Dimension dimension,
                                        Range range) const {
  if (value.entries() && !value.is_schedule()) {
    in.refuse(key, "should be one value, or a schedule with `years` and `values`");
  }
  const ValueRules rules{in, vocabulary, dimension, range};
  Varying varying = Laying{rules, start_year, read_written(rules, key, value)}.lay();
  if (varying.parts.size() > 1) in.refuse(key, "cannot differ by group here");
  return values.add(std::move(varying));
}

VaryingId VaryingReader::read_over(const ParameterReader& in, const Parameter& parameter,
                                   Dimension dimension, const Varying& under) const {
  const std::string key(parameter.key);
  const std::optional<Value> given = in.structured(parameter, type_of(dimension), true);
  if (!given) return values.add({in.full_key(key), under.parts});
  const ValueRules rules{in, vocabulary, dimension, parameter.range};
  return values.add(Laying{rules, start_year, read_written(rules, key, *given), under}.lay());
}

VaryingId VaryingReader::read(const ParameterReader& in, const Parameter& parameter,
                              Dimension dimension, std::optional<double> absent) const {
  const std::string key(parameter.key);
  const std::optional<Value> given = in.structured(parameter, type_of(dimension), true);
  std::optional<double> fallback = absent;
  if (parameter.fallback) fallback = in.convert(key, *parameter.fallback, dimension, {});
  if (!given) {
    in.require(fallback.has_value(), key, fmt::format("is required: {}", parameter.help));
    return constant(in.full_key(key), fallback.value_or(1));
  }
  if (!given->entries()) {
    return constant(in.full_key(key), in.convert(key, *given, dimension, parameter.range));
  }
  const ValueRules rules{in, vocabulary, dimension, parameter.range};
  Laying laying{rules, start_year, read_written(rules, key, *given),
                fallback ? constant_varying(key, *fallback) : Varying{}};
  const VaryingId id = values.add(laying.lay());
  // Nothing, everything and no limit are what a partial table is taken to leave; and what an
  // alternative leaves is the baseline's.
  const bool is_neutral = !parameter.fallback || fallback == 0.0 || fallback == 1.0;
  if (laying.leaves_some && !is_neutral && given->layer < alternative_layer) {
    in.warn(key, fmt::format("leaves some people in none of its groups. They get the default, {}; "
                             "give them a value as `other`",
                             parameter.fallback->to_toml()));
  }
  return id;
}

}  // namespace epitie

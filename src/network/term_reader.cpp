#include "network/term_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/parameters/layers.hpp"
#include "core/text.hpp"

namespace epitie {
namespace {

constexpr std::string_view root_of_age = "sqrt_age";

bool is_by_group(const Value& value) {
  return value.entries() && !value.is_schedule() && !value.child("coefficient");
}

/// Each group's target is a term of its own, so a schedule that lies over a table by group becomes
/// a schedule for each of its groups.
Value with_groups_outermost(Value target) {
  if (is_by_group(target)) {
    const Value* rest = target.child("other");
    const Value under = rest != nullptr ? with_groups_outermost(*rest) : Value(0);
    if (!is_by_group(under)) return target;
    target.take("other");
    Value merged = under;
    merged.merge(target);
    return merged;
  }
  const Value* before = target.is_schedule() ? target.child("before") : nullptr;
  if (before == nullptr) return target;
  Value under = with_groups_outermost(*before);
  if (under.child("coefficient") != nullptr) target.take("before");
  if (!is_by_group(under)) return target;
  for (const auto& [label, value] : Value::Entries(*under.entries())) {
    if (label != "other" && !names_group(label, value)) continue;
    target.put("before", value);
    under.put(label, with_groups_outermost(target));
  }
  return under;
}

/// A group's schedule starts from the target of everyone else, if it has nothing else under it.
Value over_the_rest(Value target, const Value* rest) {
  if (!target.is_schedule() || rest == nullptr || rest->child("coefficient")) return target;
  const Value* before = target.child("before");
  const bool is_ramp = target.child("shape") && *target.child("shape") == Value("ramp");
  if (before != nullptr ? is_inherited(*before) : !is_ramp) target.put("before", *rest);
  return target;
}

}  // namespace

bool Selection::contains(const Traits& traits) const {
  return group.contains(traits) &&
         std::none_of(except.begin(), except.end(),
                      [&](const Group& named) { return named.contains(traits); });
}

bool Selection::has_tie(const Traits& one, const Traits& other) const {
  return except.empty() ? contains(one) || contains(other) : contains(one) && contains(other);
}

bool pair_matches(const Group& first, const Group& second, bool by_sex, const Traits& one,
                  const Traits& other) {
  const bool in_order = first.contains(one) && second.contains(other);
  const bool reversed = first.contains(other) && second.contains(one);
  if (by_sex) return one.male() ? in_order : reversed;
  return in_order || reversed;
}

TermReader TermReader::section(std::string_view name) const {
  return {in.section(name), population, varying, spec, layer_index};
}

Statistic TermReader::entry(const std::string& key, const Value& value, Range range,
                            Dimension dimension) const {
  const std::vector<std::string> parts = key_parts(in.full_key(key));
  std::vector<std::string> within_layer;
  for (std::size_t i = 2; i < parts.size(); ++i) within_layer.push_back(toml_key(parts[i]));
  Statistic statistic{.name = join(within_layer, "."), .layer = layer_index};

  if (const Value* coefficient = value.child("coefficient")) {
    // `other` is the inherited target that the coefficient replaces.
    if (value.entries()->size() > (value.child("other") ? 2U : 1U)) {
      in.refuse(key,
                "should be one coefficient or a table by group, not both; set the groups "
                "that you do not want to \"none\"");
    }
    statistic.coefficient =
        in.convert(key + ".coefficient", *coefficient, Dimension::none, {-60, 60});
    return statistic;
  }
  const VaryingId id = varying.read_ungrouped(in, key, value, dimension, range);
  statistic.target = [id](const VaryingValues& values) { return values[id].value(); };
  return statistic;
}

std::vector<TermEntry> TermReader::entries(const Parameter& parameter, Dimension dimension) const {
  std::optional<Value> given = in.structured(
      parameter, dimension == Dimension::none ? ParameterType::number : ParameterType::rate, true);
  const std::string key(parameter.key);
  if (!given) return {};
  given = with_groups_outermost(*given);
  if (!is_by_group(*given)) return {{entry(key, *given, parameter.range, dimension), {}}};
  const Value* rest = given->child("other");
  std::vector<TermEntry> found;
  std::vector<Group> named;
  for (const auto& [label, value] : *given->entries()) {
    if (!names_group(label, value)) continue;
    const Group group = varying.vocabulary.group(in, subkey(key, label), label);
    const Value target = over_the_rest(with_groups_outermost(value), rest);
    if (target.is_schedule() && value.layer == alternative_layer) {
      in.warn(subkey(key, label),
              "adds a term that the baseline's network lacks, so the two differ from the start of "
              "the run. Give the baseline a target for this group too");
    }
    found.push_back({entry(subkey(key, label), target, parameter.range, dimension), {group}});
    spec.add_group(layer_index, group);
    named.push_back(group);
  }
  // An inherited overall target stands as `other`; it lapses if the named groups leave nobody.
  if (rest != nullptr && !varying.vocabulary.covered_by(named)) {
    found.push_back({entry(subkey(key, "other"), *rest, parameter.range, dimension), {{}, named}});
  }
  return found;
}

std::vector<NamedGroup> TermReader::partition(std::string_view category) const {
  std::vector<NamedGroup> groups = varying.vocabulary.partition(in, toml_key(category), category);
  for (const NamedGroup& level : groups) spec.add_group(layer_index, level.group);
  return groups;
}

Group TermReader::level(const std::string& key, const std::vector<NamedGroup>& levels,
                        std::string_view name) const {
  std::vector<std::string> names;
  for (const NamedGroup& each : levels) {
    if (each.name == name) return each.group;
    names.push_back(each.name);
  }
  in.refuse(key,
            fmt::format("names \"{}\", which is not one of the levels: {}", name, join(names)));
}

const Value::Entries& TermReader::table_at(const std::string& key, const Value& value) const {
  if (!value.entries()) in.refuse(key, "should be a table by level");
  return *value.entries();
}

int TermReader::variable(std::string_view name) const {
  std::vector<std::string> names{"age"};
  for (const NumericAttribute& number : varying.vocabulary.numbers) names.push_back(number.name);
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end() && !in.cataloguing()) {
    names.emplace_back(root_of_age);
    in.refuse(toml_key(name), "should name a number that people have: " + join(names));
  }
  return static_cast<int>(found - names.begin()) + NumericForm::age;
}

NumericForm TermReader::sum_of(std::string_view name) const {
  const bool is_attribute =
      std::ranges::count(varying.vocabulary.numbers, name, &NumericAttribute::name) > 0;
  if (name == root_of_age && !is_attribute) return {.root = true};
  return {.variable = variable(name)};
}

void TermReader::add_share_of_people(
    TermEntry entry, int top_degree,
    const std::function<bool(std::span<const int>)>& passes) const {
  const auto counted = [who = entry.who, eligible = layer().eligible](const Traits& traits) {
    return who.contains(traits) && eligible.contains(traits);
  };
  entry.statistic.top_degree = top_degree;
  entry.statistic.base_of_person = counted;
  entry.statistic.of_person = [counted, passes](const Traits& traits,
                                                std::span<const int> degrees) {
    return counted(traits) && passes(degrees);
  };
  spec.statistics.push_back(std::move(entry.statistic));
}

void TermReader::add_mean_degree(TermEntry entry) const {
  // Overall, the statistic is ties rather than their ends, as in statnet's `edges`.
  const double each = entry.who.is_everyone() ? 0.5 : 1;
  entry.statistic.counts_all_ties = entry.who.is_everyone();
  entry.statistic.of_tie = [who = entry.who, each](const Traits& one, const Traits& other) {
    return (who.contains(one) ? each : 0) + (who.contains(other) ? each : 0);
  };
  entry.statistic.base_of_person = [who = entry.who, each,
                                    eligible = layer().eligible](const Traits& traits) {
    return who.contains(traits) && eligible.contains(traits) ? each : 0;
  };
  spec.statistics.push_back(std::move(entry.statistic));
}

void TermReader::add_share_of_ties(
    Statistic statistic, const std::function<bool(const Traits&, const Traits&)>& passes) const {
  statistic.of_tie = passes;
  statistic.base_of_tie = [](const Traits&, const Traits&) { return 1; };
  spec.statistics.push_back(std::move(statistic));
}

void TermReader::add_mean_over_ties(TermEntry entry, const NumericForm& form,
                                    double per_tie) const {
  entry.statistic.numeric = form;
  entry.statistic.of_tie = [who = entry.who](const Traits& one, const Traits& other) {
    return who.has_tie(one, other);
  };
  entry.statistic.base_of_tie = [who = entry.who, per_tie](const Traits& one, const Traits& other) {
    return who.has_tie(one, other) ? per_tie : 0;
  };
  spec.statistics.push_back(std::move(entry.statistic));
}

}  // namespace epitie

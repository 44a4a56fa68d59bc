#include "models/simulator/notices/keys.hpp"

#include <algorithm>

#include "io/scenario/changes.hpp"
#include "models/simulator/notices/notices.hpp"

namespace epitie {

bool ReadKeys::is(std::string_view key, const Value& value) const {
  const Value* given = plan.scenario.find(key);
  return given != nullptr && *given == value;
}

std::optional<double> ReadKeys::amount(std::string_view key) const {
  const Value* given = plan.scenario.find(key);
  const std::optional<Quantity> quantity = given != nullptr ? given->quantity() : std::nullopt;
  return quantity ? std::optional(quantity->standard()) : std::nullopt;
}

Range ReadKeys::span(std::string_view key, const Group& among) const {
  const Varying* value = plan.values.find(key);
  Range found{infinity, -infinity};
  std::vector<Group> taken;
  for (std::size_t i = 0; value != nullptr && i < value->parts.size(); ++i) {
    const Varying::Part& part = value->parts[i];
    const bool is_someones = part.group.overlaps(among) &&
                             plan.network_vocabulary.is_likely(part.group.within(among), taken);
    taken.push_back(part.group);
    if (!is_someones) continue;
    const auto take_in = [&](double year) {
      const double number = part.schedule.at(std::clamp(year, plan.start_year, end_year() - 1e-6));
      found = {std::min(found.low, number), std::max(found.high, number)};
    };
    take_in(plan.start_year);
    for (const double year : part.schedule.years) take_in(year - 1e-6), take_in(year);
  }
  return found.low <= found.high ? found : Range{0, 0};
}

void ReadKeys::ignore_if(bool idle, std::string_view table,
                         std::initializer_list<std::string_view> keys,
                         std::string_view reason) const {
  if (!idle) return;
  for (const std::string_view key : keys) {
    in.ignore(fmt::format("{}{}{}", table, key.empty() ? "" : ".", key), reason);
  }
}

void ReadKeys::ignore_statement(const Varying::Statement& statement,
                                std::string_view reason) const {
  std::string key = statement.key;
  while (!in.has(key) && key.find('.') != std::string::npos) key.erase(key.rfind('.'));
  in.ignore(key, reason);
}

void ReadKeys::ignore_outside(std::string_view table, const Group& reached,
                              std::string_view reason) const {
  for (const Varying& value : plan.values.all()) {
    if (value.parts.size() == 1 || !lies_under(value.key, table)) continue;
    for (const Varying::Statement& statement : value.statements) {
      if (!statement.group.overlaps(reached)) ignore_statement(statement, reason);
    }
  }
}

void note_idle_keys(const ParameterReader& in, const Plan& plan,
                    const std::optional<TrialDesign>& trial) {
  // A diagnosis takes a whole scenario, of which it is meant to use only a part.
  if (in.cataloguing() || plan.purpose != Plan::Purpose::epidemic) return;
  const ReadKeys keys{in, plan};
  in.ignore("diagnosis", "only `epitie diagnose` reads it");
  note_schedules_and_groups(keys);
  note_people_and_ties(keys);
  note_programme_keys(keys, trial);
  note_hiv_keys(keys);
}

}  // namespace epitie

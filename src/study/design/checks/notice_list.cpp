#include "study/design/checks/notice_list.hpp"

#include <algorithm>

#include "io/scenario/changes.hpp"

namespace epitie::study {
namespace {

/// A built-in scenario's keys are settings to fall back on, and nobody's request.
bool is_built_in(const Notice& notice) { return notice.message.starts_with("builtin:"); }

/// A message without its figures, which differ along a sweep.
std::string form_of(const Notice& notice) {
  std::string form = notice.message;
  std::erase_if(form,
                [](char letter) { return (letter >= '0' && letter <= '9') || letter == '.'; });
  return notice.key + form;
}

bool changes_nothing(const Plan& plan, std::size_t arm) {
  for (std::size_t scenario = 0; scenario < plan.scenarios; ++scenario) {
    for (const std::size_t sample : plan.sampler.extremes()) {
      const Value::Entries drawn = plan.sampled(scenario, sample);
      const auto used = [&](std::size_t which) {
        const Value keys = plan.values(scenario, drawn, which);
        const ParameterReader reader(keys, true, plan.table_reader);
        plan.read(reader);
        return reader.used();
      };
      if (used(0) != used(arm)) return false;
    }
  }
  return true;
}

}  // namespace

std::size_t NoticeList::owner_of(const std::string& key, std::size_t scenario,
                                 std::size_t arm) const {
  const auto names_it = [&](const auto& change) {
    return lies_under(key, change.first) || lies_under(change.first, key);
  };
  return std::ranges::any_of(plan_.changes(scenario, plan_.central_sample(scenario), arm), names_it)
             ? arm
             : 0;
}

void NoticeList::add_columns(const Point& point) {
  if (point.columns_read.empty()) return;
  const std::scoped_lock lock(mutex_);
  columns_.insert(point.columns_read.begin(), point.columns_read.end());
}

void NoticeList::add(std::size_t scenario, const Point& point) {
  add_columns(point);
  for (std::size_t arm = 0; arm < point.notices.size(); ++arm) {
    for (const Notice& notice : point.notices[arm]) {
      if (notice.idle && (notice.at_default || is_built_in(notice))) continue;
      const auto is_alike = [&](const Notice& other) { return form_of(other) == form_of(notice); };
      const bool is_shared = !notice.idle && std::ranges::any_of(point.notices[0], is_alike);
      const Owned owned = notice.idle ? Owned{notice.key, owner_of(notice.key, scenario, arm)}
                                      : Owned{form_of(notice), is_shared ? 0 : arm};
      const Entry entry{scenario, arm, notice};
      const std::scoped_lock lock(mutex_);
      Entry& kept = (notice.idle ? idle_ : others_).try_emplace(owned, entry).first->second;
      if (scenario < kept.scenario) kept = entry;
    }
  }
}

std::map<NoticeList::Owned, NoticeList::Entry> NoticeList::never_acting() const {
  std::map<Owned, Entry> left = idle_;
  for (std::size_t scenario = 0; scenario < plan_.scenarios && !left.empty(); ++scenario) {
    const Point point = plan_.typical_point(scenario);
    for (std::size_t arm = 0; arm < point.notices.size(); ++arm) {
      const Value keys = plan_.values(scenario, plan_.central_sample(scenario), arm);
      std::erase_if(left, [&](const auto& candidate) {
        const std::string& key = candidate.first.first;
        const auto is_idle = [&](const Notice& notice) {
          return notice.idle && lies_under(key, notice.key);
        };
        return keys.find(key) != nullptr &&
               owner_of(key, scenario, arm) == candidate.first.second &&
               std::ranges::none_of(point.notices[arm], is_idle);
      });
    }
  }
  return left;
}

std::vector<std::string> NoticeList::warnings() const {
  std::vector<std::string> found;
  for (const auto& [owned, entry] : others_) {
    const std::string place = plan_.describe(entry.scenario, entry.arm);
    const bool is_first = entry.scenario == 0 && entry.arm == 0;
    found.push_back(entry.notice.message +
                    (is_first || place.empty() ? "" : " (at " + place + ")"));
  }
  const auto name_of = [&](std::size_t arm) {
    return cell_text(plan_.alternatives.levels[arm].labels.front());
  };
  for (const auto& [owned, entry] : never_acting()) {
    found.push_back(
        entry.notice.message +
        (owned.second == 0 ? "" : " (in the alternative " + name_of(owned.second) + ")"));
  }
  for (std::size_t arm = 1; arm < plan_.alternatives.levels.size(); ++arm) {
    if (!changes_nothing(plan_, arm)) continue;
    found.push_back(
        fmt::format("alternatives.{} has no effect, because the baseline already has "
                    "each value that it sets",
                    toml_key(name_of(arm))));
  }
  return found;
}

}  // namespace epitie::study

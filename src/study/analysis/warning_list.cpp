#include "study/analysis/warning_list.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/random.hpp"
#include "core/text.hpp"

namespace epitie::study {
namespace {

/// Drops the words that are figures, but keeps names such as "prevalence_15_49".
std::string without_figures(const std::string& message) {
  std::vector<std::string> words = split(message, ' ');
  std::erase_if(words, [](const std::string& each) {
    return each.find_first_not_of("0123456789.,:;%()e+-") == std::string::npos;
  });
  return join(words, " ");
}

}  // namespace

void WarningList::add(const std::string& message, const std::string& scenario) {
  constexpr std::size_t most_kept = 40;
  const std::string form = without_figures(message);
  const auto entry = std::find_if(entries_.begin(), entries_.end(),
                                  [&](const Entry& each) { return each.form == form; });
  if (entry != entries_.end()) {
    entry->varies = entry->varies || entry->message != message;
    if (scenario != entry->first) entry->others.insert(stable_hash(scenario));
  } else if (entries_.size() < most_kept) {
    entries_.push_back({form, message, scenario});
  } else {
    ++left_out_;
  }
}

void WarningList::append_to(std::vector<std::string>& warnings) const {
  for (const Entry& entry : entries_) {
    std::vector<std::string> notes;
    if (!entry.first.empty()) notes.push_back("at " + entry.first);
    if (!entry.others.empty()) {
      notes.push_back(fmt::format("also in {} other scenario{}", entry.others.size(),
                                  entry.others.size() > 1 ? "s" : ""));
    }
    if (entry.varies) notes.emplace_back("the figures vary");
    warnings.push_back(entry.message + (notes.empty() ? "" : " (" + join(notes, "; ") + ")"));
  }
  if (left_out_ > 0) warnings.push_back(fmt::format("{} more warnings are not shown", left_out_));
}

}  // namespace epitie::study

#include "io/tables/meaning/spellings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>
#include <unordered_map>

#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie {
namespace {

/// Each set of texts with one key, if it has several; the commonest is first.
std::vector<std::vector<std::string>> sets_alike(const Column& column,
                                                 std::string (*key_of)(std::string_view)) {
  std::unordered_map<std::string_view, std::size_t> counts;
  for (const std::string& text : column.texts) ++counts[text];
  counts.erase("");
  std::unordered_map<std::string, std::string_view> first_with;
  std::map<std::string_view, std::vector<std::string>> after_first;
  for (const auto& [text, count] : counts) {
    const auto [first, is_new] = first_with.try_emplace(key_of(text), text);
    if (!is_new) after_first[first->second].emplace_back(text);
  }
  // A tie goes to "South" before "SOUTH" and "south", whatever the order of the rows.
  const auto rank = [&](const std::string& text) {
    return std::tuple(counts.at(text), text.front() >= 'A' && text.front() <= 'Z', text);
  };
  std::vector<std::vector<std::string>> sets;
  for (auto& [first, texts] : after_first) {
    texts.emplace_back(first);
    std::ranges::sort(texts, std::greater(), rank);
    sets.push_back(std::move(texts));
  }
  std::ranges::sort(sets);
  return sets;
}

std::string listed_sets(const std::vector<std::vector<std::string>>& sets) {
  std::vector<std::string> pairs;
  pairs.reserve(sets.size());
  for (const std::vector<std::string>& set : sets) {
    pairs.push_back(fmt::format(R"("{}" and "{}")", shortened(set[0], 32), shortened(set[1], 32)));
  }
  return join_some(pairs);
}

}  // namespace

std::optional<std::string> merge_spellings(Column& column) {
  const std::vector<std::vector<std::string>> sets = sets_alike(column, caseless);
  if (sets.empty()) return std::nullopt;
  std::unordered_map<std::string, std::string> kept;
  for (const std::vector<std::string>& set : sets) {
    for (const std::string& text : set) kept[text] = set.front();
  }
  for (std::string& text : column.texts) {
    if (const auto found = kept.find(text); found != kept.end()) text = found->second;
  }
  return "has levels that differ only in case, spaces, a full stop or how an accent is stored, and "
         "are "
         "taken as one: " +
         listed_sets(sets);
}

std::optional<std::string> similar_spellings(const Column& column) {
  const std::vector<std::vector<std::string>> sets = sets_alike(column, folded);
  if (sets.empty()) return std::nullopt;
  return "has values that differ only in case or accents, and are kept apart: " +
         listed_sets(sets) + "; spell them alike if they are the same";
}

}  // namespace epitie

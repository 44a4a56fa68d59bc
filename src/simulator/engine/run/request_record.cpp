#include "simulator/engine/run/request_record.hpp"

#include <array>
#include <bit>

#include "core/text.hpp"

namespace epitie {
namespace {

// The list's name holds the texts: this mark, the key, three pieces of advice, and the groups.
constexpr std::string_view request_mark = "request\x1f";
constexpr char between_texts = '\x1f';
constexpr std::size_t texts_before_groups = 5;
constexpr std::size_t numbers_before_groups = 8;

using TwoFloats = std::array<float, 2>;

double pack_two(double one, double other) {
  return std::bit_cast<double>(TwoFloats{static_cast<float>(one), static_cast<float>(other)});
}

template <typename Enum>
Enum enum_from(double number) {
  return static_cast<Enum>(static_cast<int>(number));
}

}  // namespace

Workings::List RequestRecord::packed() const {
  Workings::List list{
      std::string(request_mark) + terms.key,
      {static_cast<double>(terms.kind), static_cast<double>(first_year), static_cast<double>(years),
       terms.tolerance, terms.drift, terms.least, terms.most, terms.memory}};
  list.numbers.reserve(numbers_before_groups + 2 * (terms.rows.size() + entries.size()));
  for (const std::string* advice : {&terms.if_below, &terms.if_above, &terms.if_from_start}) {
    list.name.append(1, between_texts).append(*advice);
  }
  for (const Request::Row& row : terms.rows) {
    list.name += between_texts;
    for (const char letter : row.group) list.name += letter == between_texts ? ' ' : letter;
    list.numbers.push_back(static_cast<double>(row.below));
    list.numbers.push_back(static_cast<double>(row.above));
  }
  for (const Request::Entry& entry : entries) {
    list.numbers.push_back(pack_two(entry.weight, entry.asked));
    list.numbers.push_back(pack_two(entry.realised, entry.variance));
  }
  return list;
}

std::optional<RequestRecord> RequestRecord::unpacked(const Workings::List& list) {
  if (!list.name.starts_with(request_mark)) return std::nullopt;
  const std::vector<std::string> texts = split(list.name, between_texts);
  const std::vector<double>& numbers = list.numbers;
  const std::size_t groups = texts.size() - std::min(texts.size(), texts_before_groups);
  if (groups == 0 || numbers.size() < numbers_before_groups ||
      static_cast<double>(numbers.size() - numbers_before_groups) !=
          2 * static_cast<double>(groups) * (1 + numbers[2])) {
    throw RunError("a saved run is damaged; remove the unfinished runs");
  }
  RequestRecord record{.terms = {.key = texts[1],
                                 .kind = enum_from<Request::Kind>(numbers[0]),
                                 .if_below = texts[2],
                                 .if_above = texts[3],
                                 .if_from_start = texts[4],
                                 .tolerance = numbers[3],
                                 .drift = numbers[4],
                                 .least = numbers[5],
                                 .most = numbers[6],
                                 .memory = numbers[7]},
                       .first_year = static_cast<int>(numbers[1]),
                       .years = static_cast<std::size_t>(numbers[2])};
  std::size_t next = numbers_before_groups;
  for (std::size_t group = 0; group < groups; ++group, next += 2) {
    record.terms.rows.push_back({texts[texts_before_groups + group],
                                 enum_from<Request::Warn>(numbers[next]),
                                 enum_from<Request::Warn>(numbers[next + 1])});
  }
  record.entries.reserve(groups * record.years);
  for (; next < numbers.size(); next += 2) {
    const auto first = std::bit_cast<TwoFloats>(numbers[next]);
    const auto second = std::bit_cast<TwoFloats>(numbers[next + 1]);
    record.entries.push_back({first[0], first[1], second[0], second[1]});
  }
  return record;
}

}  // namespace epitie

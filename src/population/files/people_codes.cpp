#include "population/files/people_codes.hpp"

#include <algorithm>

#include "core/text.hpp"
#include "io/tables/meaning/codes.hpp"
#include "io/tables/meaning/lookalikes.hpp"

namespace epitie {

std::vector<std::string> read_people_codes(const ParameterReader& in) {
  const std::optional<Value> given = in.structured(
      {.key = "codes",
       .help = "What the codes of population.people mean, such as [\"sex: 0=female, 1=male\", "
               "\"risk: 1=low, 2=high\"]"},
      ParameterType::list);
  std::vector<std::string> codes;
  if (!given) return codes;
  for (const Value& item : given->list() != nullptr ? *given->list() : Value::List{*given}) {
    if (item.text() == nullptr) in.refuse("codes", R"(should be texts such as "risk: 1=low")");
    codes.push_back(*item.text());
  }
  return codes;
}

Column attribute_cells(PopulationFile& file, const Column& column,
                       const std::vector<std::string>& codes) {
  ColumnReader& reader = file.roles();
  const auto is_word = [](const auto& label) { return !parse_number(label.second); };
  if (has_codes(codes, file.table(), column) && std::ranges::any_of(column.labels, is_word)) {
    return in_words(column);
  }
  reader.check_names(column);
  const std::map<double, std::size_t> lookalikes = missing_code_lookalikes(column.numbers);
  std::vector<std::string> doubtful;
  for (const DistinctValues::Entry& value : DistinctValues(column).entries) {
    const bool is_code = value.word.empty() ? lookalikes.contains(value.code) : value.no_value;
    if (is_code && !column.is_text) doubtful.push_back(value.shown());
  }
  if (!doubtful.empty()) {
    reader.warn(column, fmt::format("has values that seem to mean missing, and are used like any "
                                    "other: {}; leave those people out, or say what the codes "
                                    "mean in population.codes",
                                    join_some(doubtful)));
  }
  return column;
}

}  // namespace epitie

#include "io/tables/meaning/column_reader.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/cells.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/labels.hpp"
#include "io/tables/meaning/codes.hpp"
#include "io/tables/meaning/lookalikes.hpp"
#include "io/tables/meaning/spellings.hpp"

namespace epitie {
namespace {

using Distinct = DistinctValues::Entry;

std::string count_of_rows(std::size_t count) {
  return fmt::format("{} row{}", count, count == 1 ? "" : "s");
}

/// Such as `1 "Positive" is yes, 2 "Negative" is no`, for the codes among the values.
std::string codes_taken(const DistinctValues& values, const char* one, const char* zero) {
  std::map<double, std::string> taken;
  for (const Distinct& value : values.entries) {
    if (std::isnan(value.code) || std::isnan(value.number)) continue;
    taken[value.code] = fmt::format("{} is {}", value.shown(), value.number == 1 ? one : zero);
  }
  std::vector<std::string> parts;
  parts.reserve(taken.size());
  for (auto& [code, part] : taken) parts.push_back(std::move(part));
  return join_some(parts);
}

bool opens_with_negation(const std::string& label) {
  const std::vector<std::string> words = words_of(label);
  const auto negations = {"no", "not", "non", "never", "nao", "pas", "jamais", "nunca"};
  return !words.empty() && std::ranges::find(negations, words.front()) != negations.end();
}

/// Whether the labels show that 1 is not yes, or 0 not no.
bool labels_reverse_codes(const Column& column) {
  const auto label = [&](double code) {
    const auto found = column.labels.find(code);
    return found == column.labels.end() ? "" : found->second;
  };
  return answer_named(label(1)) == false || answer_named(label(0)) == true ||
         (opens_with_negation(label(1)) && !opens_with_negation(label(0)));
}

/// "H" is homme or homem. Beside it, "M" is mulher, unless "F" is there too.
std::optional<Sex> sex_by_initial(const std::string& word, const DistinctValues& values) {
  const auto has = [&](const char* initial) {
    return std::ranges::any_of(values.entries,
                               [&](const Distinct& value) { return lower(value.word) == initial; });
  };
  if (lower(word) == "h") return has("m") && has("f") ? std::nullopt : std::optional(Sex::male);
  return lower(word) == "m" && has("h") ? Sex::female : sex_named(word);
}

/// A label that only restates its number, as "95+" does.
bool restates(double code, const std::string& label) {
  const std::vector<std::string> words = words_of(label);
  return parse_number(label) || std::ranges::count(words, fmt::format("{}", code)) > 0;
}

}  // namespace

std::vector<double> ColumnReader::decode(const Column& column, const DistinctValues& values) {
  std::vector<std::string> left_out;
  for (const Distinct& value : values.entries) {
    if (value.no_value) left_out.push_back(value.shown() + " in " + count_of_rows(value.count));
  }
  if (!left_out.empty()) warn(column, "has values that count as missing: " + join_some(left_out));
  std::vector<double> numbers(column.size(), missing);
  for (std::size_t row = 0; row < numbers.size(); ++row) {
    if (values.of_row[row] == DistinctValues::none) continue;
    numbers[row] = values.entries[values.of_row[row]].number;
  }
  return numbers;
}

std::vector<double> ColumnReader::numbers_among_words(const Column& column) {
  DistinctValues values(column);
  const auto number_of = [&](const Distinct& value, char decimal) {
    return tables::cell_number(column.texts[value.first_row], decimal);
  };
  std::array<bool, 2> fits{true, true};  // a decimal point, and a decimal comma
  const Distinct* doubtful = nullptr;
  for (Distinct& value : values.entries) {
    value.no_value = value.no_value || tables::is_missing_number(column.texts[value.first_row]);
    if (value.no_value) continue;
    const std::array read{number_of(value, '.'), number_of(value, ',')};
    fits = {fits[0] && read[0], fits[1] && read[1]};
    if (!fits[0] && !fits[1]) {
      const std::string cell = shortened(column.texts[value.first_row], 40);
      const bool is_bound = cell.starts_with('<') || cell.starts_with('>') || cell.ends_with('+');
      throw InputError(R"({}: column "{}" should hold numbers, but has "{}"; if that is a code, )"
                       "say what it means, as in {}",
                       table().where(value.first_row), shortened(column.name), cell,
                       codes_example(column, cell + (is_bound ? "=NUMBER" : "=missing")));
    }
    if (read[0] != read[1] && doubtful == nullptr) doubtful = &value;
  }
  if (fits[0] && fits[1] && doubtful != nullptr) {
    refuse_cell(table(), column, doubtful->first_row,
                "no number that may have a thousands separator while it also has words; empty "
                "the cells that hold words");
  }
  for (Distinct& value : values.entries) {
    if (!value.no_value) value.number = number_of(value, fits[0] ? '.' : ',').value_or(missing);
  }
  return decode(column, values);
}

std::vector<double> ColumnReader::quantities(const Column& column, Lookalikes lookalikes) {
  std::vector<double> numbers;
  if (column.is_text) {
    numbers = numbers_among_words(column);
  } else if (column.labels.empty()) {
    numbers = column.numbers;
  } else {
    DistinctValues values(column);
    for (Distinct& value : values.entries) value.number = value.no_value ? missing : value.code;
    numbers = decode(column, values);
    if (categories_of(column).empty()) warn_of_odd_labels(column, numbers);
  }
  if (lookalikes == Lookalikes::reported) warn_of_lookalikes(column, numbers);
  return numbers;
}

void ColumnReader::warn_of_odd_labels(const Column& column, const std::vector<double>& numbers) {
  // In an age at first sex, 0 is "never had sex", and no real value is near it.
  const bool zero_is_apart =
      std::ranges::none_of(numbers, [](double number) { return number > 0 && number < 5; });
  std::map<double, std::size_t> counts;
  for (const double number : numbers) {
    const bool odd = number < 0 || number >= 90 || (number == 0 && zero_is_apart);
    if (odd && column.labels.contains(number)) ++counts[number];
  }
  std::erase_if(
      counts, [&](const auto& each) { return restates(each.first, column.labels.at(each.first)); });
  if (counts.empty()) return;
  std::vector<std::string> found;
  found.reserve(counts.size());
  for (const auto& [code, count] : counts) {
    found.push_back(Distinct{code, column.labels.at(code)}.shown() + " in " + count_of_rows(count));
  }
  const double first = counts.begin()->first;
  warn(column, fmt::format("has labelled codes that are used as numbers: {}; say what they mean, "
                           "as in {}, or {}={} to keep one",
                           join_some(found),
                           codes_example(column, fmt::format("{}=missing", first)), first, first));
}

void ColumnReader::warn_of_lookalikes(const Column& column, const std::vector<double>& numbers) {
  std::vector<std::string> found;
  std::vector<std::string> meanings;
  double first = missing;
  for (const auto& [code, count] : missing_code_lookalikes(numbers)) {
    if (column.labels.contains(code)) continue;
    if (found.empty()) first = code;
    found.push_back(fmt::format("{} in {}", code, count_of_rows(count)));
    meanings.push_back(fmt::format("{}=missing", code));
  }
  if (found.empty()) return;
  warn(column,
       fmt::format("has values that look like codes for missing, and are used as numbers: "
                   "{}; give {}, or {}={} if it is real",
                   join_some(found), codes_example(column, join_some(meanings)), first, first));
}

std::vector<double> ColumnReader::answers(const Column& column) {
  DistinctValues values(column);
  const bool codes_hold = !labels_reverse_codes(column);
  for (Distinct& value : values.entries) {
    if (value.no_value) continue;
    std::optional<bool> answer = answer_named(value.word);
    if (!answer && codes_hold && (value.code == 0 || value.code == 1)) answer = value.code == 1;
    if (!answer) {
      refuse_cell(table(), column, value.first_row,
                  "1 or 0, yes or no, true or false, or positive or negative; say what other "
                  "codes mean, as in " +
                      codes_example(column, "1=yes, 2=no, 99=missing"));
    }
    value.number = *answer ? 1 : 0;
  }
  if (!column.labels.empty()) explain(column, codes_taken(values, "yes", "no"));
  return decode(column, values);
}

std::vector<double> ColumnReader::sexes(const Column& column) {
  DistinctValues values(column);
  const auto names_a_sex = [](const Distinct& value) {
    return sex_named(value.word) && !answer_named(value.word);
  };
  if (Header(column.name).answers_to("male") && std::ranges::none_of(values.entries, names_a_sex)) {
    return answers(column);
  }
  // Codes are the custom's unless a label shows otherwise.
  const bool codes_hold = std::ranges::all_of(column.labels, [](const auto& label) {
    const std::optional<Sex> sex = sex_named(label.second);
    return (sex != Sex::male || label.first == 1) && (sex != Sex::female || label.first == 2);
  });
  for (Distinct& value : values.entries) {
    if (value.no_value) continue;
    std::optional<Sex> sex = sex_by_initial(value.word, values);
    if (!sex && codes_hold && (value.code == 1 || value.code == 2)) {
      sex = value.code == 1 ? Sex::male : Sex::female;
      if (!value.word.empty() && !parse_number(value.word)) {
        warn(column, fmt::format("has {}, whose label is not known, and is taken as {} for its "
                                 "code; give {} to be sure",
                                 value.shown(), value.code == 1 ? "male" : "female",
                                 codes_example(column, "1=male, 2=female")));
      }
    }
    if (sex.value_or(Sex::both) == Sex::both) {
      refuse_cell(table(), column, value.first_row,
                  "male or female, M or F, or 1 for men and 2 for women; name it \"male\" if it "
                  "holds 1 and 0, or say what its codes mean, as in " +
                      codes_example(column, "0=female, 1=male, 9=missing"));
    }
    value.number = sex == Sex::male ? 1 : 0;
  }
  if (!column.is_text) explain(column, codes_taken(values, "male", "female"));
  return decode(column, values);
}

Column ColumnReader::levels(const Column& column) {
  Column merged = in_words(column);
  if (const std::optional<std::string> merges = merge_spellings(merged)) warn(column, *merges);
  check_names(merged);
  return merged;
}

void ColumnReader::check_names(const Column& column) {
  if (const std::optional<std::string> alike = similar_spellings(column)) warn(column, *alike);
}

bool ColumnReader::holds_answers(const Column& column) {
  const auto is_answer = [](const std::string& word) {
    return !parse_number(word) && answer_named(word).has_value();
  };
  if (!column.is_text) {
    const auto labels_answer = [&](const auto& label) { return is_answer(label.second); };
    if (std::ranges::none_of(column.labels, labels_answer)) return false;
  }
  // "0 = no" may also stand before counts, and "-" among numbers for none.
  bool any = false;
  for (const Distinct& value : DistinctValues(column).entries) {
    if (value.no_value) continue;
    const bool answers = is_answer(value.word);
    if (!answers && !std::isnan(value.code) && value.code != 0 && value.code != 1) return false;
    any = any || answers;
  }
  return any;
}

std::vector<std::string> ColumnReader::categories_of(const Column& column) {
  if (column.is_text || column.labels.empty()) return {};
  std::vector<Distinct> values = DistinctValues(column).entries;
  std::ranges::sort(values, {}, &Distinct::code);
  std::vector<std::string> categories;
  for (const Distinct& value : values) {
    if (value.no_value) continue;
    if (value.word.empty() || restates(value.code, value.word)) return {};
    categories.push_back(value.shown());
  }
  return categories;
}

void ColumnReader::warn(const Column& column, std::string_view problem) {
  std::string warning =
      fmt::format("{}: column \"{}\" {}", name_of(table()), shortened(column.name), problem);
  if (std::ranges::count(warnings_, warning) == 0) warnings_.push_back(std::move(warning));
}

std::string ColumnReader::codes_example(const Column& column, std::string_view meanings) const {
  if (codes_option_.empty()) return "the file, with words in place of codes";
  return fmt::format("{} \"{}: {}\"", codes_option_, shortened(column.name), meanings);
}

std::vector<std::string> ColumnReader::warnings() const {
  std::vector<std::string> all = near_misses();
  all.insert(all.end(), warnings_.begin(), warnings_.end());
  return all;
}

}  // namespace epitie

#include "io/tables/dates.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/headers.hpp"

namespace epitie {
namespace {

struct DatePart {
  int value = 0;
  std::size_t digits = 0;  ///< 0 for a month's name
};

/// In English, French or Portuguese, whole or cut short, without accents.
std::optional<int> month_named(std::string_view word) {
  constexpr std::array<std::string_view, 36> months{
      "january", "february",  "march",     "april",   "may",      "june",
      "july",    "august",    "september", "october", "november", "december",
      "janvier", "fevrier",   "mars",      "avril",   "mai",      "juin",
      "juillet", "aout",      "septembre", "octobre", "novembre", "decembre",
      "janeiro", "fevereiro", "marco",     "abril",   "maio",     "junho",
      "julho",   "agosto",    "setembro",  "outubro", "novembro", "dezembro"};
  if (word.size() < 3 || word == "jui") return std::nullopt;
  for (std::size_t i = 0; i < months.size(); ++i) {
    if (months[i].starts_with(word)) return i % 12 + 1;
  }
  return std::nullopt;
}

/// The numbers and month names before any time of day; empty if there is anything else.
std::vector<DatePart> date_parts(std::string_view text) {
  if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
    text = text.substr(0, text.find_last_of(" t", colon));
  }
  std::vector<DatePart> parts;
  while (!text.empty()) {
    const std::string_view digits = text.substr(0, text.find_first_not_of("0123456789"));
    const std::string_view word =
        text.substr(0, text.find_first_not_of("abcdefghijklmnopqrstuvwxyz"));
    if (!digits.empty() && digits.size() <= 8) {
      parts.push_back({std::stoi(std::string(digits)), digits.size()});
    } else if (const std::optional<int> month = month_named(word)) {
      parts.push_back({*month, 0});
    } else if (word != "st" && word != "nd" && word != "rd" && word != "th" && word != "de" &&
               word != "er" && text.find_first_of(" /.,-") != 0) {
      return {};
    }
    text.remove_prefix(std::max({digits.size(), word.size(), std::size_t{1}}));
  }
  return parts;
}

std::optional<double> civil_days(DatePart year, int month, DatePart day) {
  if (year.digits == 2) year.value += year.value < 69 ? 2000 : 1900;
  if ((year.digits != 2 && year.digits != 4) || month > 12 || day.digits == 0 || day.digits > 2) {
    return std::nullopt;
  }
  const std::chrono::year_month_day date = std::chrono::year(year.value) / month / day.value;
  if (!date.ok()) return std::nullopt;
  return std::chrono::sys_days(date).time_since_epoch().count();
}

}  // namespace

std::optional<double> parse_date(std::string_view text, DateOrder order) {
  const std::vector<DatePart> parts = date_parts(folded(trim(text)));
  if (parts.size() == 1 && parts[0].digits == 8) {
    const int packed = parts[0].value;
    return civil_days({packed / 10000, 4}, packed / 100 % 100, {packed % 100, 2});
  }
  if (parts.size() == 2 && text.find('.') == std::string_view::npos) {
    if (parts[0].digits == 4) return civil_days(parts[0], parts[1].value, {15, 2});
    if (parts[1].digits == 4) return civil_days(parts[1], parts[0].value, {15, 2});
  }
  if (parts.size() != 3) return std::nullopt;
  if (parts[0].digits == 4) return civil_days(parts[0], parts[1].value, parts[2]);
  const std::optional<double> day_first = civil_days(parts[2], parts[1].value, parts[0]);
  const std::optional<double> month_first = civil_days(parts[2], parts[0].value, parts[1]);
  if (parts[0].digits == 0) return month_first;
  if (parts[1].digits == 0 || order == DateOrder::day_first) return day_first;
  if (order == DateOrder::month_first) return month_first;
  // Nobody puts the month first between dots.
  const bool dotted = text.find_first_of("./- ") == text.find('.');
  return dotted || day_first == month_first ? day_first : std::nullopt;
}

std::vector<double> read_dates(const Table& table, std::string_view column, DateOrder order) {
  const Column& cells = table.column(column);
  const auto first_misfit = [&](DateOrder tried) {
    std::size_t row = 0;
    while (row < cells.size() && (cells.is_missing(row) || parse_date(cells.text(row), tried)))
      ++row;
    return row;
  };
  std::size_t misfit = first_misfit(order);
  if (misfit < cells.size() && order == DateOrder::unknown) {
    const std::size_t by_day = first_misfit(DateOrder::day_first);
    const std::size_t by_month = first_misfit(DateOrder::month_first);
    if (by_day == cells.size() && by_month == cells.size()) {
      throw InputError(
          "{}: \"{}\" in column \"{}\" could have the day or the month first, and no other date "
          "settles it; give --dates day-first or --dates month-first",
          table.where(misfit), cells.text(misfit), cells.name);
    }
    order = by_day >= by_month ? DateOrder::day_first : DateOrder::month_first;
    misfit = std::max(by_day, by_month);
  }
  if (misfit < cells.size()) {
    const double serial = parse_number(cells.text(misfit)).value_or(0);
    if (serial > 10'000 && serial < 60'000) {
      throw InputError(
          "{}: {} in column \"{}\" looks like a spreadsheet's count of days; format the column as "
          "dates and save it again, or write dates as 2024-02-01",
          table.where(misfit), serial, cells.name);
    }
    throw InputError(
        "{}: \"{}\" in column \"{}\" is not a date, or not in the order of the others; write it "
        "as 2024-02-01",
        table.where(misfit), cells.text(misfit), cells.name);
  }
  std::vector<double> days(cells.size());
  for (std::size_t row = 0; row < days.size(); ++row) {
    days[row] = parse_date(cells.text(row), order).value_or(missing);
  }
  return days;
}

std::string iso_date(double days) {
  if (!(days >= -719'162 && days < 2'932'897)) return "";
  const std::chrono::year_month_day date{
      std::chrono::sys_days(std::chrono::days(static_cast<int>(std::floor(days))))};
  return fmt::format("{:04}-{:02}-{:02}", static_cast<int>(date.year()),
                     static_cast<unsigned>(date.month()), static_cast<unsigned>(date.day()));
}

}  // namespace epitie

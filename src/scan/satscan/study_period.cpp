#include "scan/satscan/study_period.hpp"

#include <algorithm>

#include "core/error.hpp"
#include "core/text.hpp"

namespace epitie::scan {
namespace {

/// The first and last day of a year, a month or a day, as YYYYMMDD; or twice a generic time.
struct TimeSpan {
  double first = 0;
  double last = 0;
};

/// SaTScan's dates are Y, Y/M, Y/M/D, M/Y and M/D/Y, with / - . or * between. A year of two digits
/// is the first such from `from_year` on.
std::optional<TimeSpan> parse_time_span(std::string text, bool generic, int from_year) {
  if (generic) {
    const std::optional<double> time = parse_number(text);
    return time ? std::optional(TimeSpan{*time, *time}) : std::nullopt;
  }
  std::ranges::replace_if(
      text, [](char c) { return c == '-' || c == '.' || c == '*'; }, '/');
  std::vector<std::string> parts = split(text, '/');
  if (parts.size() == 1 && text.size() == 8) {  // as dBase stores a date
    parts = {text.substr(0, 4), text.substr(4, 2), text.substr(6)};
  }
  if (parts.empty() || parts.size() > 3) return std::nullopt;
  if (parts.front().size() <= 2) std::rotate(parts.begin(), parts.end() - 1, parts.end());
  std::vector<int> numbers;
  for (const std::string& part : parts) {
    if (part.empty() || part.size() > 4 ||
        part.find_first_not_of("0123456789") != std::string::npos) {
      return std::nullopt;
    }
    numbers.push_back(std::stoi(part));
  }
  if (parts.front().size() <= 2)
    numbers[0] = from_year + (numbers[0] + 100 - from_year % 100) % 100;
  const auto part = [&](std::size_t i, int absent) {
    return i < numbers.size() ? numbers[i] : absent;
  };
  if (part(1, 1) < 1 || part(1, 1) > 12 || part(2, 1) < 1 || part(2, 1) > 31) return std::nullopt;
  return TimeSpan{numbers[0] * 1e4 + part(1, 1) * 100 + part(2, 1),
                  numbers[0] * 1e4 + part(1, 12) * 100 + part(2, 31)};
}

std::optional<TimeSpan> period_limit(ParameterFile& file, std::string_view key, bool generic) {
  const std::optional<std::string> text = file.word(key);
  if (!text) return std::nullopt;
  const std::optional<TimeSpan> span = parse_time_span(*text, generic, 1950);
  if (!span) file.refuse(key, generic ? "a whole number" : "a date such as 2020/12/31");
  return span;
}

}  // namespace

void keep_study_period(Table& counts, const Column& dates, ParameterFile& file,
                       std::vector<std::string>& warnings) {
  if (std::ranges::all_of(dates.texts, &std::string::empty)) return;
  const bool generic = file.whole("PrecisionCaseTimes", 0, {0, 4}) == 4;
  const bool strict = file.whole("StudyPeriodCheckType", 0, {0, 1}) == 0;
  const std::optional<TimeSpan> start = period_limit(file, "StartDate", generic);
  const std::optional<TimeSpan> end = period_limit(file, "EndDate", generic);
  const int from_year = start && !generic ? static_cast<int>(start->first / 1e4) : 1950;
  Table kept(counts.names());
  kept.source = counts.source;
  for (std::size_t row = 0; row < counts.rows(); ++row) {
    const std::optional<TimeSpan> time = parse_time_span(dates.text(row), generic, from_year);
    if (!time) {
      throw InputError("{}: \"{}\" should be a time such as {}, since {}", counts.where(row),
                       shortened(dates.text(row)), generic ? "12" : "2020, 2020/12 or 2020/12/31",
                       file.setting("PrecisionCaseTimes"));
    }
    const bool early = start && time->last < start->first;
    if (early || (end && time->first > end->last)) {
      if (!strict) continue;
      throw InputError(
          "{}: {} is {} {}; widen the study period, or set StudyPeriodCheckType=1 to leave out "
          "such lines",
          counts.where(row), dates.text(row), early ? "before" : "after",
          file.setting(early ? "StartDate" : "EndDate"));
    }
    kept.add_row({counts.columns.front().cell(row), counts.columns.back().cell(row)});
    if (!counts.lines.empty()) kept.lines.push_back(counts.lines[row]);
  }
  if (kept.rows() < counts.rows()) {
    warnings.push_back(
        fmt::format("{}: left out {} of {} lines, which are not from StartDate to EndDate",
                    counts.source, counts.rows() - kept.rows(), counts.rows()));
  }
  counts = std::move(kept);
}

}  // namespace epitie::scan

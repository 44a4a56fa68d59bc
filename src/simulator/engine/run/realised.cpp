#include "simulator/engine/run/realised.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>

#include "core/text.hpp"
#include "core/units.hpp"
#include "simulator/engine/run/misses.hpp"
#include "simulator/engine/run/request_record.hpp"

namespace epitie {
namespace {

using Kind = Request::Kind;

/// One year of one key and group, over the runs.
struct PooledYear {
  Request::Entry sum;
  double runs = 0;
  double asked = 0;  // the sum of each run's value, as the table shows it
  // For the error of a ratio; `scale` is what the realised are divided by.
  double realised_squares = 0, scale_squares = 0, products = 0;
};

/// A miss may be confined to the samples that asked least, or most.
enum RunSet : std::size_t { every_run, asked_least, asked_most, run_sets };

struct PooledRequest {
  Request::Terms terms;
  Request::Row row;
  int first_year = 0;
  std::vector<PooledYear> years;
  std::array<std::vector<Request::Entry>, run_sets> judged;
  std::vector<double> peaks;  // the most that each run asked
  std::array<double, 2> thirds{};
};
using PooledRequests = std::map<std::pair<std::string, std::string>, PooledRequest>;

double shown(Kind kind, double sum, double weight) {
  return kind == Kind::duration ? days_per_year * weight / sum : sum / weight;
}

template <typename Visit>
void for_each_request(std::span<const Run> runs, PooledRequests& all, Visit visit) {
  for (const Run& run : runs) {
    for (const Workings::List& list : run.workings.lists) {
      const std::optional<RequestRecord> record = RequestRecord::unpacked(list);
      for (std::size_t i = 0; record && i < record->terms.rows.size(); ++i) {
        const Request::Row& row = record->terms.rows[i];
        const auto [place, is_new] = all.try_emplace({record->terms.key, row.group});
        if (is_new) place->second = {record->terms, row, record->first_year};
        visit(place->second, std::span(record->entries).subspan(i * record->years, record->years));
      }
    }
  }
}

double peak_asked(std::span<const Request::Entry> years) {
  double peak = -infinity;
  for (const Request::Entry& entry : years) {
    if (entry.weight > 0) peak = std::max(peak, entry.asked / entry.weight);
  }
  return peak;
}

void add_to_judge(std::vector<Request::Entry>& sums, std::span<const Request::Entry> years,
                  double copies) {
  sums.resize(std::max(sums.size(), years.size()));
  for (std::size_t year = 0; year < years.size(); ++year) {
    if (std::isinf(years[year].variance)) continue;
    sums[year].weight += years[year].weight / copies;
    sums[year].asked += years[year].asked / copies;
    sums[year].realised += years[year].realised / copies;
    sums[year].variance += years[year].variance / copies;
  }
}

void add_to_show(PooledRequest& pooled, std::span<const Request::Entry> years) {
  pooled.years.resize(std::max(pooled.years.size(), years.size()));
  for (std::size_t year = 0; year < years.size(); ++year) {
    const Request::Entry& entry = years[year];
    if (entry.weight <= 0) continue;
    PooledYear& sums = pooled.years[year];
    sums.sum.weight += entry.weight;
    sums.sum.asked += entry.asked;
    sums.sum.realised += entry.realised;
    ++sums.runs;
    sums.asked += shown(pooled.terms.kind, entry.asked, entry.weight);
    const double scale =
        pooled.terms.kind == Kind::level || entry.asked == 0 ? entry.weight : entry.asked;
    sums.realised_squares += entry.realised * entry.realised;
    sums.scale_squares += scale * scale;
    sums.products += entry.realised * scale;
  }
}

PooledRequests pool_requests(std::span<const Run> runs, bool independent) {
  const double copies = independent ? 1 : static_cast<double>(runs.size());
  PooledRequests all;
  for_each_request(runs, all, [&](PooledRequest& pooled, std::span<const Request::Entry> years) {
    add_to_show(pooled, years);
    add_to_judge(pooled.judged[every_run], years, copies);
    pooled.peaks.push_back(peak_asked(years));
  });
  const auto is_sampled = [](const PooledRequest& pooled) {
    return pooled.thirds[1] - pooled.thirds[0] > 0.02 * std::abs(pooled.thirds[1]);
  };
  bool any_sampled = false;
  for (auto& [name, pooled] : all) {
    std::vector<double>& peaks = pooled.peaks;
    std::sort(peaks.begin(), peaks.end());
    const std::size_t third = (peaks.size() - 1) / 3;
    pooled.thirds = {peaks[third], peaks[peaks.size() - 1 - third]};
    any_sampled = any_sampled || is_sampled(pooled);
  }
  if (!any_sampled) return all;
  for_each_request(runs, all, [&](PooledRequest& pooled, std::span<const Request::Entry> years) {
    if (!is_sampled(pooled)) return;
    const double peak = peak_asked(years);
    if (peak <= pooled.thirds[0]) add_to_judge(pooled.judged[asked_least], years, copies);
    if (peak >= pooled.thirds[1]) add_to_judge(pooled.judged[asked_most], years, copies);
  });
  return all;
}

/// Runs keep about seven digits.
double to_digits(double number, int digits) {
  if (!std::isfinite(number)) return missing;
  return parse_number(fmt::format("{:.{}g}", number, digits)).value_or(missing);
}

/// Every run counts alike in `asked`. `realised` stands to it as the runs' totals do, which is the
/// plain pooled share or rate where they all asked the same.
void add_years(Table& table, const PooledRequest& pooled) {
  const Kind kind = pooled.terms.kind;
  for (std::size_t year = 0; year < pooled.years.size(); ++year) {
    const PooledYear& sums = pooled.years[year];
    if (sums.runs == 0) continue;
    const double asked = sums.asked / sums.runs;
    const bool relative = kind != Kind::level && sums.sum.asked > 0;
    const double scale = relative ? sums.sum.asked : sums.sum.weight;
    const double ratio = sums.sum.realised / scale;
    const double squares =
        sums.realised_squares - 2 * ratio * sums.products + ratio * ratio * sums.scale_squares;
    const double error = std::sqrt(std::max(squares, 0.0) * sums.runs / (sums.runs - 1)) / scale;
    double realised = relative ? asked * ratio : ratio;
    double se = relative ? asked * error : error;
    if (kind == Kind::share) realised = std::min(realised, 1.0);
    if (kind == Kind::duration) {
      realised = asked / ratio;
      se /= ratio * ratio;
    }
    table.add_row({pooled.terms.key, pooled.row.group,
                   static_cast<double>(pooled.first_year) + static_cast<double>(year),
                   to_digits(asked, 6), to_digits(realised, 6),
                   to_digits(se < 1e-6 * std::abs(realised) ? 0 : se, 3), sums.runs});
  }
}

/// The groups of one key that missed it on one side, and the words for the largest miss.
struct KeyMiss {
  std::vector<std::string> groups;
  std::size_t worst = 0;
  double size = -1;
  std::string finding, advice;
};

void note_miss(KeyMiss& noted, const PooledRequest& pooled, const Miss& miss, RunSet set,
               bool above) {
  const Request::Terms& terms = pooled.terms;
  noted.groups.push_back(fmt::format("\"{}\"", pooled.row.group));
  const double size = std::abs(miss.sum.realised - miss.sum.asked) / miss.sum.weight;
  if (size <= noted.size) return;
  noted.size = size;
  noted.worst = noted.groups.size() - 1;
  const bool is_target = terms.kind == Kind::level || terms.kind == Kind::duration;
  const std::string_view unit = terms.kind == Kind::duration ? " days"
                                : terms.kind == Kind::rate   ? " / year"
                                                             : "";
  const auto value = [&](double sum) {
    return fmt::format("{:g}{}", to_digits(shown(terms.kind, sum, miss.sum.weight), 3), unit);
  };
  const auto year = [&](std::size_t index) { return pooled.first_year + static_cast<int>(index); };
  noted.finding = fmt::format(
      "{} {}{} in {}{}{}: {} where {} was asked", terms.key,
      is_target ? (above ? "strays above its target" : "strays below its target")
      : above   ? "was exceeded"
                : "was not reached",
      pooled.row.group == "all" ? "" : " for " + noted.groups.back(),
      pooled.first_year == 0 ? (miss.first == miss.last ? "year " : "years ") : "",
      miss.first == miss.last ? std::to_string(year(miss.first))
                              : fmt::format("{} to {}", year(miss.first), year(miss.last)),
      set == every_run     ? ""
      : set == asked_least ? ", in the samples that asked least"
                           : ", in the samples that asked most",
      value(miss.sum.realised), value(miss.sum.asked));
  noted.advice = miss.first == 0 && !terms.if_from_start.empty() ? terms.if_from_start
                 : above                                         ? terms.if_above
                                                                 : terms.if_below;
}

std::string warning_about(KeyMiss miss) {
  constexpr std::size_t most_named = 4;
  std::vector<std::string>& others = miss.groups;
  others.erase(others.begin() + static_cast<std::ptrdiff_t>(miss.worst));
  if (others.size() > most_named) {
    others[most_named - 1] = fmt::format("and {} more", others.size() - most_named + 1);
    others.resize(most_named);
  }
  return fmt::format("{}{} (see realised.csv){}{}", miss.finding,
                     others.empty() ? "" : "; likewise for " + join(others),
                     miss.advice.empty() ? "" : ". ", miss.advice);
}

}  // namespace

Results conclude_requests(std::span<const Run> runs, bool independent) {
  const PooledRequests all = pool_requests(runs, independent);
  if (all.empty()) return {};
  Results results;
  Table& table = results.tables["realised"] =
      Table({"key", "group", "year", "asked", "realised", "se", "n"});
  for (const auto& [name, pooled] : all) add_years(table, pooled);

  std::map<std::pair<std::string, bool>, KeyMiss> misses;
  for (const auto& [name, pooled] : all) {
    for (const bool above : {false, true}) {
      // Longer ties are fewer endings.
      const double sign = above == (pooled.terms.kind == Kind::duration) ? -1 : 1;
      for (const RunSet set : {every_run, asked_least, asked_most}) {
        const std::optional<Miss> miss =
            find_miss(pooled.judged[set], pooled.terms, above ? pooled.row.above : pooled.row.below,
                      sign, static_cast<double>(table.rows()));
        if (!miss) continue;
        note_miss(misses[{name.first, above}], pooled, *miss, set, above);
        break;
      }
    }
  }
  for (const auto& [name, miss] : misses) results.warnings.push_back(warning_about(miss));
  return results;
}

}  // namespace epitie

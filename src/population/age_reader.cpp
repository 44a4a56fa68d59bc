#include "population/age_reader.hpp"

#include <algorithm>
#include <cmath>

#include "core/error.hpp"
#include "core/text.hpp"
#include "population/countries.hpp"
#include "population/files/age_file.hpp"
#include "population/varying_reader.hpp"

namespace epitie {
namespace {

struct GivenAges {
  AgesBySex bands;
  bool names_sexes = false;

  void add(std::optional<bool> male, AgeShare band) {
    names_sexes = names_sexes || male.has_value();
    if (!male) band.share /= 2;
    if (male != true) bands[0].push_back(band);
    if (male != false) bands[1].push_back(band);
  }
};

double total_share(const std::vector<AgeShare>& bands) {
  double total = 0;
  for (const AgeShare& band : bands) total += band.share;
  return total;
}

double share_in_range(const std::vector<AgeShare>& bands, const Population& population) {
  return total_share(ages_between(bands, population.entry_age, population.exit_age));
}

/// Whether shares or percentages add up to everyone, but for rounding.
bool is_everyone(double total) { return std::abs(total - 1) <= 0.02 || std::abs(total - 100) <= 2; }

bool is_within_each_sex(const GivenAges& ages) {
  const double women = total_share(ages.bands[0]);
  const double men = total_share(ages.bands[1]);
  return is_everyone(women) && is_everyone(men) && std::abs(women / men - 1) < 0.05;
}

void sort_by_age(std::vector<AgeShare>& bands) {
  std::sort(bands.begin(), bands.end(),
            [](const auto& a, const auto& b) { return a.from < b.from; });
}

GivenAges read_age_labels(const ParameterReader& in, const Value& table, double exit_age) {
  GivenAges ages;
  for (const auto& [label, share] : *table.entries()) {
    const std::string key = subkey("ages", label);
    const Group group = Vocabulary().group(in, key, label);
    if (std::isinf(group.age_from)) in.refuse(key, "should name an age band, such as 15-19");
    ages.add(group.mask != 0 ? std::optional(group.levels == 1) : std::nullopt,
             {group.age_from, std::isinf(group.age_below) ? exit_age : group.age_below,
              in.convert(key, share, Dimension::none, non_negative)});
  }
  return ages;
}

void warn_of_overlaps(const ParameterReader& in, AgesBySex ages) {
  for (std::vector<AgeShare>& bands : ages) {
    sort_by_age(bands);
    for (std::size_t i = 1; i < bands.size(); ++i) {
      if (bands[i].from >= bands[i - 1].below - 1e-9) continue;
      return in.warn("ages", fmt::format("counts age {:g} in two bands, whose shares are added; "
                                         "give each sex and age once",
                                         bands[i].from));
    }
  }
}

/// Numbers above 1 are taken to be counts, which need no total.
void warn_of_total(const ParameterReader& in, const GivenAges& ages) {
  const double total = total_share(ages.bands[0]) + total_share(ages.bands[1]);
  if (is_everyone(total) || is_within_each_sex(ages) || total == 0) return;
  for (const std::vector<AgeShare>& bands : ages.bands) {
    for (const AgeShare& band : bands) {
      if (band.share >= (ages.names_sexes ? 1 : 0.5)) return;
    }
  }
  in.warn("ages", fmt::format("adds up to {:.3g}, and is scaled to 1; give every band, so that the "
                              "shares add up to 1 in all, or in each sex",
                              total));
}

/// A file of a whole pyramid is meant to be cut to the simulated ages.
void warn_of_ages_left_out(const ParameterReader& in, const AgesBySex& ages, bool is_file,
                           const Population& population) {
  double all = 0;
  double kept = 0;
  AgeSpan span;
  for (const std::vector<AgeShare>& bands : ages) {
    all += total_share(bands);
    kept += share_in_range(bands, population);
    for (const AgeShare& band : bands) {
      span = {std::min(span.from, band.from), std::max(span.below, band.below)};
    }
  }
  const bool spans_all = span.from <= population.entry_age && span.below >= population.exit_age;
  if (kept >= 0.995 * all || (is_file && spans_all)) return;
  in.warn("ages", fmt::format("has {:.3g}% of its people outside population.entry_age ({:g}) to "
                              "exit_age ({:g}); they are left out, and the rest scaled up. Make "
                              "the ages agree",
                              100 * (1 - kept / all), population.entry_age, population.exit_age));
}

}  // namespace

InitialAges read_initial_ages(const ParameterReader& in, const Population& population,
                              const std::string& country, double start_year) {
  const std::optional<Value> given = in.structured(
      {.key = "ages",
       .help = "Initial ages: shares by group, such as { \"female 15-19\" = 0.1, ... }, or a file "
               "with age_start, age_end, share and optionally sex. Otherwise the country's, or "
               "even. Shares by sex also give male_share, unless each sex's add up to 1"},
      ParameterType::table);
  if (!given && !country.empty()) return {country_ages(country, start_year)};
  GivenAges ages;
  if (!given) {
    ages.add(std::nullopt, {population.entry_age, population.exit_age, 1});
    return {ages.bands};
  }
  const bool is_file = !given->entries();
  const AgeFile file =
      is_file ? read_age_file(in, in.resolve("ages", *given), population.exit_age) : AgeFile{};
  if (!is_file) ages = read_age_labels(in, *given, population.exit_age);
  for (const AgeFile::Row& row : file.rows) ages.add(row.male, row.band);
  if (population.rows_have_ages) {
    in.ignore("ages", "population.people has a column of ages");
    return {ages.bands};
  }
  if (!file.warned_of_overlaps) warn_of_overlaps(in, ages.bands);
  warn_of_total(in, ages);
  warn_of_ages_left_out(in, ages.bands, is_file, population);
  if (!ages.names_sexes || is_within_each_sex(ages)) return {ages.bands};
  return {ages.bands, male_share_of(ages.bands, population)};
}

std::optional<double> male_share_of(const AgesBySex& ages, const Population& population) {
  const double men = share_in_range(ages[1], population);
  const double all = men + share_in_range(ages[0], population);
  return all > 0 ? std::optional(men / all) : std::nullopt;
}

void keep_ages_in_range(const ParameterReader& in, const AgesBySex& ages, Population& population) {
  for (const std::size_t sex : {0, 1}) {
    std::vector<AgeShare>& bands = population.ages[sex];
    bands = ages_between(ages[sex], population.entry_age, population.exit_age);
    sort_by_age(bands);
    const double total = total_share(bands);
    for (AgeShare& band : bands) band.share /= total;
    in.require(
        total > 0 || population.male_share == (sex == 0 ? 1 : 0), "ages",
        fmt::format("has no {} between the entry and exit ages", sex == 0 ? "women" : "men"));
  }
}

}  // namespace epitie

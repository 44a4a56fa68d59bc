#include "population/files/age_file.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/scenario/named_table.hpp"
#include "io/tables/labels.hpp"
#include "population/files/population_file.hpp"

namespace epitie {
namespace {

/// A column of shares or counts, and whose they are if it is of one sex.
struct ShareColumn {
  const Column* column = nullptr;
  std::optional<bool> male;
};

/// One column, or else a pyramid's two.
std::vector<ShareColumn> need_shares(PopulationFile& file) {
  const Role share{.name = "share",
                   .headers = {"share", "proportion", "fraction", "percent", "percentage",
                               "population", "pop", "people", "persons", "count", "number", "n",
                               "effectif", "populacao", "poblacion", "value"},
                   .scaled = true,
                   .often_several = true};
  const Role women{
      .name = "women",
      .headers = {"women", "female", "females", "PopFemale", "f", "femmes", "mulheres", "mujeres"},
      .scaled = true};
  const Role men{.name = "men",
                 .headers = {"men", "male", "males", "PopMale", "m", "hommes", "homens", "hombres"},
                 .scaled = true};
  const ColumnRoles& roles = file.roles();
  if (roles.peek({.name = "share"}) == nullptr && roles.peek(women) != nullptr &&
      roles.peek(men) != nullptr) {
    return {{&file.need_scaled(women), false}, {&file.need_scaled(men), true}};
  }
  return {{&file.need_scaled(share)}};
}

/// Where each row's band ends: by a column of ends or widths, by its label, or at the next band.
class BandEnds {
 public:
  BandEnds(PopulationFile& file, std::set<double> starts)
      : file_(file), starts_(std::move(starts)) {
    const Role end{.name = "age_end",
                   .headers = {"age_end", "AgeGrpEnd", "age_group_end", "end_age", "age_to",
                               "to_age", "age_max", "max_age", "age_upper"}};
    if (file.roles().peek(end) == nullptr) width_ = find_widths(file.roles());
    if (width_ == nullptr) end_ = file.roles().find(end);
  }

  /// Infinite for an open band.
  double of(std::size_t row, const Band& ages) const {
    const auto next = starts_.upper_bound(ages.first);
    if (const Column* column = end_ != nullptr ? end_ : width_) {
      const std::string_view accepted =
          end_ != nullptr ? "an age above the band's first" : "years above 0";
      const double cell = file_.number(*column, row, accepted);
      if (next == starts_.end() && (std::isnan(cell) || cell == -1)) return infinity;
      const double end = end_ != nullptr ? cell : ages.first + cell;
      if (!(end > ages.first)) refuse_cell(file_.table(), *column, row, accepted);
      return end;
    }
    if (!std::isnan(ages.last)) return ages.last + 1;
    if (next != starts_.end()) return *next;
    if (starts_.size() == 1) file_.roles().need({.name = "age_end"});
    return 2 * ages.first - *std::prev(starts_.end(), 2);
  }

  bool are_given() const { return end_ != nullptr; }

 private:
  PopulationFile& file_;
  std::set<double> starts_;
  const Column* end_ = nullptr;
  const Column* width_ = nullptr;
};

void warn_of_empty_years(const ParameterReader& in, const AgeFile& ages,
                         const std::set<double>& starts) {
  std::set<double> ends;
  for (const AgeFile::Row& row : ages.rows) ends.insert(row.band.below);
  if (starts.size() > 1 && std::all_of(std::next(starts.begin()), starts.end(), [&](double start) {
        return ends.contains(start - 1) && !ends.contains(start);
      })) {
    in.warn("ages",
            "leaves a year empty after each band: age_end is the birthday at which a band ends, "
            "so write 15-19 as 15 and 20");
  }
}

}  // namespace

AgeFile read_age_file(const ParameterReader& in, const std::string& path, double exit_age) {
  PopulationFile file(in, "ages", path, true);
  return file.explained([&] {
    const Column& age = need_ages(file.roles());
    const std::vector<ShareColumn> shares = need_shares(file);
    const Column* sex = shares.size() == 1 ? file.find_sex(false) : nullptr;
    const std::vector<PopulationFile::Row> rows = file.rows_by_sex(age);
    std::vector<Band> bands;
    std::vector<std::size_t> kept;
    std::set<double> starts;
    for (const PopulationFile::Row& row : rows) {
      const std::optional<Band> band = band_in(age, row.index);
      if (!band)
        refuse_cell(file.table(), age, row.index, "an age, or a band such as 15-19 or 80+");
      bands.push_back(*band);
      starts.insert(band->first);
      kept.push_back(row.index);
    }
    const BandEnds ends(file, starts);
    AgeFile ages;
    for (const ShareColumn& share : shares) {
      const double scale = Header(share.column->name).scale;
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const double from = bands[i].first;
        const double end = ends.of(kept[i], bands[i]);
        const double amount = file.amount(*share.column, kept[i], "a share or a count, 0 or more");
        ages.rows.push_back({share.male ? share.male : rows[i].male,
                             {from, std::isinf(end) ? std::max(exit_age, from + 1) : end,
                              rescaled(amount, scale)}});
      }
    }
    if (const auto apart = file.roles().rows_told_apart({sex, &age}, kept)) {
      file.doubt(*apart + ". Their shares are added; keep the rows of one population");
      ages.warned_of_overlaps = true;
    }
    if (ends.are_given()) warn_of_empty_years(in, ages, starts);
    file.report();
    return ages;
  });
}

}  // namespace epitie

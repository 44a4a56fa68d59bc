#include "survey/targets/stand_ins.hpp"

#include <fmt/format.h>

#include <cmath>

#include "core/text.hpp"

namespace epitie::survey {
namespace {

void choose_concurrency(NetworkTargets& targets, const Estimates& found, const Interviews& survey) {
  std::vector<std::string> notes;
  for (const std::size_t sex : {1, 0}) {
    double& chosen = targets.concurrency[sex] = found.concurrency[sex].value;
    const bool overlaps = !std::isnan(found.cumulative_concurrency[sex].value);
    const double most =
        (overlaps ? found.cumulative_concurrency : found.multiple_partners)[sex].value;
    if (!std::isnan(chosen) || std::isnan(most)) continue;
    const double least = std::fmin(std::fmax(found.multiple_spouses[sex].value, 0), most);
    chosen = (least + most) / 2;
    notes.push_back(fmt::format(
        "for {}, midway between the {:.3g} who list two spouses and the {:.3g} with {} in the year",
        sex == 1 ? "men" : "women", least, most,
        overlaps ? "overlapping partners" : "two or more partners"));
  }
  for (const std::size_t sex : {1, 0}) {
    if (!std::isnan(targets.concurrency[sex])) continue;
    targets.concurrency[sex] = targets.concurrency[1 - sex];
    if (survey.has_sex[sex]) {
      notes.emplace_back(sex == 1 ? "for men, the women's" : "for women, the men's");
    }
  }
  targets.concurrency_note = join(notes, "; ");
}

void choose_degree(NetworkTargets& targets, const Estimates& found, Trust trust) {
  targets.mean_degree = found.mean_degree.value;
  if (!std::isnan(targets.mean_degree)) return;
  std::array<double, 2> by_sex{};
  for (const std::size_t sex : {0, 1}) {
    const double share = sex == 1 ? found.male_share.value : 1 - found.male_share.value;
    by_sex[sex] = 2 * share * (found.recent_sex[sex].value + targets.concurrency[sex]);
  }
  auto [women, men] = by_sex;
  if (std::isnan(women) || (trust == Trust::men && !std::isnan(men))) women = men;
  if (std::isnan(men) || trust == Trust::women) men = women;
  targets.mean_degree = (women + men) / 2;
  targets.degree_note = "the share who had sex in the last three months, plus the concurrency";
}

/// Unions last longest, so all ties are on average no older than they are, and no younger than if
/// the others had just begun.
void choose_duration(NetworkTargets& targets, const Estimates& found) {
  targets.duration = found.duration.value;
  if (!std::isnan(targets.duration)) return;
  const double most = found.union_duration.value;
  const double least = most * found.spouse_share.value;
  targets.duration = (least + most) / 2;
  targets.duration_note = fmt::format(
      "midway between {:.0f} days, if all ties were as old as first unions, and {:.0f}, if the "
      "{:.0f}% outside unions had just begun",
      days_per_year * most, days_per_year * least, 100 * (1 - found.spouse_share.value));
}

}  // namespace

NetworkTargets::NetworkTargets(const Estimates& found, const Interviews& survey, Trust trust) {
  choose_concurrency(*this, found, survey);
  choose_degree(*this, found, trust);
  choose_duration(*this, found);
}

std::vector<std::string> NetworkTargets::lacking() const {
  std::vector<std::string> names;
  if (!(mean_degree > 0)) names.emplace_back("the mean degree");
  if (std::isnan(concurrency[0])) names.emplace_back("concurrency");
  if (!(duration > 0)) names.emplace_back("the duration of ties");
  return names;
}

}  // namespace epitie::survey

#include "simulator/outcomes/lost_places.hpp"

#include <algorithm>

#include "simulator/engine/run/recorder.hpp"
#include "simulator/programmes/places.hpp"
#include "stats/summary.hpp"

namespace epitie {
namespace {

struct AddedHarm {
  double infections = 0, deaths = 0;
};
constexpr Working<AddedHarm> added_harm{"added infections and deaths"};

bool treats_a_share(const Plan& plan) {
  return std::ranges::any_of(plan.values.all(), [&](const Varying& varying) {
    return varying.key == "art.coverage" &&
           std::ranges::any_of(varying.parts, [&](const Varying::Part& part) {
             return is_ever_positive(part, plan.start_year, plan.start_year + plan.horizon);
           });
  });
}

}  // namespace

void compare_with_baseline(const Plan& plan, const Run& baseline, Run& run) {
  if (plan.purpose != Plan::Purpose::epidemic || !treats_a_share(plan)) return;
  // Both come before any module's outcomes, and so have the same places in every arm.
  const std::vector<Outcome> outcomes = Recorder::outcomes(plan);
  const auto added = [&](std::string_view name) {
    const auto place = std::ranges::find(outcomes, name, &Outcome::name) - outcomes.begin();
    return run.outcomes[place] - baseline.outcomes[place];
  };
  run.workings.add(added_harm, {added("infections"), added("deaths")});
}

void conclude_lost_places(std::span<const Run> runs, Results& results) {
  std::vector<double> infections;
  std::vector<double> deaths;
  for (const Run& run : runs) {
    if (run.workings.size(added_harm) == 0) continue;
    infections.push_back(run.workings.at(added_harm).infections);
    deaths.push_back(run.workings.at(added_harm).deaths);
  }
  // Twice the reach of a 95% interval, so that chance almost never does it.
  const auto is_beyond_chance = [](const std::vector<double>& added, double sign) {
    const PairedEstimate mean = paired_difference(added, std::vector(added.size(), 0.0));
    return sign * mean.value > mean.high - mean.low;
  };
  if (deaths.size() < 3 || !is_beyond_chance(infections, -1) || !is_beyond_chance(deaths, 1))
    return;
  results.warnings.emplace_back(
      "the alternative has fewer infections but more deaths. art.coverage is a share, so each "
      "infection averted also takes a part of a place on ART from someone who is ill; to compare "
      "prevention at equal care, provide ART through [cascade] instead");
}

}  // namespace epitie

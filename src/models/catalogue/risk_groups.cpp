#include "models/risk_groups/risk_groups.hpp"

#include <numeric>

#include "core/model.hpp"
#include "models/mean_working.hpp"

namespace epitie {
namespace {

struct EndemicGroup {
  double entry_share = 0, partner_rate = 0, prevalence = 0, incidence = 0;
};
constexpr Working<EndemicGroup> endemic_groups{"groups"};

class RiskGroupsSetup : public Setup {
 public:
  explicit RiskGroupsSetup(const ParameterReader& in)
      : parameters_(risk_groups::read_parameters(in)),
        rise_(in.number({.key = "behaviour_rise",
                         .fallback = 0.1,
                         .range = {-1, 1000},
                         .help = "A rise in every partner rate to try; 0.1 is 10% more"})),
        initial_prevalence_(in.number({.key = "initial_prevalence",
                                       .fallback = 0.001,
                                       .range = {0, 1, false, true},
                                       .help = "Share of each group acutely infected at year 0"})),
        years_(in.whole({.key = "years",
                         .fallback = 100,
                         .range = {0, 10000},
                         .unit = "years",
                         .help = "Length of the trajectory; 0 gives the endemic state alone"})) {}

  std::vector<Outcome> outcomes() const override {
    return {
        {"r0", Scale::plain, "Basic reproduction number", true},
        {"prevalence", Scale::share, "Endemic prevalence", true},
        {"incidence", Scale::per_person_year, "Endemic incidence", true},
        {"population", Scale::share, "Endemic population, as a share of that without HIV"},
        {"partners_per_year", Scale::plain, "Mean rate of new partners without HIV"},
        {"threshold_scale", Scale::plain, "The partner_rate_scale at which R0 is 1", true},
        {"threshold_partners_per_year", Scale::plain, "The mean partner rate at which R0 is 1"},
        {"prevalence_after_rise", Scale::share, "Endemic prevalence after behaviour_rise"},
        {"relative_rise", Scale::share, "Relative change in prevalence from behaviour_rise", true},
    };
  }

  std::vector<Outcome> series_outcomes() const override {
    if (years_ == 0) return {};
    return {{"prevalence", Scale::share, "Prevalence", true},
            {"incidence", Scale::per_person_year, "Incidence", true}};
  }

  std::vector<double> series_years() const override {
    std::vector<double> years(years_ == 0 ? 0 : years_ + 1);
    std::iota(years.begin(), years.end(), 0.0);
    return years;
  }

  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override {
    risk_groups::Parameters unit_scale = parameters_;
    unit_scale.partner_rate_scale = 1;
    const risk_groups::System unit(unit_scale);
    const risk_groups::System system = unit.scaled(parameters_.partner_rate_scale);
    const risk_groups::Endemic found = endemic(system);
    const double prevalence = found.state.prevalence();
    const double risen = endemic(system.scaled(1 + rise_)).state.prevalence();
    const double threshold = factor_for_prevalence(unit, 0).value_or(missing);

    Run run;
    run.outcomes = {reproduction_number(system),
                    prevalence,
                    found.state.incidence(),
                    found.state.population(),
                    system.mean_partner_rate(),
                    threshold,
                    threshold * unit.mean_partner_rate(),
                    risen,
                    prevalence > 0 ? risen / prevalence - 1 : missing};
    if (system.years_infectious == 0) {
      run.warnings.emplace_back("the threshold is undefined: no partnership can transmit");
    }
    if (prevalence == 0) {
      run.warnings.emplace_back(
          "relative_rise is undefined where R0 is at most 1, since prevalence is then 0");
    }
    for (std::size_t group = 0; group < system.share.size(); ++group) {
      run.workings.add(endemic_groups, {system.share[group], system.partner_rate[group],
                                        found.group_prevalence[group], found.state.force[group]});
    }
    if (years_ > 0) add_trajectory(system, run);
    return run;
  }

  Results conclude(std::span<const Run> runs) const override {
    const Workings mean = mean_working(runs, endemic_groups);
    if (mean.size(endemic_groups) == 0)
      return {.warnings = {"there is no table of groups: their number varies"}};
    Table groups({"group", "entry_share", "partners_per_year", "prevalence", "incidence"});
    for (std::size_t index = 0; index < mean.size(endemic_groups); ++index) {
      const EndemicGroup group = mean.at(endemic_groups, index);
      groups.add_row({static_cast<double>(index + 1), group.entry_share, group.partner_rate,
                      group.prevalence, group.incidence});
    }
    return {.tables = {{"groups", std::move(groups)}}};
  }

  void upgrade(Run& run) const override { run.workings.add_numbers(endemic_groups, run.working); }

 private:
  void add_trajectory(const risk_groups::System& system, Run& run) const {
    const std::vector<risk_groups::State> states = trajectory(system, initial_prevalence_, years_);
    run.series.assign(2 * (years_ + 1), missing);
    for (std::size_t year = 0; year < states.size(); ++year) {
      run.series[2 * year] = states[year].prevalence();
      run.series[2 * year + 1] = states[year].incidence();
    }
    if (states.size() <= years_) {
      run.warnings.emplace_back(
          "the trajectory stops early: the highest partner rates are too fast for the solver "
          "(the endemic state is unaffected)");
    }
  }

  risk_groups::Parameters parameters_;
  double rise_;
  double initial_prevalence_;
  std::size_t years_;
};

}  // namespace

Model risk_groups_model() {
  return {.name = "risk-groups",
          .summary = "How prevalence depends on risk behaviour near the epidemic threshold",
          .deterministic = true,
          .read = [](const ParameterReader& in) { return std::make_unique<RiskGroupsSetup>(in); }};
}

}  // namespace epitie

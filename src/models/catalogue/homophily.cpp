#include "models/homophily/homophily.hpp"

#include "core/model.hpp"
#include "models/mean_working.hpp"

namespace epitie {
namespace {

struct MixingGroup {
  double people = 0;
  homophily::ByGroup partners{};
};
constexpr Working<MixingGroup> mixing_groups{"groups"};

class HomophilySetup : public Setup {
 public:
  explicit HomophilySetup(const ParameterReader& in) : mixing_(homophily::read_parameters(in)) {}

  std::vector<Outcome> outcomes() const override {
    return {
        {"incidence", Scale::per_person_year, "Incidence among uninfected people", true},
        {"impact", Scale::share, "Relative change in incidence from ART; below 0 is a gain", true},
        {"modification_factor", Scale::plain, "Impact with full homophily over that with none",
         true},
        {"turning_point", Scale::share, "Diagnosed share below which homophily weakens ART"},
        {"incidence_without_art", Scale::per_person_year, "Incidence if nobody were treated"},
        {"impact_without_homophily", Scale::share, "Impact if homophily were 0"},
        {"partnership_risk", Scale::share, "Risk from a partnership with an untreated person"},
        {"partnership_risk_on_art", Scale::share, "Risk from a partnership with a treated person"},
    };
  }

  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override {
    homophily::Effects found = effects(mixing_);
    Run run{
        .outcomes = {found.incidence, found.impact, found.modification_factor, found.turning_point,
                     found.incidence_without_art, found.impact_without_homophily,
                     found.partnership_risk, found.partnership_risk_on_art},
        .warnings = std::move(found.warnings)};
    const homophily::ByGroup people = population_shares(mixing_);
    const auto matrix = partner_matrix(mixing_);
    for (std::size_t group = 0; group < people.size(); ++group) {
      run.workings.add(mixing_groups, {people[group], matrix[group]});
    }
    return run;
  }

  Results conclude(std::span<const Run> runs) const override {
    const Workings mean = mean_working(runs, mixing_groups);
    Table table({"group", "population_share", "partner_group", "partner_share"});
    for (std::size_t group = 0; group < mean.size(mixing_groups); ++group) {
      const auto [people, partners] = mean.at(mixing_groups, group);
      for (std::size_t partner = 0; partner < partners.size(); ++partner) {
        table.add_row({std::string(homophily::group_names[group]), people,
                       std::string(homophily::group_names[partner]), partners[partner]});
      }
    }
    return {.tables = {{"partnerships", std::move(table)}}};
  }

  void upgrade(Run& run) const override { run.workings.add_numbers(mixing_groups, run.working); }

 private:
  homophily::Parameters mixing_;
};

}  // namespace

Model homophily_model() {
  return {.name = "homophily",
          .summary = "How partner choice by HIV and treatment status changes the impact of ART",
          .deterministic = true,
          .read = [](const ParameterReader& in) { return std::make_unique<HomophilySetup>(in); }};
}

}  // namespace epitie

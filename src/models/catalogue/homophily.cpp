#include "models/homophily/homophily.hpp"

#include "core/model.hpp"
#include "models/mean_working.hpp"

namespace epitie {
namespace {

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
    run.working.reserve(people.size() * (1 + people.size()));
    for (std::size_t group = 0; group < people.size(); ++group) {
      run.working.push_back(people[group]);
      run.working.insert(run.working.end(), matrix[group].begin(), matrix[group].end());
    }
    return run;
  }

  Results conclude(std::span<const Run> runs) const override {
    const std::vector<double> mean = mean_working(runs);
    if (mean.empty()) return {};
    Table table({"group", "population_share", "partner_group", "partner_share"});
    auto next = mean.begin();
    for (const std::string_view group : homophily::group_names) {
      const double people = *next++;
      for (const std::string_view partner : homophily::group_names) {
        table.add_row({std::string(group), people, std::string(partner), *next++});
      }
    }
    return {.tables = {{"partnerships", std::move(table)}}};
  }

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

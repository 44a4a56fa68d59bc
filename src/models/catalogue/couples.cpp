#include "models/couples/couples.hpp"

#include <cmath>

#include "core/model.hpp"

namespace epitie {
namespace {

class CouplesSetup : public Setup {
 public:
  explicit CouplesSetup(const ParameterReader& in) : couple_(couples::read_parameters(in)) {}

  std::vector<Outcome> outcomes() const override {
    return {
        {"external_share", Scale::share, "Share of new infections from outside the couple", true},
        {"partner_risk", Scale::share, "Yearly chance of infection by one's partner", true},
        {"external_incidence", Scale::per_person_year, "Incidence from outside, given or derived"},
    };
  }

  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override {
    const double share = external_share(couple_);
    Run run{.outcomes = {share, partner_risk(couple_), couple_.population_incidence.per_year}};
    if (std::isnan(share)) {
      run.warnings.emplace_back(
          "external_share is undefined: with no incidence and no partner risk, nobody is infected");
    }
    return run;
  }

 private:
  couples::Parameters couple_;
};

}  // namespace

Model couples_model() {
  return {.name = "couples",
          .summary = "The share of infections in serodiscordant couples that come from outside",
          .deterministic = true,
          .read = [](const ParameterReader& in) { return std::make_unique<CouplesSetup>(in); }};
}

}  // namespace epitie

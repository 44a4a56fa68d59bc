#pragma once

#include <rapidcheck.h>

#include <string>
#include <vector>

namespace epitie::test {

/// Parts of a scenario, each laid over those before it.
using Parts = std::vector<std::string>;

inline std::string one_of(const Parts& choices) { return *rc::gen::elementOf(choices); }

inline Parts random_people() {
  return {
      R"(
          years = 45
          export = { ties = true, people = true, transmissions = true }
          population = { size = 80, male_share = 0.5 })",
      "population.attributes.risk.shares = { high = 0.3, low = 0.7 }",
      one_of({"step = '1 month'", "step = '100 days'", "step = '1 year'"}),
      one_of(
          {"population.turnover = 'closed'", "population.turnover = 'constant'",
           R"(
          population.turnover = 'constant'
          population.inherit = { attributes = true, circumcision = true, allowance = true })",
           "population.entry_rate = '0.04 / year'",
           "population.entry_rate = { years = [10, 20], values = ['0 / year', '0.06 / year'] }"})};
}

/// Targets are fitted, which takes time and needs both sexes, so they come with few variations.
inline Parts held_network() {
  return {
      R"(
          [network.main]
          hold = 'targets'
          duration = '2 years'
          max_degree = 3
          mean_degree = { years = [10, 30], values = [0.9, 0.6], shape = 'ramp' })"};
}

inline Parts network_by_coefficients() {
  return {
      "network.main = { duration = '3 years', exit_rate = '0.05 / year', coefficient_size = 120 }",
      one_of({"network.main.mean_degree.coefficient = -5",
              "network.main.mean_degree.coefficient = -3.5"}),
      one_of({"", "network.main.max_degree = { other = 2, '30+' = 1 }",
              "network.main.eligible = '22-40'",
              "network.main.permitted.risk = { high = ['high'], low = ['low'] }",
              "network.main.eligible = 'status=unaware'"}),
      one_of({"",
              R"(
          network.main.concurrency.coefficient = -1
          network.main.same_group.risk.coefficient = 1)",
              "network.main.age_gap = { centre = 5, spread.coefficient = -0.1 }",
              "network.main = { serosorting = 0.8, art_homophily = 0.5 }",
              R"(
          [network.main.duration]
          high = '1 year'
          other = { years = [20], values = ['5 years'] })"}),
      one_of({"",
              R"(
          [network.casual]
          pairs = 'any'
          mean_degree.coefficient = -7
          coefficient_size = 120
          duration = '2 months'
          acts_at_start = 20
          covariate.age.coefficient = 0.01
          overlap.main.coefficient = -1)"})};
}

inline Parts network_by_quota() {
  return {
      R"(
          network.main = { rule = 'share', share = 0.6, duration = '5 years' }
          [network.casual]
          rule = 'allowance'
          duration = '1 year'
          condom_use = 0.5
          allowance = { female = { shape = 3, scale = 0.5 }, male = { shape = 1, scale = 2 } })",
      one_of({"", "network.main.ending = 'continuous'", "network.casual.ending = 'cumulative'"}),
      one_of({"", "network.casual.allowance.window = 'rolling-year'",
              "network.casual.allowance = { window = 'simultaneous', minimum = 0 }"}),
      one_of({"",
              "network.main = { needs_allowance = true, ages.male = { shape = 17, scale = 2 } }",
              "network.casual = { eligible = '20-35', max_degree = 1 }",
              "network.main.permitted.risk = { high = ['high'], low = ['low'] }",
              "network.main.eligible = 'status=unaware'"})};
}

/// Its name comes last, so that the other layers keep their places.
inline Parts random_contacts() {
  if (*rc::gen::element(0, 1, 2) != 0) return {};
  return {
      R"(
          [network.visits]
          rule = 'contacts'
          partner_rate = { all.coefficient = -4.5, high.coefficient = 0.5 }
          coefficient_size = 120
          acts_at_start = 10)",
      one_of({"", "network.visits = { pairs = 'any', covariate.age.coefficient = -0.01 }",
              "network.visits = { eligible = '22-40', age_gap.spread.coefficient = -0.1 }",
              "network.visits = { serosorting = 0.8, max_degree = { '45+' = 0, other = 9 } }",
              "network.visits.condom_use = { years = [9], values = [0], before = 0.9 }"})};
}

inline Parts random_epidemic() {
  return {
      "hiv = { initial_prevalence = 0.3, risk.intercept = -7.5 }",
      one_of({"", "hiv = { seed_year = 3.3, seed_ages = { shape = 5, scale = 8 } }",
              R"(
          [hiv]
          risk = 'none'
          course = 'stages'
          stages = { acute.duration = '3 months', advanced.duration = '1 year' })"}),
      one_of({"", "acts = { dilution = 0.75, set_by = 'infected-partner' }",
              R"(
          [acts.rate]
          '40+' = '1 / week'
          other = { years = [5, 30], values = ['1 / week', '5 / week'], shape = 'ramp' })"}),
      one_of(
          {"",
           "cascade = { testing_rate = '1 / year', dropout_rate = '1 / year', suppression = 0.7 }",
           R"(
          art = { rule = 'infected', coverage = { years = [8], values = [0.6] } }
          cascade.dropout_rate = '0.5 / year')",
           R"(
          art = { full_adherers = 0, coverage.18-39 = 1 }
          cascade.dropout_rate = '0.2 / year')"}),
      one_of({"", "prep = { coverage = 0.7, eligible = '20-30', long_acting.coverage = 0.7 }",
              R"(
          [prep]
          coverage.female = { years = [5, 25], values = [0.8, 0.1] }
          adherence = 0.5
          uptake_rate = '1 / year'
          dropout_rate = { high = '2 / year' })"}),
      one_of({"", "circumcision = { coverage = 0.3, adults.coverage.25-34 = 1 }"}),
      one_of({"",
              R"(
          costs = { art = 1, prep = 1, test = 1, circumcision = 1, from_year = 7 }
          outcomes = { groups = ['female 18-24', 'high'], partners = true, age_bands = 5 })"})};
}

/// Nobody starts with `absent`, and nobody brings it in.
inline Parts random_coinfections() {
  const std::string infections = R"(
    [coinfections]
    absent = { preset = 'gonorrhea', initial_prevalence = 0 }
    hsv2 = { preset = 'hsv2', initial_prevalence = 0.3, treatment.suppression = 0.3 }
    malaria = { preset = 'malaria', treatment.cure_rate = '0.3 / year' }
    syphilis.preset = 'syphilis'
    syphilis.entry_prevalence = 0.1
    syphilis.treatment.cure_rate = { years = [15], values = ['0.5 / year'] }
    [cofactors]
    hsv2 = { infectiousness = 3, susceptibility = 2 }
    malaria.infectiousness = 0.8
    syphilis = { susceptibility = 2, when = 'infected' }
  )";
  const std::string workers =
      "commercial_sex = { client_rate = '0.5 / year', hiv_prevalence = 0.5 }";
  switch (*rc::gen::element(0, 1, 2)) {
    case 0:
      return {one_of({"", workers})};
    case 1:
      return {infections, one_of({"", "cofactors.combine = 'product'"})};
    default:
      return {infections, one_of({"", "coinfections.timing = 'steps'"}), workers,
              "commercial_sex.infections.syphilis.prevalence = 0.3"};
  }
}

inline std::string random_trial() {
  return "[trial]\nburn_in_runs = 1\nrecords = true\ncoverage = 0.9\nloss_rate = '0.1 / year'\n" +
         one_of({"eligible = 'all'\nadherence = 0.6\nfull_adherers = 0.2",
                 "eligible = '18-49'\nintervention = 'circumcision'\nvisit_interval = '7 months'"});
}

/// A valid scenario of the network model. `fitted` allows one with targets.
inline Parts random_scenario(bool fitted) {
  Parts parts = random_people();
  const int network = *rc::gen::element(0, 0, 1, fitted ? 2 : 1);
  for (const Parts& more : {network == 0   ? network_by_coefficients()
                            : network == 1 ? network_by_quota()
                                           : held_network(),
                            random_contacts(), random_epidemic(), random_coinfections()}) {
    parts.insert(parts.end(), more.begin(), more.end());
  }
  return parts;
}

}  // namespace epitie::test

#include <algorithm>
#include <cmath>

#include "simulator/programmes/art_coverage.hpp"

namespace epitie {
namespace {

/// Up to but not including `cap`, which takes the rest. A deviation of 0 gives the mean to all.
std::vector<double> negative_binomial_cdf(double mean, double deviation, double cap) {
  const double failure = 1 - mean / (deviation * deviation);
  const double size = mean * (1 - failure) / failure;
  double log_chance = size * std::log1p(-failure);
  double total = 0;
  std::vector<double> cdf;
  for (int count = 0; count < cap; ++count) {
    total = deviation > 0 ? total + std::exp(log_chance) : count >= mean ? 1 : 0;
    cdf.push_back(total);
    log_chance += std::log(failure * (count + size) / (count + 1));
  }
  return cdf;
}

void read_starting_counts(const ParameterReader& in, ArtParameters& art) {
  const auto cells = [&](std::string_view key, int fallback, double lowest, std::string_view help) {
    return in.number({.key = key,
                      .fallback = fallback,
                      .range = {lowest, 2000},
                      .unit = "cells",
                      .help = help,
                      .source = "Jenness 2015"});
  };
  art.eligible_cd4 = cells("eligible", 350, 1, "CD4 count below which people are eligible");
  const double mean =
      cells("start_mean", 120, 1, "Mean of each person's starting count, a negative binomial");
  const double deviation = cells("start_sd", 40, 0, "Its standard deviation");
  in.require(deviation == 0 || deviation * deviation > mean, "start_sd",
             "should be 0, or above the square root of start_mean");
  art.starting_cd4 = negative_binomial_cdf(mean, deviation, std::floor(art.eligible_cd4));
}

ArtParameters::Surplus read_surplus(const ModuleInputs& inputs, VaryingId coverage) {
  using Surplus = ArtParameters::Surplus;
  const ParameterReader in = inputs.in.section("art");
  const std::string choice = in.choice(
      {.key = "surplus",
       .fallback = "stop-at-cuts",
       .help = "When more are treated than the coverage allows. stop-at-cuts: people lose their "
               "treatment in step with a fall in the coverage. stop: they lose it whatever the "
               "cause. keep: nobody does"},
      {"stop-at-cuts", "stop", "keep"});
  const auto& parts = inputs.varying.values[coverage].parts;
  const bool falls = std::ranges::any_of(parts, [&](const Varying::Part& part) {
    return ever_falls(part, inputs.varying.start_year, infinity);
  });
  if (choice == "keep" && !falls && parts.size() == 1 && !inputs.in.has("cascade")) {
    in.ignore("surplus", "art.coverage never falls");
  }
  return choice == "stop"   ? Surplus::stop
         : choice == "keep" ? Surplus::keep
                            : Surplus::stop_at_cuts;
}

}  // namespace

ModulePlan read_art_coverage(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("art");
  ArtParameters art;
  const VaryingId coverage = inputs.varying.read(
      in, {.key = "coverage",
           .fallback = 0.0,
           .range = probability,
           .help = "People start ART while the share treated is below this; see art.rule",
           .primary = true});
  art.coverage = read_pooling(in, inputs.varying.values, coverage);
  art.surplus = read_surplus(inputs, coverage);
  art.by_cd4 =
      in.choice(
          {.key = "rule",
           .fallback = "cd4",
           .help =
               "cd4: coverage caps the ever treated among the eligible, and people start only at "
               "their starting count. infected: coverage is of all infected people, the sickest "
               "first",
           .source = "Jenness 2015 (cd4)"},
          {"cd4", "infected"}) == "cd4";
  read_starting_counts(in.section("cd4"), art);
  art.full_adherers = inputs.varying.read(in, {.key = "full_adherers",
                                               .fallback = 0.76,
                                               .range = probability,
                                               .help = "Share of those who start who never lapse",
                                               .source = "Jenness 2015"});
  art.partial_adherence =
      inputs.varying.read(in, {.key = "partial_adherence",
                               .fallback = 0.5,
                               .range = probability,
                               .help = "The others' chance of taking ART in each period",
                               .source = "Jenness 2015"});
  return {.name = "art",
          .make = [art] { return make_art_coverage(art); },
          .triggers = {coverage},
          .own_keys = {"art.coverage", "art.rule", "art.cd4", "art.full_adherers",
                       "art.partial_adherence", "art.surplus", "art.pool_equal_groups"},
          .outcomes = {
              {"art_coverage", Scale::share, "ART coverage as art.rule defines it, at the end"},
              {"art_coverage_female", Scale::share, "The same among women"},
              {"art_coverage_male", Scale::share, "The same among men"}}};
}

}  // namespace epitie

#include "simulator/outcomes/costs.hpp"

#include <algorithm>

#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/care.hpp"
#include "simulator/programmes/circumcision.hpp"
#include "simulator/programmes/prep.hpp"
#include "simulator/programmes/rounds.hpp"

namespace epitie {
namespace {

struct CostParameters {
  VaryingId art{}, prep{}, long_acting_prep{}, circumcision{}, test{}, other{};
  double from = 0;      // years into the run
  double discount = 0;  // continuous
  double lifespan = 0;
  double untreated_weight = 0, aids_weight = 0, art_weight = 0;
  CostBasis basis;
};

class Costs : public Copyable<Costs> {
 public:
  explicit Costs(const CostParameters& parameters) : p_(parameters) {}

  const CostBasis& basis() const { return p_.basis; }

  void leaving(World& world, PersonId person, Exit cause) override {
    if (cause != Exit::aids) return;
    const double lost = std::max(p_.lifespan - world.traits(person).age, 0.0);
    if (world.now >= p_.from) dalys_ += present_value(world.now, world.now + lost);
  }

  void begin_step(World& world, double years) override {
    round_years_ = schedule_rounds(world, *this, years, 0);
  }
  void on_event(World& world, const Event& /*event*/) override { accrue(world, round_years_); }
  void end_step(World& world, double /*years*/) override { accrue(world, round_years_); }

  /// At least weekly, as programmes enrol, so that costs do not depend on the step.
  void accrue(World& world, double years) {
    const Services now{world.tally(adult_circumcisions_tally), world.tally(tests_tally)};
    const double from = std::max(world.now - years, p_.from);
    if (from < world.now) {
      const auto price = [&](VaryingId id) { return world.values[id].value(); };
      const double treated = world.counts().with(on_art_flag);
      const double one_off =
          price(p_.circumcision) * (now.adult_circumcisions - before_.adult_circumcisions) +
          price(p_.test) * (now.tests - before_.tests);
      const double weight = present_value(from, world.now);
      cost_ +=
          weight * (price(p_.art) * treated + price(p_.prep) * world.tally(oral_prep_users_tally) +
                    price(p_.long_acting_prep) * world.tally(long_acting_prep_users_tally) +
                    price(p_.other) + one_off / years);
      if (world.now >= next_count_) count_aids(world);
      dalys_ += weight * (p_.art_weight * treated +
                          (world.counts().infected() - treated) *
                              std::lerp(p_.untreated_weight, p_.aids_weight, aids_share_));
    }
    before_ = now;
  }

  void measure(World& /*world*/, std::span<double> outcomes) override {
    outcomes[0] = cost_;
    outcomes[1] = dalys_;
  }

 private:
  /// Since the start.
  struct Services {
    double adult_circumcisions = 0;
    double tests = 0;
  };

  /// Of one unit a year between two times.
  double present_value(double from, double to) const {
    if (p_.discount == 0) return to - from;
    return (std::exp(-p_.discount * (from - p_.from)) - std::exp(-p_.discount * (to - p_.from))) /
           p_.discount;
  }

  void count_aids(World& world) {
    double untreated = 0;
    double with_aids = 0;
    world.people.for_each([&](PersonId person) {
      if (!world.is_infected(person) || world.has(person, on_art_flag)) return;
      ++untreated;
      with_aids += world.course().stage(world, person) == "aids" ? 1 : 0;
    });
    aids_share_ = untreated > 0 ? with_aids / untreated : 0;
    next_count_ = world.now + 0.5;
  }

  CostParameters p_;
  Services before_;
  double round_years_ = 0;
  double aids_share_ = 0;  // of the untreated, counted twice a year
  double next_count_ = 0;
  double cost_ = 0;
  double dalys_ = 0;
};

}  // namespace

ModulePlan read_costs(const ModuleInputs& inputs) {
  if (!inputs.in.has("costs")) return {.name = "costs"};
  const ParameterReader in = inputs.in.section("costs");
  const auto price = [&](std::string_view key, std::string_view help) {
    const std::string text =
        fmt::format("{}. It can follow a schedule, but not differ by group", help);
    const VaryingId id = inputs.varying.read(
        in, {.key = key, .fallback = 0.0, .range = non_negative, .unit = "money", .help = text});
    in.require(inputs.varying.values[id].parts.size() == 1, key,
               "is one price, and cannot differ by group");
    return id;
  };
  const auto weight = [&](std::string_view key, double fallback, std::string_view help) {
    return in.section("disability")
        .number({.key = key,
                 .fallback = fallback,
                 .range = probability,
                 .help = help,
                 .source = "an assumption"});
  };
  const double start = inputs.varying.start_year;
  CostParameters costs{
      price("art", "Cost of a person-year on ART"),
      price("prep", "Cost of a person-year on oral PrEP"),
      price("long_acting_prep", "Cost of a person-year on long-acting PrEP"),
      price("circumcision", "Cost of circumcising an adult"),
      price("test", "Cost of an HIV test in the cascade, whatever its result"),
      price("other",
            "Cost of a year of anything else, such as condom promotion, for all the simulated "
            "people together"),
      in.optional_number({.key = "from_year",
                          .range = {start, infinity},
                          .help = "Costs and DALYs count from, and are discounted to, this year; "
                                  "by default start_year"})
              .value_or(start) -
          start,
      std::log1p(in.rate({.key = "discount_rate",
                          .fallback = "0.03 / year",
                          .range = probability,
                          .help = "Yearly discount on costs and DALYs",
                          .source = "an assumption"})
                     .per_year),
      in.number({.key = "lifespan",
                 .fallback = 70,
                 .range = {0, 120},
                 .unit = "years",
                 .help = "Age to which those who die of AIDS would otherwise have lived",
                 .source = "an assumption"}),
      weight("untreated", 0.1, "Disability weight of untreated HIV before AIDS"),
      weight("aids", 0.582, "Disability weight of untreated AIDS"),
      weight("art", 0.078, "Disability weight on ART")};
  // Rounded, so that the year and the rate are the ones that were written.
  const auto tidy = [](double value) { return std::round(value * 1e10) / 1e10; };
  costs.basis = {tidy(start + costs.from), in.has("from_year"), tidy(std::expm1(costs.discount))};
  return {.name = "costs",
          .make = [costs] { return std::make_unique<Costs>(costs); },
          .outcomes = {
              {"cost", Scale::count, "Discounted cost of the programmes"},
              {"dalys", Scale::count, "Discounted disability-adjusted life years lost to HIV"}}};
}

std::optional<CostBasis> cost_basis(const ModulePlan& module) {
  if (module.name != "costs" || !module.make) return std::nullopt;
  const std::unique_ptr<Module> made = module.make();
  const auto* costs = dynamic_cast<const Costs*>(made.get());
  return costs != nullptr ? std::optional(costs->basis()) : std::nullopt;
}

}  // namespace epitie

#include "simulator/partnerships/commercial_sex.hpp"

#include "simulator/coinfections/cofactors.hpp"
#include "simulator/coinfections/visits.hpp"
#include "simulator/programmes/places.hpp"

namespace epitie {
namespace {

constexpr std::string_view commercial_source = "Cuadros et al. 2011";

struct WorkerInfection {
  std::size_t infection = 0;
  VaryingId prevalence{};
  std::uint8_t stage = 0;
};

struct CommercialParameters {
  VaryingId client_rate{};
  VaryingId acts{};
  VaryingId condom_use{};
  VaryingId hiv_ratio{};
  std::optional<VaryingId> hiv_prevalence;
  VaryingId suppressed{};
  double risk = 0;
  std::vector<WorkerInfection> infections;
};

/// Each visit is to a new worker, whose infections are drawn independently.
class CommercialSex : public Copyable<CommercialSex> {
 public:
  explicit CommercialSex(CommercialParameters parameters)
      : p_(std::move(parameters)), visits_(p_.client_rate, true) {}

  void begin_step(World& world, double years) override {
    schedule_visits(world, *this, p_.client_rate, years, random());
    visits_.begin_step(world, years);
  }

  void on_event(World& world, const Event& event) override {
    const PersonId client = event.subject;
    // Keyed, so that the co-infections' draws leave those for HIV alone.
    KeyedRandom luck = keyed_random().at(world.now);
    if (!keeps_visit(world, event, p_.client_rate, luck.uniform())) return;
    if (!world.people.male(client)) return;
    visits_.add(world, client);
    const bool worker_has_hiv = luck.chance(worker_prevalence(world));
    const double draw = luck.uniform();
    const auto [carried, active] = draw_worker(world, worker_has_hiv, luck);
    if (worker_has_hiv && !world.is_infected(client)) {
      const Exposure exposure{client, nobody, Route::outside, active};
      const double risk = p_.risk * world.exposure_factor(exposure);
      const double unsuppressed = 1 - world.values[p_.suppressed].value();
      if (draw < unsuppressed * chance_in_visit(world, client, std::min(risk, 1.0))) {
        ++own_infections_;
        world.infect(Infection::from(exposure));
      }
    }
    pass_coinfections(world, client, carried, luck);
  }

  void measure(World& world, std::span<double> outcomes) override {
    outcomes[0] = own_infections_ / world.infections();
  }
  void finish(World& world, Run& run) override { visits_.finish(world, run); }

 private:
  double worker_prevalence(const World& world) const {
    if (p_.hiv_prevalence) return world.values[*p_.hiv_prevalence].value();
    return world.values[p_.hiv_ratio].value() * world.counts().infected() /
           static_cast<double>(world.people.size());
  }

  double chance_in_visit(const World& world, PersonId client, double risk) const {
    const double unprotected = 1 - world.value_for(p_.condom_use, client) *
                                       world.value_for(world.acts.condom_efficacy, client);
    return 1 - std::pow(1 - risk * unprotected, world.value_for(p_.acts, client));
  }

  /// The co-infections that she has, and those of them that are active.
  std::pair<InfectionSet, InfectionSet> draw_worker(const World& world, bool has_hiv,
                                                    KeyedRandom& luck) {
    using Activity = CoinfectionStage::Activity;
    InfectionSet carried = 0;
    InfectionSet active = 0;
    for (const auto& [infection, prevalence, stage] : p_.infections) {
      if (!luck.chance(world.values[prevalence].value())) continue;
      carried |= only(infection);
      const CoinfectionSpec& spec = state_.in(world).specs().all[infection];
      const Activity activity = spec.stages[stage].activity;
      const bool in_episode = luck.chance(spec.episode_share[has_hiv ? 1 : 0]);
      if (activity == Activity::always || (activity == Activity::in_episodes && in_episode) ||
          cofactors_.in(world).rules().effects[infection].in_any_stage) {
        active |= only(infection);
      }
    }
    return {carried, active};
  }

  void pass_coinfections(World& world, PersonId client, InfectionSet carried, KeyedRandom& luck) {
    for (const auto& [infection, prevalence, stage] : p_.infections) {
      Coinfections& state = state_.in(world);
      if ((carried & ~state.carried(client).infected & only(infection)) == 0) continue;
      const double risk = state.specs().all[infection].stages[stage].risk[0];
      if (luck.chance(chance_in_visit(world, client, risk)))
        state.acquire(world, infection, client);
    }
  }

  CommercialParameters p_;
  VisitCount visits_;
  Peer<Coinfections> state_;
  Peer<Cofactors> cofactors_;
  double own_infections_ = 0;
};

/// A number or schedule that describes the workers, who are in none of the population's groups.
VaryingId read_of_workers(const ParameterReader& in, const VaryingReader& varying,
                          const Parameter& parameter) {
  const VaryingId id = varying.read(in, parameter);
  in.require(varying.values[id].parts.size() == 1, parameter.key, "cannot differ by group");
  return id;
}

bool is_ever_in_use(const VaryingReader& varying, std::string_view key) {
  return std::ranges::any_of(varying.values.all(), [&](const Varying& each) {
    return each.key == key && std::ranges::any_of(each.parts, [&](const Varying::Part& part) {
             return is_ever_positive(part, varying.start_year, infinity);
           });
  });
}

/// The workers are not simulated, so no programme reaches them.
void read_workers_care(const ParameterReader& in, const VaryingReader& varying,
                       const CoinfectionSpecs& specs, CommercialParameters& parameters) {
  parameters.suppressed =
      read_of_workers(in, varying,
                      {.key = "suppressed",
                       .fallback = 0.0,
                       .range = probability,
                       .help = "Share of the workers with HIV whom ART keeps from passing it on"});
  if (in.cataloguing() || !is_ever_in_use(varying, in.full_key("client_rate"))) return;
  for (const char* key : {"art.coverage", "cascade.testing_rate"}) {
    if (in.has("suppressed") || parameters.risk == 0 || !is_ever_in_use(varying, key)) continue;
    in.warn("suppressed",
            fmt::format("is not given, and {} does not reach the workers of [commercial_sex], who "
                        "are outside the population. Give the share of those with HIV who are "
                        "suppressed, or 0 if none is",
                        key));
    break;
  }
  for (const WorkerInfection& carried : parameters.infections) {
    const CoinfectionSpec& spec = specs.all[carried.infection];
    const std::string& cure = varying.values[spec.cure_rate].key;
    if (varying.values[carried.prevalence].is_scheduled() || !is_ever_in_use(varying, cure))
      continue;
    in.section("infections")
        .section(spec.name)
        .warn("prevalence",
              fmt::format("stays as it is, because {} does not reach the workers, who are "
                          "outside the population. Give it a schedule to say what happens "
                          "to them",
                          cure));
  }
}

void read_workers(const ParameterReader& in, const VaryingReader& varying,
                  const CoinfectionSpecs& specs, CommercialParameters& parameters) {
  parameters.hiv_ratio =
      read_of_workers(in, varying,
                      {.key = "hiv_ratio",
                       .fallback = 5.0,
                       .range = {0, 1000},
                       .help = "Workers' HIV prevalence as a multiple of the population's, up to 1",
                       .source = commercial_source});
  if (in.has("hiv_prevalence")) {
    parameters.hiv_prevalence =
        read_of_workers(in, varying,
                        {.key = "hiv_prevalence",
                         .range = probability,
                         .help = "Workers' HIV prevalence, if given, in place of hiv_ratio"});
  }
  std::vector<std::string> names = in.section("infections").names("infection");
  std::sort(names.begin(), names.end());
  for (const std::string& name : names) {
    const ParameterReader one = in.section("infections").section(name);
    const std::size_t index = specs.index_of(one, name);
    const CoinfectionSpec& spec = specs.all[index];
    const VaryingId prevalence = read_of_workers(
        one, varying,
        {.key = "prevalence", .range = probability, .help = "Workers who have this co-infection"});
    const std::optional<std::string> stage = one.optional_text(
        {.key = "stage", .help = "The stage that they are in; by default its first_stage"});
    parameters.infections.push_back(
        {index, prevalence, stage ? spec.stage_named(one, "stage", *stage) : spec.first_stage});
    one.require(parameters.infections.back().stage != CoinfectionSpec::susceptible, "stage",
                "should be a stage of infection");
  }
}

}  // namespace

ModulePlan read_commercial_sex(const ModuleInputs& inputs, const CoinfectionSpecs& specs) {
  const ParameterReader in = inputs.in.section("commercial_sex");
  if (!in.has("")) return {.name = "commercial sex"};
  const VaryingReader& varying = inputs.varying;
  CommercialParameters parameters{
      .client_rate = varying.read(in,
                                  {.key = "client_rate",
                                   .fallback = "0.0066 / month",
                                   .range = {0, 365},
                                   .help = "Workers whom a man visits",
                                   .source = commercial_source},
                                  Dimension::per_time),
      .acts = varying.read(in, {.key = "acts",
                                .fallback = 6.0,
                                .range = {0, 1000},
                                .unit = "acts",
                                .help = "Acts with each worker",
                                .source = commercial_source}),
      .condom_use = varying.read(in, {.key = "condom_use",
                                      .fallback = 0.0,
                                      .range = probability,
                                      .help = "Share of these acts with a condom"}),
      .risk = in.number({.key = "risk_per_act",
                         .fallback = 0.003,
                         .range = probability,
                         .help = "Chance that a worker with HIV passes it on in one act",
                         .source = commercial_source})};
  read_workers(in, varying, specs, parameters);
  read_workers_care(in, varying, specs, parameters);
  return {.name = "commercial sex",
          .make = [parameters] { return std::make_unique<CommercialSex>(parameters); },
          .outcomes = {{"attributable_commercial_sex", Scale::share,
                        "The run's HIV infections that came directly from a sex worker"}}};
}

}  // namespace epitie

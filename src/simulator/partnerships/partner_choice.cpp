#include "simulator/partnerships/partner_choice.hpp"

#include <algorithm>

#include "simulator/engine/world.hpp"
#include "simulator/programmes/care.hpp"

namespace epitie {
namespace {

struct LayerChoice {
  VaryingId serosorting{};
  VaryingId homophily{};
};

class PartnerChoice : public Copyable<PartnerChoice> {
 public:
  PartnerChoice(std::size_t status, std::vector<LayerChoice> layers)
      : status_(status), layers_(std::move(layers)) {}

  void health_changed(World& world, PersonId person) override {
    world.set_level(person, status_,
                    world.has(person, on_art_flag)      ? on_treatment
                    : world.has(person, diagnosed_flag) ? diagnosed_untreated
                                                        : unaware);
  }

  void begin_step(World& world, double /*years*/) override {
    constexpr double between_updates = 27 / days_per_year;
    if (world.now < next_update_ || world.people.size() == 0) return;
    next_update_ = world.now + between_updates;
    const auto people = static_cast<double>(world.people.size());
    const double diagnosed = world.counts().with(diagnosed_flag) / people;
    const double treated = world.counts().with(on_art_flag) / people;
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      const auto affinities = status_affinities({1 - diagnosed, diagnosed - treated, treated},
                                                world.values[layers_[layer].serosorting].value(),
                                                world.values[layers_[layer].homophily].value());
      world.network.set_affinities(layer, [&](const Traits& one, const Traits& other) {
        return affinities[level_of(one.levels, status_)][level_of(other.levels, status_)];
      });
    }
  }

 private:
  std::size_t status_;
  std::vector<LayerChoice> layers_;
  double next_update_ = 0;
};

}  // namespace

std::array<ByStatus, known_statuses> status_affinities(const ByStatus& shares, double serosorting,
                                                       double homophily) {
  const double aware = shares[diagnosed_untreated] + shares[on_treatment];
  const double across = 1 - serosorting;
  const double among_aware = aware > 0 ? (1 - across * shares[unaware]) / aware : 1;
  std::array<ByStatus, known_statuses> affinities{
      {{0, across, across * (1 - homophily)},
       {across, 0, among_aware * (1 - homophily)},
       {across * (1 - homophily), among_aware * (1 - homophily), 0}}};
  for (std::size_t own = 0; own < known_statuses; ++own) {
    double elsewhere = 0;
    for (std::size_t other = 0; other < known_statuses; ++other)
      elsewhere += affinities[own][other] * shares[other];
    const bool sorts = serosorting > 0 || homophily > 0;
    affinities[own][own] =
        sorts && shares[own] > 0 ? std::max(1 - elsewhere, 0.0) / shares[own] : 1;
  }
  return affinities;
}

std::size_t add_known_status(Vocabulary& vocabulary) {
  vocabulary.categories.push_back({"status", {"unaware", "diagnosed", "treated"}});
  return vocabulary.categories.size() - 1;
}

ModulePlan read_partner_choice(const ModuleInputs& inputs, std::size_t status,
                               std::vector<Group>& network_groups) {
  NetworkSpec network = inputs.network;
  ModulePlan plan = read_partner_choice(inputs, status, network);
  network_groups = network.groups;
  return plan;
}

ModulePlan read_partner_choice(const ModuleInputs& inputs, std::size_t status,
                               NetworkSpec& network) {
  std::vector<LayerChoice> layers;
  for (const LayerSpec& layer : inputs.network.layers) {
    const ParameterReader in = inputs.in.section("network").section(layer.name);
    const auto index = [&](std::string_view key, std::string_view help) {
      const VaryingId id =
          inputs.varying.read(in, {.key = key,
                                   .fallback = 0.0,
                                   .range = probability,
                                   .help = help,
                                   .source = "defined by Delva and Helleringer 2016"});
      const Varying& value = inputs.varying.values[id];
      in.require(value.parts.size() == 1, key, "is for everyone, and cannot differ by group");
      if (value.value() == 0 && !value.is_scheduled()) return id;
      for (std::size_t level = 0; level < known_statuses; ++level) {
        network.add_group(layers.size(), Group::of_level(status, level));
      }
      return id;
    };
    layers.push_back(
        {index("serosorting",
               "Share of new ties between diagnosed people and others that are avoided"),
         index("art_homophily",
               "Share of new ties between people on ART and others that are avoided")});
  }
  const bool used =
      std::any_of(network.groups.begin(), network.groups.end(),
                  [&](const Group& group) { return level_of(group.mask, status) != 0; });
  if (!used) return {.name = "partner choice"};
  return {.name = "partner choice",
          .make = [=] { return std::make_unique<PartnerChoice>(status, layers); }};
}

}  // namespace epitie

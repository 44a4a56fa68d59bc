#include "simulator/outcomes/partner_counts.hpp"

#include <array>

#include "simulator/engine/world.hpp"

namespace epitie {
namespace {

/// How many women, and how many men, have each count.
class CountsBySex {
 public:
  void add(bool male, std::size_t count) {
    std::vector<double>& heads = heads_[male ? 1 : 0];
    if (heads.size() <= count) heads.resize(count + 1);
    ++heads[count];
    ++people_[male ? 1 : 0];
  }
  double mean(std::size_t sex) const {
    double total = 0;
    for (std::size_t count = 0; count < heads_[sex].size(); ++count) {
      total += static_cast<double>(count) * heads_[sex][count];
    }
    return total / people_[sex];
  }
  void append_to(Table& table, const std::string& period, const std::string& layer) const {
    for (const std::size_t sex : {0, 1}) {
      for (std::size_t count = 0; count < heads_[sex].size(); ++count) {
        table.add_row({period, layer, sex == 1 ? "male" : "female", static_cast<double>(count),
                       heads_[sex][count], heads_[sex][count] / people_[sex]});
      }
    }
  }

 private:
  std::array<std::vector<double>, 2> heads_;
  std::array<double, 2> people_{};
};

class PartnerCounts : public Copyable<PartnerCounts> {
 public:
  explicit PartnerCounts(std::vector<std::string> layers)
      : layers_(std::move(layers)), ended_ever_(layers_.size()) {}

  Interests interests() const override { return {.ties_ended = true, .contacts = true}; }
  void entered(World& /*world*/, PersonId person) override {
    ended_this_year_[person] = 0;
    for (PerPerson<std::uint32_t>& ended : ended_ever_) ended[person] = 0;
  }
  void tie_ended(World& world, const Tie& tie) override {
    for (const PersonId person : {tie.first, tie.second}) {
      ++ended_ever_[tie.layer][person];
      // A tie that ends as the year begins belongs to the year before.
      if (world.now > year_began_ + rounding) ++ended_this_year_[person];
    }
  }
  void contact_made(World& world, const Tie& contact) override { tie_ended(world, contact); }

  void measure(World& world, std::span<double> outcomes) override {
    if (world.now >= year_began_ + 1 - rounding) close_year(world);
    outcomes[0] = last_year_.mean(0);
    outcomes[1] = last_year_.mean(1);
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      std::size_t tied = 0;
      world.people.for_each(
          [&](PersonId person) { tied += world.network.degree(person, layer) > 0 ? 1 : 0; });
      outcomes[2 + layer] = static_cast<double>(tied) / static_cast<double>(world.people.size());
    }
  }

  void finish(World& world, Run& run) override {
    Table& table = run.details["partners"] =
        Table({"period", "layer", "sex", "partners", "people", "share"});
    last_year_.append_to(table, "year", "all");
    for (std::size_t layer = 0; layer < layers_.size(); ++layer) {
      CountsBySex ever;
      world.people.for_each([&](PersonId person) {
        ever.add(world.people.male(person),
                 ended_ever_[layer].get(person) + world.network.degree(person, layer));
      });
      ever.append_to(table, "lifetime", layers_[layer]);
    }
  }

 private:
  static constexpr double rounding = 1e-8;

  void close_year(const World& world) {
    last_year_ = {};
    world.people.for_each([&](PersonId person) {
      last_year_.add(world.people.male(person),
                     ended_this_year_[person] + world.network.degree(person));
      ended_this_year_[person] = 0;
    });
    year_began_ = world.now;
  }

  std::vector<std::string> layers_;
  std::vector<PerPerson<std::uint32_t>> ended_ever_;  // by layer
  PerPerson<std::uint32_t> ended_this_year_;
  double year_began_ = 0;
  CountsBySex last_year_;
};

}  // namespace

ModulePlan read_partner_counts(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("outcomes");
  ModulePlan plan{.name = "partner counts"};
  if (!in.has("partners") ||
      !in.flag({.key = "partners",
                .fallback = false,
                .help = "Counts partners per year and in a lifetime, and writes partners.csv"})) {
    return plan;
  }
  plan.outcomes = {
      {"partners_per_year_female", Scale::plain, "A woman's partners in the last whole year"},
      {"partners_per_year_male", Scale::plain, "A man's partners in the last whole year"}};
  std::vector<std::string> layers;
  for (const LayerSpec& layer : inputs.network.layers) {
    layers.push_back(layer.name);
    plan.outcomes.push_back({"tied_" + layer.name, Scale::share,
                             "People with a tie in the layer " + layer.name +
                                 (layer.of_contacts ? ": none, as its contacts do not last" : "")});
  }
  plan.yearly = plan.outcomes.size();
  plan.make = [layers] { return std::make_unique<PartnerCounts>(layers); };
  return plan;
}

}  // namespace epitie

#include "simulator/outcomes/diagnosis.hpp"

#include <algorithm>
#include <numeric>

#include "simulator/engine/world.hpp"
#include "simulator/outcomes/reach.hpp"

namespace epitie {
namespace {

constexpr std::size_t degree_rows = Snapshots::degree_rows;
constexpr auto component_rows = Snapshots::component_rows;

class Diagnosis : public Copyable<Diagnosis> {
 public:
  Diagnosis(double horizon, double active_years) : horizon_(horizon), active_years_(active_years) {}

  Interests interests() const override { return {.ties_formed = true, .contacts = true}; }
  void start(World& world) override { schedule(world, horizon_ - 1, 0); }

  /// The last year begins.
  void on_event(World& world, const Event& /*event*/) override {
    std::vector<PersonId> sources;
    auto left = static_cast<double>(world.people.size());
    world.people.for_each([&](PersonId person) {
      if (random().uniform() * left-- < static_cast<double>(Reach::max_sources - sources.size()))
        sources.push_back(person);
    });
    reach_ = Reach(world.network, sources);
  }
  void tie_formed(World& world, const Tie& tie) override {
    for (const PersonId end : {tie.first, tie.second})
      ++new_partners_[world.people.male(end) ? 1 : 0];
    if (reach_) reach_->tie_formed(world.network, tie);
  }
  void contact_made(World& world, const Tie& contact) override { tie_formed(world, contact); }
  void leaving(World& /*world*/, PersonId person, Exit /*cause*/) override {
    if (reach_) reach_->person_left(person);
  }

  void end_step(World& world, double years) override {
    const auto men = static_cast<double>(world.people.men());
    person_years_[0] += years * (static_cast<double>(world.people.size()) - men);
    person_years_[1] += years * men;
    constexpr double snapshots = 20;
    if (world.now < next_snapshot_ && world.now < horizon_) return;
    next_snapshot_ += horizon_ / snapshots;
    world.people.for_each([&](PersonId person) {
      const auto degree = static_cast<std::size_t>(world.network.degree(person));
      ++seen_.degrees[world.people.male(person) ? 1 : 0][std::min(degree, degree_rows - 1)];
    });
    largest_component_ = 0;
    for (const std::size_t size : component_sizes(world.network, world.people)) {
      const auto row = std::upper_bound(component_rows.begin(), component_rows.end(), size) -
                       component_rows.begin();
      seen_.components[row - 1] += static_cast<double>(size);
      largest_component_ = std::max(largest_component_, static_cast<double>(size));
    }
  }

  void measure(World& /*world*/, std::span<double> outcomes) override {
    const std::vector<double>& sizes = reach_->sizes();
    outcomes[0] = active_years_ * new_partners_[0] / person_years_[0];
    outcomes[1] = active_years_ * new_partners_[1] / person_years_[1];
    outcomes[2] = largest_component_;
    outcomes[3] =
        std::accumulate(sizes.begin(), sizes.end(), 0.0) / static_cast<double>(sizes.size());
  }

  void finish(World& /*world*/, Run& run) override { run.workings.add(network_snapshots, seen_); }

 private:
  double horizon_;
  double active_years_;
  std::optional<Reach> reach_;
  std::array<double, 2> new_partners_{};
  std::array<double, 2> person_years_{};
  double next_snapshot_ = 0;
  Snapshots seen_;
  double largest_component_ = 0;
};

template <typename CountsOf>
auto pooled_shares(std::span<const Run> runs, CountsOf counts_of) {
  auto shares = counts_of(Snapshots{});
  for (const Run& run : runs) {
    const auto counts = counts_of(run.workings.at(network_snapshots));
    for (std::size_t i = 0; i < shares.size(); ++i) shares[i] += counts[i];
  }
  const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
  for (double& share : shares) share /= total;
  return shares;
}

}  // namespace

ModulePlan diagnosis_plan(const Plan& plan) {
  return {.name = "diagnosis",
          .make =
              [horizon = plan.horizon,
               active = plan.population->exit_age - plan.population->entry_age] {
                return std::make_unique<Diagnosis>(horizon, active);
              },
          .outcomes = {{"lifetime_partners_female", Scale::plain,
                        "A woman's new partners from the entry age to the exit age", true},
                       {"lifetime_partners_male", Scale::plain,
                        "A man's new partners from the entry age to the exit age", true},
                       {"largest_component", Scale::count,
                        "People in the largest connected component at the end", true},
                       {"forward_reachable", Scale::plain,
                        "People whom one person can reach in a year, that person included", true}}};
}

void conclude_diagnosis(std::span<const Run> runs, Results& results) {
  Table& degrees = results.tables["degrees"] = Table({"degree", "female", "male"});
  const auto women = pooled_shares(runs, [](const Snapshots& seen) { return seen.degrees[0]; });
  const auto men = pooled_shares(runs, [](const Snapshots& seen) { return seen.degrees[1]; });
  for (std::size_t row = 0; row < degree_rows; ++row) {
    degrees.add_row(
        {fmt::format("{}{}", row, row + 1 == degree_rows ? "+" : ""), women[row], men[row]});
  }
  Table& components = results.tables["components"] =
      Table({"size_from", "size_to", "share_of_people"});
  const auto shares = pooled_shares(runs, [](const Snapshots& seen) { return seen.components; });
  for (std::size_t row = 0; row < shares.size(); ++row) {
    components.add_row(
        {static_cast<double>(component_rows[row]),
         row + 1 < shares.size() ? static_cast<double>(component_rows[row + 1] - 1) : missing,
         shares[row]});
  }
}

}  // namespace epitie

#include "simulator/engine/run/simulation.hpp"

#include <algorithm>
#include <utility>

#include "network/fit/first_network.hpp"
#include "simulator/engine/run/memory.hpp"

namespace epitie {
namespace {

World first_world(const Plan& plan, std::uint64_t seed, std::uint64_t replicate) {
  Random random(seed, replicate, "people");
  People people = plan.population->draw_initial(plan.population->size, plan.values, random);
  Network network = first_network(*plan.fit, people, Random(seed, replicate, "ties"));
  network.settle(plan.fit->burn_in, plan.population->turnover != Population::Turnover::closed);
  return {std::move(people), std::move(network), plan.values, plan.acts, plan.horizon, seed,
          replicate};
}

std::array<std::size_t, max_categories> settable_levels(const Plan& plan) {
  const Vocabulary& vocabulary = plan.network_vocabulary;
  std::array<std::size_t, max_categories> counts{};
  for (std::size_t category = 1; category < vocabulary.categories.size(); ++category) {
    counts.at(category) = vocabulary.categories[category].levels.size();
  }
  for (const Statistic& statistic : plan.network.statistics) {
    if (!statistic.numeric || statistic.numeric->variable == NumericForm::age) continue;
    const std::string& name = vocabulary.numbers[statistic.numeric->variable].name;
    if (const auto category = vocabulary.find_category(name)) counts.at(*category) = 0;
  }
  return counts;
}

}  // namespace

void Simulation::step() {
  if (!plan_->jumps.empty()) {
    const std::vector<double> starts = plan_->part_times(steps_);
    for (std::size_t part = 1; part < starts.size(); ++part) step_to(starts[part]);
  }
  step_to(plan_->step_time(++steps_));
}

void Simulation::step_to(double end) {
  const double years = end - world_.now;
  follow_schedules();
  hold_durations();
  holder_.adjust({plan_->network, world_.values, &world_.people, plan_->step.years}, *plan_->fit,
                 world_.network);
  for (Module* module : world_.modules()) module->begin_step(world_, years);
  advance_to(end);
  for (Module* module : world_.modules()) module->end_step(world_, years);
  network_recorder_.observe(*plan_, world_);
  check_size();
}

Simulation::Simulation(const Plan& plan, std::uint64_t seed, std::uint64_t replicate)
    : plan_(&plan),
      world_(first_world(plan, seed, replicate)),
      holder_(plan.network, *plan.fit, plan.values),
      recorder_(plan),
      network_recorder_(plan, world_),
      largest_population_(largest_population(plan)) {
  world_.start_year = plan.start_year;
  world_.settable_levels = settable_levels(plan);
  for (std::size_t layer = 0; layer < plan.network.layers.size(); ++layer) {
    durations_.emplace_back(plan.network, layer, world_.network.structure_of(layer), plan.values);
  }
  hold_durations();
  wake_modules();
  advance_to(0);
}

Simulation::Simulation(const Simulation& history, const Plan& plan) : Simulation(history) {
  plan_ = &plan;
  plan_is_new_ = true;
  world_.values = plan.values;
  if (steps_ > 0) world_.values.move_to(plan.start_year + plan.part_times(steps_ - 1).back());
}

void Simulation::follow_schedules() {
  const bool moved = world_.values.move_to(plan_->start_year + world_.now);
  if (moved) {
    for (Module* module : world_.modules()) module->values_changed(world_);
  }
  if (std::exchange(plan_is_new_, false) || moved) wake_modules();
}

void Simulation::hold_durations() {
  for (DurationHolder& layer : durations_)
    layer.adjust(plan_->network, world_.values, world_.network);
}

void Simulation::wake_modules() {
  for (std::size_t slot = 0; slot < plan_->modules.size(); ++slot) {
    const ModulePlan& module = plan_->modules[slot];
    if (module.make && world_.module(slot) == nullptr && module.is_triggered(world_.values)) {
      world_.install(slot, module.name, module.make());
    }
  }
}

/// Ties, entries, exits, infections and deaths, in time order, pausing at each row of the series.
void Simulation::advance_to(double end) {
  while (recorder_.next_row() <= end + 1e-9) {
    world_.run_until(std::min(recorder_.next_row(), end));
    recorder_.close_row(*plan_, world_);
  }
  world_.run_until(end);
  recorder_.observe(*plan_, world_);
}

void Simulation::check_size() const {
  if (world_.people.size() <= largest_population_) return;
  throw InputError(
      "the population grew from {} to {} people in {:.1f} years, past population.max_size "
      "or what memory can hold. Lower population.entry_rate, shorten the run, or set "
      "population.turnover = \"constant\"",
      plan_->population->size, world_.people.size(), world_.now);
}

void Simulation::run_steps(std::size_t count, const Context& context) {
  while (steps_ < count) {
    context.check_stop();
    step();
  }
}

Run Simulation::finish(const Context& context) {
  run_steps(plan_->steps_before(plan_->horizon), context);
  Run run{.warnings = plan_->warnings};
  run.warnings.insert(run.warnings.end(), plan_->fit->warnings.begin(), plan_->fit->warnings.end());
  recorder_.finish(*plan_, world_, run);
  network_recorder_.finish(run);
  network_recorder_.finish_requests(*plan_, run);
  for (Module* module : world_.modules()) module->finish(world_, run);
  return run;
}

}  // namespace epitie

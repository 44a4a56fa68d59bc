#include "simulator/engine/run/simulation.hpp"

#include <algorithm>
#include <utility>

#include "simulator/engine/run/memory.hpp"

namespace epitie {
namespace {

World first_world(const Plan& plan, std::uint64_t seed, std::uint64_t replicate) {
  // From no ties, in mean durations. What is left of the empty start is below exp(-6).
  constexpr double burn_in = 6;
  Random random(seed, replicate, "people");
  People people = plan.population->draw_initial(plan.population->size, plan.values, random);
  Network network(plan.fit->structure, people, plan.fit->coefficients,
                  Random(seed, replicate, "ties"));
  network.settle(burn_in, plan.population->turnover != Population::Turnover::closed);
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
  const double end = plan_->step_time(steps_ + 1);
  const double years = end - world_.now;
  follow_schedules();
  for (Module* module : world_.modules()) module->begin_step(world_, years);
  holder_.adjust(plan_->network, *plan_->fit, world_.values, world_.network);
  advance_to(end);
  for (Module* module : world_.modules()) module->end_step(world_, years);
  network_recorder_.observe(*plan_, world_);
  check_size();
  ++steps_;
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
  set_durations();
  wake_modules();
  advance_to(0);
}

Simulation::Simulation(const Simulation& history, const Plan& plan) : Simulation(history) {
  plan_ = &plan;
  plan_is_new_ = true;
  world_.values = plan.values;
  if (steps_ > 0) world_.values.move_to(plan.start_year + plan.step_time(steps_ - 1));
}

void Simulation::follow_schedules() {
  const bool moved = world_.values.move_to(plan_->start_year + world_.now);
  if (moved) {
    set_durations();
    for (Module* module : world_.modules()) module->values_changed(world_);
  }
  if (std::exchange(plan_is_new_, false) || moved) wake_modules();
}

void Simulation::set_durations() {
  for (std::size_t index = 0; index < plan_->network.layers.size(); ++index) {
    const LayerSpec& layer = plan_->network.layers[index];
    world_.network.set_durations(index, world_.values[layer.duration], layer.exit_rate);
  }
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
  recorder_.finish(*plan_, world_, run);
  network_recorder_.finish(run);
  network_recorder_.finish_requests(*plan_, run);
  for (Module* module : world_.modules()) module->finish(world_, run);
  return run;
}

}  // namespace epitie

#include "simulator/outcomes/exports.hpp"

#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"

namespace epitie {
namespace {

struct ExportChoices {
  bool ties = false;
  bool people = false;
  bool transmissions = false;
  std::vector<std::string> layers;
  Vocabulary vocabulary;
};

class Exports : public Copyable<Exports> {
 public:
  explicit Exports(ExportChoices choices)
      : wanted_(std::move(choices)), open_ties_(wanted_.layers.size()) {
    std::vector<std::string> columns{"id", "birth", "entry", "exit", "exit_reason", "infected"};
    for (const Category& category : wanted_.vocabulary.categories) columns.push_back(category.name);
    for (const NumericAttribute& number : wanted_.vocabulary.numbers) {
      if (!wanted_.vocabulary.find_category(number.name)) columns.push_back(number.name);
    }
    people_ = Table(columns);
  }

  Interests interests() const override {
    return {.ties_formed = wanted_.ties, .ties_ended = wanted_.ties, .contacts = wanted_.ties};
  }

  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
    if (wanted_.ties)
      world.network.for_each_tie([&](const Tie& tie) { open_tie(world, tie, true); });
  }

  void tie_formed(World& world, const Tie& tie) override { open_tie(world, tie, false); }
  void tie_ended(World& world, const Tie& tie) override {
    const std::size_t row = open_ties_[tie.layer][tie.id];
    ties_.columns[tie_end].numbers[row] = year(world);
    ties_.columns[tie_end_censored].numbers[row] = 0;
  }

  void contact_made(World& world, const Tie& contact) override {
    ties_.add_row({id(world, contact.first), id(world, contact.second),
                   wanted_.layers[contact.layer], year(world), year(world), 0.0, 0.0});
  }

  void entered(World& world, PersonId person) override {
    if (!wanted_.people) return;
    const Traits traits = world.traits(person);
    std::vector<Cell> row{id(world, person),
                          world.start_year + world.people.birth(person),
                          year(world),
                          missing,
                          "",
                          missing};
    for (std::size_t i = 0; i < wanted_.vocabulary.categories.size(); ++i) {
      row.emplace_back(wanted_.vocabulary.categories[i].levels[level_of(traits.levels, i)]);
    }
    for (std::size_t i = 0; i < wanted_.vocabulary.numbers.size(); ++i) {
      if (wanted_.vocabulary.find_category(wanted_.vocabulary.numbers[i].name)) continue;
      row.emplace_back(static_cast<double>(world.people.number(person, i)));
    }
    person_rows_[person] = people_.rows();
    people_.add_row(std::move(row));
  }
  void leaving(World& world, PersonId person, Exit cause) override {
    if (!wanted_.people) return;
    people_.columns[person_exit].numbers[person_rows_[person]] = year(world);
    people_.columns[person_exit_reason].texts[person_rows_[person]] = cause == Exit::age ? "age"
                                                                      : cause == Exit::aids
                                                                          ? "aids"
                                                                          : "death";
  }

  void infected(World& world, const Infection& infection) override {
    if (wanted_.people)
      people_.columns[person_infected].numbers[person_rows_[infection.target]] = year(world);
    if (!wanted_.transmissions) return;
    if (infection.source == nobody) {
      transmissions_.add_row({missing, id(world, infection.target), year(world),
                              infection.route == Route::seed ? "seed" : "outside", "", missing});
      return;
    }
    const auto layer = static_cast<std::size_t>(infection.layer);
    const bool by_contact =
        infection.layer >= 0 && world.network.structure_of(layer).layers[layer].of_contacts;
    const int partners = world.network.degree(infection.source) + (by_contact ? 1 : 0);
    transmissions_.add_row({id(world, infection.source), id(world, infection.target), year(world),
                            std::string(world.course().stage(world, infection.source)),
                            infection.layer < 0 ? "" : wanted_.layers[infection.layer],
                            partners > 1 ? 1.0 : 0.0});
  }

  void finish(World& world, Run& run) override {
    for (std::size_t row = 0; row < ties_.rows(); ++row) {
      if (ties_.columns[tie_end_censored].numbers[row] == 1)
        ties_.columns[tie_end].numbers[row] = year(world);
    }
    if (wanted_.ties) run.details["ties"] = std::move(ties_);
    if (wanted_.people) run.details["people"] = std::move(people_);
    if (wanted_.transmissions) run.details["transmissions"] = std::move(transmissions_);
  }

 private:
  enum Columns : std::size_t {
    person_exit = 3,
    person_exit_reason = 4,
    person_infected = 5,
    tie_end = 4,
    tie_end_censored = 6
  };
  static double year(const World& world) { return world.start_year + world.now; }
  static double id(const World& world, PersonId person) { return world.people.serial(person); }

  void open_tie(const World& world, const Tie& tie, bool from_before) {
    open_ties_[tie.layer][tie.id] = ties_.rows();
    ties_.add_row({id(world, tie.first), id(world, tie.second), wanted_.layers[tie.layer],
                   year(world), missing, from_before ? 1.0 : 0.0, 1.0});
  }

  ExportChoices wanted_;
  Table ties_{{"from", "to", "layer", "start", "end", "start_censored", "end_censored"}};
  Table people_;
  Table transmissions_{{"from", "to", "time", "stage", "layer", "source_concurrent"}};
  std::vector<PerPerson<std::size_t>> open_ties_;  // the row of each current tie
  PerPerson<std::size_t> person_rows_;
};

}  // namespace

ModulePlan read_exports(const ModuleInputs& inputs) {
  const ParameterReader in = inputs.in.section("export");
  const auto flag = [&](std::string_view key, std::string_view help) {
    return in.flag({.key = key, .fallback = false, .help = help});
  };
  ExportChoices choices{
      flag("ties", "Write ties.csv: every tie and one-off contact, with its start and end"),
      flag("people", "Write people.csv: everyone who was ever present"),
      flag("transmissions", "Write transmissions.csv: who infected whom"),
      {},
      inputs.population->vocabulary};
  if (!choices.ties && !choices.people && !choices.transmissions) return {.name = "exports"};
  for (const LayerSpec& layer : inputs.network.layers) choices.layers.push_back(layer.name);
  return {.name = "exports", .make = [choices] { return std::make_unique<Exports>(choices); }};
}

}  // namespace epitie

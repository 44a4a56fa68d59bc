#include <utility>

#include "disease/gamma.hpp"
#include "disease/inheritance.hpp"
#include "models/network/quota/candidates.hpp"
#include "models/network/quota/quota.hpp"

namespace epitie {
namespace {

struct AllowanceParameters {
  enum class Window { calendar_year, rolling_year, simultaneous };

  std::size_t layer = 0;
  std::vector<std::size_t> share_layers;
  Group eligible;
  VaryingId duration{};
  Duration step;
  std::array<Gamma, 2> allowances;  // women, men
  int minimum = 0;
  Window window = Window::calendar_year;
  bool weighted = true;
  std::optional<double> current_share;
  bool inherited = false;
};

/// Casual ties among people who have had fewer partners, in any layer, than their allowance.
class AllowanceRule : public Copyable<AllowanceRule, Allowances> {
 public:
  explicit AllowanceRule(AllowanceParameters parameters) : p_(std::move(parameters)) {}

  Interests interests() const override { return {.ties_formed = true, .ties_ended = true}; }
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
    begin_step(world, 0);
  }

  void begin_step(World& world, double /*years*/) override {
    turn_year(world);
    const bool restricted = p_.eligible != Group{};
    candidates_.fill(world, p_.layer, wanted(world), random(), [&](PersonId person) {
      if (restricted && !p_.eligible.contains(world.traits(person))) return 0.0;
      if (!p_.weighted) return 1.0;
      return spare(world, person) / static_cast<double>(largest_[world.people.male(person)]);
    });
  }

  bool has_room(World& world, PersonId person) override {
    turn_year(world);
    return world.network.degree(person) + records_[person].ended < records_[person].allowance;
  }

  void entered(World& world, PersonId person) override {
    const bool male = world.people.male(person);
    const std::optional<int> bequest = bequests_.take(male);
    const int allowance = bequest ? *bequest : draw_allowance(male);
    records_[person] = {allowance};
    total_ += allowance;
    largest_[male] = std::max(largest_[male], allowance);
    review(world, person);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (p_.inherited) bequests_.leave(world.people.male(person), records_[person].allowance);
    total_ -= records_[person].allowance;
    records_[person].allowance = 0;
    review(world, person);
  }

  void tie_formed(World& world, const Tie& tie) override {
    for (const PersonId person : {tie.first, tie.second}) review(world, person);
  }
  void tie_ended(World& world, const Tie& tie) override {
    // A hair less than a year, so that a tie which ended between steps is forgotten by that step.
    constexpr double memory = 1 - 1e-7;
    for (const PersonId person : {tie.first, tie.second}) {
      if (p_.window == Window::rolling_year) schedule_for(world, person, world.now + memory, 0);
      if (p_.window == Window::simultaneous) {
        review(world, person);
      } else {
        ++records_[person].ended;
      }
    }
  }
  void on_event(World& world, const Event& event) override {
    if (!world.still_here(event)) return;
    --records_[event.subject].ended;
    review(world, event.subject);
  }

 private:
  using Window = AllowanceParameters::Window;
  struct Record {
    int allowance = 0;
    int ended = 0;  // ties that are over, but still count
  };

  int draw_allowance(bool male) {
    const double drawn = std::min(p_.allowances[male ? 1 : 0].draw(random()), 1e4);
    return std::max(static_cast<int>(std::lround(drawn)), p_.minimum);
  }
  int spare(const World& world, PersonId person) const {
    int left = records_.get(person).allowance;
    for (const std::size_t layer : p_.share_layers) left -= world.network.degree(person, layer);
    return left;
  }
  void review(const World& world, PersonId person) {
    const Record record = records_[person];
    candidates_.set(person, world.people.male(person),
                    world.network.degree(person) + record.ended < record.allowance);
  }

  void turn_year(const World& world) {
    const double year = std::floor(world.start_year + world.now + 1e-9);
    if (p_.window != Window::calendar_year || year == year_) return;
    year_ = year;
    world.people.for_each([&](PersonId person) {
      if (std::exchange(records_[person].ended, 0) > 0) review(world, person);
    });
  }

  /// Of a year's ties of duration d, a step of length s sees (s + d) / (1 + d): Cuadros et al.
  /// 2011, equation 4.
  double wanted(const World& world) const {
    double ends = 0;
    if (p_.eligible == Group{}) {
      ends = total_;
      for (const std::size_t layer : p_.share_layers) ends -= 2.0 * world.network.ties(layer);
    } else {
      world.people.for_each([&](PersonId person) {
        if (p_.eligible.contains(world.traits(person))) ends += spare(world, person);
      });
    }
    const double duration = world.values[p_.duration].value();
    return ends / 2 * p_.current_share.value_or((p_.step.years + duration) / (1 + duration));
  }

  AllowanceParameters p_;
  PerPerson<Record> records_;
  Candidates candidates_;
  Bequests<int> bequests_;
  double total_ = 0;
  std::array<int, 2> largest_{1, 1};
  double year_ = -1;
};

void read_allowances(const ParameterReader& in, AllowanceParameters& parameters) {
  using Window = AllowanceParameters::Window;
  parameters.allowances = {read_gamma(in.section("female"), "partners"),
                           read_gamma(in.section("male"), "partners")};
  parameters.minimum = static_cast<int>(in.whole(
      {.key = "minimum",
       .fallback = 1,
       .range = {0, 100},
       .unit = "partners",
       .help = "Each lifelong allowance of partners is a gamma draw, rounded, and at least this"}));
  const std::string window =
      in.choice({.key = "window",
                 .fallback = "calendar-year",
                 .help = "The partners that count against the allowance: those since January, "
                         "those of the last twelve months, or only the current ones"},
                {"calendar-year", "rolling-year", "simultaneous"});
  parameters.window = window == "calendar-year"  ? Window::calendar_year
                      : window == "rolling-year" ? Window::rolling_year
                                                 : Window::simultaneous;
  parameters.weighted =
      in.flag({.key = "weighted",
               .fallback = true,
               .help = "Whether people are picked by their allowance, less their ties under the "
                       "rule share, or with equal chances"});
  parameters.current_share = in.optional_number(
      {.key = "current_share",
       .range = probability,
       .help = "Share of the year's allowances to fill at any one time; by default (step + "
               "duration) / (1 year + duration)"});
}

}  // namespace

ModulePlan read_allowance_rule(const QuotaLayer& layer,
                               const std::vector<std::size_t>& share_layers) {
  AllowanceParameters parameters{layer.index, share_layers, layer.spec().eligible,
                                 layer.spec().duration, layer.step};
  read_allowances(layer.in.section("allowance"), parameters);
  parameters.inherited = read_inheritance(layer.inputs).allowance;
  layer.in.require(layer.inputs.varying.values[parameters.duration].parts.size() == 1, "duration",
                   "cannot differ by group under the rule allowance");
  return {.name = "allowances of " + layer.spec().name,
          .make = [parameters] { return std::make_unique<AllowanceRule>(parameters); }};
}

}  // namespace epitie

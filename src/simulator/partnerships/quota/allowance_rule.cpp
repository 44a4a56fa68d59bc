#include <utility>

#include "population/gamma.hpp"
#include "simulator/demography/inheritance.hpp"
#include "simulator/engine/request.hpp"
#include "simulator/partnerships/quota/candidates.hpp"
#include "simulator/partnerships/quota/quota.hpp"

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
  std::string key;
};

/// Casual ties among people who have had fewer partners, in any layer, than their allowance.
class AllowanceRule : public Copyable<AllowanceRule, Allowances> {
 public:
  explicit AllowanceRule(AllowanceParameters parameters) : p_(std::move(parameters)) {}

  Interests interests() const override {
    Interests wanted{.ties_formed = true, .ties_ended = true};
    wanted.contacts = p_.window != Window::simultaneous;
    return wanted;
  }
  void start(World& world) override {
    world.people.for_each([&](PersonId person) { entered(world, person); });
    begin_step(world, 0);
  }

  void begin_step(World& world, double years) override {
    turn_year(world);
    const bool restricted = p_.eligible != Group{};
    const double ties = wanted(world);
    candidates_.fill(world, p_.layer, ties, random(), [&](PersonId person, bool male) {
      if (restricted && !p_.eligible.contains(world.traits(person))) return 0.0;
      return p_.weighted ? records_[person].spare() * lightest_[male ? 1 : 0] : 1.0;
    });
    // As ties per eligible person.
    const auto people = static_cast<double>(world.network.eligible(p_.layer));
    if (people == 0) return;
    const double each = 2 * years / people;
    request_.begin_step(world);
    request_.add(world, 0,
                 {years, each * ties, each * static_cast<double>(world.network.ties(p_.layer)),
                  each * 2 / people});
  }
  void finish(World& /*world*/, Run& run) override {
    // An allowance is a ceiling, but a share of it to fill is a request.
    const Request::Warn below = p_.current_share ? Request::Warn::always : Request::Warn::never;
    request_.finish(run, {.key = p_.key,
                          .kind = Request::Kind::level,
                          .rows = {{"all", below}},
                          .if_below = "One sex uses up its allowances first; lower current_share",
                          .if_above = "No tie is ended to meet it; shorten the duration",
                          .memory = infinity});
  }

  bool has_room(World& world, PersonId person) override {
    turn_year(world);
    return records_[person].has_room();
  }

  void entered(World& world, PersonId person) override {
    const bool male = world.people.male(person);
    const std::optional<Count> bequest = bequests_.take(male);
    records_.resize(world.people.slots());
    Record& record = records_[person] = {bequest ? *bequest : draw_allowance(male)};
    world.network.for_each_tie_of(person, [&](const Tie& tie) { count(tie, 1, record); });
    total_ += record.allowance;
    lightest_[male ? 1 : 0] = std::min(lightest_[male ? 1 : 0], 1.0 / record.allowance);
    review(person, male);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (p_.inherited) bequests_.leave(world.people.male(person), records_[person].allowance);
    total_ -= std::exchange(records_[person].allowance, 0);
    review(person, world.people.male(person));
  }

  void tie_formed(World& world, const Tie& tie) override {
    for (const PersonId person : {tie.first, tie.second}) {
      count(tie, 1, records_[person]);
      review(person, world.people.male(person));
    }
  }
  void tie_ended(World& world, const Tie& tie) override {
    // A hair less than a year, so that a tie which ended between steps is forgotten by that step.
    constexpr double memory = 1 - 1e-7;
    for (const PersonId person : {tie.first, tie.second}) {
      count(tie, -1, records_[person]);
      if (p_.window == Window::rolling_year) schedule_for(world, person, world.now + memory, 0);
      if (p_.window == Window::simultaneous) {
        review(person, world.people.male(person));
      } else {
        ++records_[person].ended;
      }
    }
  }
  void contact_made(World& world, const Tie& contact) override {
    tie_formed(world, contact);
    tie_ended(world, contact);
  }
  void on_event(World& world, const Event& event) override {
    if (!world.still_here(event)) return;
    --records_[event.subject].ended;
    review(event.subject, world.people.male(event.subject));
  }

 private:
  using Window = AllowanceParameters::Window;
  using Count = std::int16_t;
  struct Record {
    Count allowance = 0;
    Count ties = 0;
    Count by_share = 0;      // of those ties
    std::int32_t ended = 0;  // ties that are over, but still count

    bool has_room() const { return ties + ended < allowance; }
    int spare() const { return allowance - by_share; }
  };

  Count draw_allowance(bool male) {
    const double drawn = std::min(p_.allowances[male ? 1 : 0].draw(random()), 1e4);
    return static_cast<Count>(std::max<long>(std::lround(drawn), p_.minimum));
  }
  void count(const Tie& tie, int change, Record& record) const {
    record.ties = static_cast<Count>(record.ties + change);
    for (const std::size_t layer : p_.share_layers) {
      if (layer == tie.layer) record.by_share = static_cast<Count>(record.by_share + change);
    }
  }
  void review(PersonId person, bool male) {
    candidates_.set(person, male, records_[person].has_room());
  }

  void turn_year(const World& world) {
    const double year = std::floor(world.start_year + world.now + 1e-9);
    if (p_.window != Window::calendar_year || year == year_) return;
    year_ = year;
    world.people.for_each([&](PersonId person) {
      if (std::exchange(records_[person].ended, 0) > 0) review(person, world.people.male(person));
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
        if (p_.eligible.contains(world.traits(person))) ends += records_[person].spare();
      });
    }
    const double duration = world.values[p_.duration].value();
    return ends / 2 * p_.current_share.value_or((p_.step.years + duration) / (1 + duration));
  }

  AllowanceParameters p_;
  std::vector<Record> records_;
  Candidates candidates_;
  Bequests<Count> bequests_;
  double total_ = 0;
  std::array<double, 2> lightest_{1, 1};  // by sex: one over the largest allowance
  double year_ = -1;
  Request request_;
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
  parameters.key = layer.in.full_key("allowance");
  parameters.inherited = read_inheritance(layer.inputs).allowance;
  layer.in.require(layer.inputs.varying.values[parameters.duration].parts.size() == 1, "duration",
                   "cannot differ by group under the rule allowance");
  return {.name = "allowances of " + layer.spec().name,
          .make = [parameters] { return std::make_unique<AllowanceRule>(parameters); }};
}

}  // namespace epitie

#include "simulator/programmes/art_coverage.hpp"

#include <algorithm>

#include "simulator/engine/roster.hpp"
#include "simulator/engine/world.hpp"
#include "simulator/hiv/hiv_course.hpp"
#include "simulator/programmes/care.hpp"
#include "simulator/programmes/rounds.hpp"

namespace epitie {
namespace {

class ArtCoverage : public Copyable<ArtCoverage> {
 public:
  explicit ArtCoverage(ArtParameters parameters) : p_(std::move(parameters)) {}

  Interests interests() const override { return {.flags_followed = {}}; }
  void start(World& world) override {
    const Varying& coverage = world.values[p_.coverage.share];
    infected_ = Roster(coverage, {}, states);
    places_ = Places(world, p_.coverage, keyed_random().at(-1));
    counts_.resize(coverage.parts.size());
    cuts_.resize(coverage.parts.size());
    world.people.for_each([&](PersonId person) {
      if (world.is_infected(person)) infected(world, {person});
    });
  }
  void infected(World& world, const Infection& infection) override {
    // Kept, since a trial goes on with new random numbers, and a second draw could only delay ART.
    starting_counts_[infection.target] =
        static_cast<std::uint16_t>(std::upper_bound(p_.starting_cd4.begin(), p_.starting_cd4.end(),
                                                    random_for(world, infection.target).uniform()) -
                                   p_.starting_cd4.begin());
    infected_.add(world, *this, infection.target,
                  world.has(infection.target, on_art_flag) ? treated : early);
    if (!world.has(infection.target, on_art_flag)) follow_cd4(world, infection.target);
  }
  void leaving(World& world, PersonId person, Exit /*cause*/) override {
    if (world.is_infected(person)) infected_.remove(person);
  }
  void health_changed(World& world, PersonId person) override {
    if (!world.is_infected(person)) {
      infected_.remove(person);
    } else if (world.has(person, on_art_flag)) {
      others_start_ = others_start_ || person != starter_;
      infected_.set_state(person, treated);
    } else if (!p_.by_cd4 && infected_.state(person) == treated) {
      // The CD4 rule counts the ever treated, so under it no place comes free.
      follow_cd4(world, person);
      schedule(world, world.now, place_is_free);
    }
  }
  void changed(World& world, const Change& change) override { infected_.on_change(world, change); }
  void on_event(World& world, const Event& event) override {
    if (event.kind == Roster::birthday) {
      infected_.on_birthday(world, *this, event);
    } else if (event.kind == round) {
      hold_round(world);
    } else if (event.kind == place_is_free) {
      meet_coverage(world);
    } else if (world.still_here(event) && infected_.has(event.subject) &&
               infected_.state(event.subject) != treated) {
      follow_cd4(world, event.subject);
    }
  }

  void begin_step(World& world, double years) override {
    places_.begin_step(world);
    full_adherers_.begin_step(world);
    note_cuts(world);
    round_years_ = schedule_rounds(world, *this, years, round);
    hold_round(world);
    if (doses_checked_.is_due(world, years)) check_doses(world);
  }

  void measure(World& world, std::span<double> outcomes) override {
    std::array<double, 2> covered{};
    std::array<double, 2> counted{};
    for (std::size_t group = 0; group < infected_.groups(); ++group) {
      for (std::size_t state = p_.by_cd4 ? eligible : early; state < states; ++state) {
        for (const PersonId person : infected_.members(group, state)) {
          ++counted[world.people.male(person) ? 1 : 0];
          covered[world.people.male(person) ? 1 : 0] += state == treated ? 1 : 0;
        }
      }
    }
    outcomes[0] = (covered[0] + covered[1]) / (counted[0] + counted[1]);
    outcomes[1] = covered[0] / counted[0];
    outcomes[2] = covered[1] / counted[1];
  }

  void finish(World& world, Run& run) override {
    places_.finish(run, coverage_terms(world));
    const auto share = [&](VaryingId id) {
      return Request::terms_for(world.values[id], Request::Kind::share);
    };
    full_adherers_.finish(run, share(p_.full_adherers));
    doses_.finish(run, share(p_.partial_adherence));
  }

 private:
  /// In the order of their claim to a place, the last first. Those who have lost their treatment
  /// come before all others, or an interruption would pass places on to people who gain more from
  /// them, and so do good.
  enum State : std::size_t {
    early,
    eligible,
    ready,
    lapsed_early,
    lapsed_eligible,
    lapsed_ready,
    treated,
    states
  };
  enum Kind : std::uint16_t { passes_mark, round, place_is_free };
  using Surplus = ArtParameters::Surplus;
  struct Cut {
    double share = 0;  // at the last step
    double due = 0;    // people who may still lose their treatment to it
  };

  /// Lists an untreated person by their count, and asks to hear when it passes the next mark.
  void follow_cd4(World& world, PersonId person) {
    const double eligible_at = world.course().time_at_cd4(person, p_.eligible_cd4);
    const double ready_at = world.course().time_at_cd4(person, starting_counts_[person]);
    const std::size_t state = world.now >= ready_at      ? ready
                              : world.now >= eligible_at ? eligible
                                                         : early;
    infected_.set_state(person, infected_.state(person) > ready ? lapsed_early + state : state);
    if (state != ready)
      schedule_for(world, person, state == early ? eligible_at : ready_at, passes_mark);
  }

  void count() {
    for (std::size_t part = 0; part < counts_.size(); ++part) {
      std::size_t people = 0;
      for (std::size_t state = p_.by_cd4 ? eligible : early; state < states; ++state) {
        people += infected_.members(part, state).size();
      }
      counts_[part] = {static_cast<double>(people), infected_.count(part, treated)};
    }
  }
  PersonId draw(const Places::Pool& pool, std::size_t state) {
    std::size_t total = 0;
    for (const std::size_t part : pool.parts) total += infected_.members(part, state).size();
    if (total == 0) return nobody;
    std::size_t place = random().below(total);
    for (const std::size_t part : pool.parts) {
      const std::vector<PersonId>& members = infected_.members(part, state);
      if (place < members.size()) return members[place];
      place -= members.size();
    }
    return nobody;
  }

  void note_cuts(const World& world) {
    for (std::size_t part = 0; part < cuts_.size(); ++part) {
      const double share = world.values[p_.coverage.share].parts[part].now;
      Cut& cut = cuts_[part];
      if (share < cut.share) {
        cut.due += infected_.count(part, treated) * (1 - share / cut.share);
        has_fallen_ = true;
      } else {
        cut.due = 0;
      }
      cut.share = share;
    }
  }

  void hold_round(World& world) {
    meet_coverage(world);
    places_.record(world, counts_, round_years_);
  }

  /// The dissertation's rule rounds up, which is kept where it adds little.
  bool rounds_up(const Places::Pool& pool, double people) const {
    constexpr double many_places = 5;
    return p_.by_cd4 && places_.pools().size() == 1 && pool.share * people >= many_places;
  }

  void meet_coverage(World& world) {
    count();
    bool any_moved = false;
    for (const Places::Pool& pool : places_.pools()) {
      const auto [people, covered] = pool.total(counts_);
      const bool up = rounds_up(pool, people);
      const double places = up ? std::ceil(pool.share * people) : pool.places(people);
      const double vacant = (up ? places : pool.places_to_fill(people)) - covered;
      if (covered > places) any_moved |= stop_some(world, pool, covered - places);
      if (vacant > 0) any_moved |= start_some(world, pool, static_cast<long>(vacant));
    }
    if (any_moved) count();
  }

  bool start_some(World& world, const Places::Pool& pool, long vacant) {
    long started = 0;
    for (std::size_t state = treated; state-- > (p_.by_cd4 ? ready : early);) {
      for (; started < vacant; ++started) {
        starter_ = draw(pool, state);
        if (starter_ == nobody) break;
        if (!resume_art(world, starter_)) start_first_time(world, starter_);
      }
    }
    starter_ = nobody;
    return started > 0;
  }

  void start_first_time(World& world, PersonId person) {
    const bool fully =
        random_for(world, person).with(1).chance(world.value_for(p_.full_adherers, person));
    full_adherers_.draw(world, p_.full_adherers, person, fully);
    start_art(world, person, fully ? 1 : world.value_for(p_.partial_adherence, person));
  }

  bool stop_some(World& world, const Places::Pool& pool, double surplus) {
    if (p_.surplus == Surplus::keep) return false;
    if (p_.surplus == Surplus::stop_at_cuts) {
      double due = 0;
      for (const std::size_t part : pool.parts) due += std::exchange(cuts_[part].due, 0);
      surplus = std::clamp(std::ceil(due), 0.0, surplus);
      cuts_[pool.parts.front()].due = due - surplus;
    }
    for (auto left = static_cast<long>(surplus); left > 0; --left) {
      const PersonId person = draw(pool, treated);
      if (person == nobody) break;
      stop_art(world, person);
      if (p_.by_cd4 && infected_.has(person) && !world.has(person, on_art_flag))
        follow_cd4(world, person);
    }
    return surplus > 0;
  }

  /// A partial adherer keeps the adherence with which they started.
  void check_doses(World& world) {
    doses_.begin_step(world);
    for (std::size_t part = 0; part < infected_.groups(); ++part) {
      for (const PersonId person : infected_.members(part, treated)) {
        const HivCourse::Treatment treatment = world.course().treatment(world, person);
        const double asked = treatment.adherence.value_or(0);
        if (asked == 0 || asked == 1 || !world.has(person, on_art_flag)) continue;
        doses_.add(world, world.values[p_.partial_adherence].part_of(world.traits(person)),
                   {1, asked, treatment.dosed ? 1.0 : 0.0, asked * (1 - asked)});
      }
    }
  }

  Request::Terms coverage_terms(const World& world) const {
    Request::Terms terms = places_.terms(world);
    if (p_.by_cd4) {
      // In a young epidemic few are ill enough to start.
      for (Request::Row& row : terms.rows) row.below = Request::Warn::unless_only_at_first;
      terms.if_below =
          "Under the CD4 rule it is a cap, and too few people are at or below their starting "
          "count; use art.rule = \"infected\" or [cascade] for more";
    }
    if (p_.surplus == Surplus::stop) {
      terms.if_above = "People start again as fast as they are stopped; lower cascade.start_rate";
    } else if (p_.surplus == Surplus::keep) {
      terms.if_above = "For a cut to take people off treatment, set art.surplus = \"stop-at-cuts\"";
      for (Request::Row& row : terms.rows) {
        if (!has_fallen_ || others_start_) row.above = Request::Warn::never;
      }
    } else if (others_start_) {
      terms.if_above =
          "[cascade] starts people too. Lower its rates, or set art.surplus = \"stop\" to make the "
          "coverage a limit, or \"keep\" to make it a floor";
    } else {
      terms.if_above =
          "The treated outlive the untreated, and stay on ART as they change group; to take the "
          "surplus off treatment, set art.surplus = \"stop\"";
    }
    return terms;
  }

  ArtParameters p_;
  Roster infected_;
  PerPerson<std::uint16_t> starting_counts_;
  Places places_;
  std::vector<Places::Count> counts_;  // these two are by part of the coverage
  std::vector<Cut> cuts_;
  double round_years_ = 0;
  PersonId starter_ = nobody;  // whom this programme is starting
  bool others_start_ = false;
  bool has_fallen_ = false;
  Request full_adherers_, doses_;
  Yearly doses_checked_;
};

}  // namespace

std::unique_ptr<Module> make_art_coverage(const ArtParameters& parameters) {
  return std::make_unique<ArtCoverage>(parameters);
}

}  // namespace epitie

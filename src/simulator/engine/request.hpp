#pragma once

#include <optional>
#include <string>
#include <vector>

#include "simulator/engine/module.hpp"

namespace epitie {

/// What one key asked for and what the run gave, by group and year. A module keeps one for each of
/// its coverages and rates. They make the table `realised`, and its warnings.
class Request {
 public:
  /// A `level` is any mean over time. A `duration` is entered as a rate of ending.
  enum class Kind { share, rate, level, duration };
  enum class Warn {
    always,
    never,
    unless_peak_is_met,   ///< for a limit that a programme approaches at its own pace
    unless_only_at_first  ///< passes over the years before it is first met, if it ever is
  };

  struct Row {
    std::string group;  ///< rows of one name are added up
    Warn below = Warn::always;
    Warn above = Warn::always;
    bool excused = false;  ///< shown, but not judged
  };
  /// How to name and judge the entries.
  struct Terms {
    std::string key;
    Kind kind = Kind::share;
    std::vector<Row> rows;
    /// What the user can do about a miss; the last is for one that is there from the first year.
    std::string if_below, if_above, if_from_start;
    /// A miss matters beyond this share of what was asked, or `drift` after the first two years,
    /// but always beyond `most` and never within `least`.
    double tolerance = 0.1, drift = 0.1, least = 0, most = infinity;
    double memory = 1;  ///< years for which a chance miss lasts
  };
  /// Sums over people or person-years, which are the `weight`.
  struct Entry {
    double weight = 0, asked = 0, realised = 0;
    double variance = 0;  ///< of `realised`, when all is well
  };
  /// The usual terms, with a row for each part of the key.
  static Terms terms_for(const Varying& varying, Kind kind);

  /// The part whose label stands for this one's people. That is another if the scenario did not
  /// write this group, which comes from an overlap or from a fellow arm.
  static std::size_t labelled_part(const Varying& varying, std::size_t part);

  /// Entries count in the calendar year in which their step began.
  void begin_step(const World& world);
  void add(const World& world, std::size_t row, const Entry& entry);
  /// For `years`, `have` of `people` had what a share `asked` should.
  void hold(const World& world, std::size_t row, double asked, double people, double have,
            double years);
  /// One person had the chance that `share` gives them.
  void draw(const World& world, VaryingId share, PersonId person, bool happened);
  /// Time at a rate, and one of the events that it gave.
  void expose(const World& world, std::size_t row, double asked, double person_years) {
    add(world, row, {person_years, asked * person_years, 0, asked * person_years});
  }
  void count(const World& world, std::size_t row);

  /// Leaves out a key that was 0 throughout.
  void finish(Run& run, const Terms& terms) const;

 private:
  std::vector<std::vector<Entry>> rows_;  // by year of the run
  std::optional<std::size_t> year_;
  int first_year_ = 0;
};

/// Picks one step in each calendar year, for a census: the one that passes its middle, or a later
/// one if the module starts then.
class Yearly {
 public:
  bool is_due(const World& world, double step_years);

 private:
  int done_ = -1;
};

}  // namespace epitie

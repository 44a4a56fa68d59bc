#pragma once

#include <array>
#include <vector>

#include "simulator/engine/run/plan.hpp"
#include "simulator/engine/world.hpp"

namespace epitie {

/// The people and the period that a run is of.
struct Scope {
  double people = 0;  ///< at the start
  double male_share = 0;
  double age_from = 0;
  double age_below = 0;
  double start_year = 0;
  double years = 0;
  double window = 0;

  static Scope of(const Plan& plan);
};
inline constexpr Working<Scope> run_scope{"scope"};

/// A run's outcomes and series.
class Recorder {
 public:
  explicit Recorder(const Plan& plan);
  static std::vector<Outcome> outcomes(const Plan& plan);
  static std::vector<Outcome> series_outcomes(const Plan& plan);
  static std::vector<double> series_years(const Plan& plan);

  /// Adds the time since the last call.
  void observe(const Plan& plan, const World& world);
  double next_year_end() const { return static_cast<double>(prevalences_.size()); }
  double person_years() const { return person_years_; }
  double next_row() const { return rows_ < row_times_.size() ? row_times_[rows_] : infinity; }
  /// Adds the row that is due, and closes the year if one ends there.
  void close_row(const Plan& plan, World& world);
  /// The same; until series could be finer, each row was a year's.
  void close_year(const Plan& plan, World& world) { close_row(plan, world); }
  void finish(const Plan& plan, World& world, Run& run);
  /// Over the last whole years that span the outcome window.
  double recent_incidence(const Plan& plan) const;

 private:
  /// Heads, or person-years; and new infections.
  struct Count {
    double people = 0;
    double infected = 0;
    double infections = 0;

    double prevalence() const { return infected / people; }
    double incidence() const { return infections / (people - infected); }
    Count operator+(const Count& other) const {
      return {people + other.people, infected + other.infected, infections + other.infections};
    }
    /// Adds the stretch between two censuses, by the trapezoid rule.
    void add(const Count& before, const Count& after, double years);
  };
  using BySex = std::array<Count, 2>;
  /// Sums from which the network's outcomes follow.
  struct TieCount {
    double ends = 0, gap_sum = 0, mixed_ties = 0;
    std::array<double, 2> concurrent{}, eligible{};

    void add(const TieCount& other, double years);
    void append_to(std::vector<double>& row) const;
  };
  static BySex census(const World& world);
  void extend_row(const BySex& heads, double now);
  TieCount count_ties(const World& world) const;
  static void append_epidemic(const BySex& heads, const BySex& exposure, std::vector<double>& row);
  static void append_modules(const Plan& plan, World& world, bool in_series,
                             std::vector<double>& row);
  double drift() const;

  std::vector<Sum> mixed_ties_;  // by layer
  double time_ = 0;
  BySex last_{}, year_{}, window_{};
  TieCount window_ties_;
  double window_years_ = 0;
  double person_years_ = 0;
  double deaths_before_ = 0;
  std::vector<double> prevalences_;  // at each year's end
  std::vector<Count> years_;
  // A row has its own sums, so that a finer series changes no outcome.
  std::vector<double> row_times_;
  std::size_t rows_ = 0;
  double row_time_ = 0;
  BySex row_last_{}, row_{};
  std::vector<double> series_;
};

}  // namespace epitie

#pragma once

#include <array>
#include <vector>

#include "core/parameters/parameter_reader.hpp"
#include "population/traits.hpp"

namespace epitie {

/// Untreated CD4 count and viral load, as functions of time. Viral loads are log10 copies per ml.
struct NaturalHistory {
  /// One person's course.
  struct Path {
    double infected_at = 0;
    double first_root = 0;  ///< the square root of CD4 at infection
    double fall = 0;        ///< of that root, per year
    double origin = 0;      ///< when the root was at its first value; later after time on ART

    double cd4(double time) const;
    double time_at_cd4(double cells) const;
  };

  std::array<double, 2> first_root{};  ///< women, men
  std::vector<double> fall_ages;
  std::vector<double> falls;
  double aids_cd4 = 0;
  double death_cd4 = 0;
  Rate death_rate;
  double peak = 0;
  Duration to_peak;
  double set_point = 0;
  Duration to_set_point;
  double top = 0;
  double top_cd4 = 0;
  Duration acute;

  Path path(bool male, double age_at_infection, double infected_at) const;
  double viral_load(const Path& path, double time) const;
  double highest_viral_load(const Path& path, double from, double to) const;
};

/// Below this count, people die at once.
inline constexpr double last_cd4 = 1;

/// The risk per act of Hughes et al. 2012, for an uncircumcised partner and no condom.
struct ActRisk {
  double intercept = 0;  ///< with the population's mean co-infections
  double per_viral_load = 0;
  double male = 0;
  double per_year_of_age = 0;
  double acute_factor = 0;
  double aids_factor = 0;

  double of(double viral_load, const Traits& uninfected) const;
};

/// Both read the table `hiv`.
NaturalHistory read_natural_history(const ParameterReader& hiv);
ActRisk read_act_risk(const ParameterReader& hiv, double male_share);

}  // namespace epitie

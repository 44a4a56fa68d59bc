#include "simulator/coinfections/course.hpp"

#include <cmath>

namespace epitie {
namespace {

double immunity_factor(const ImmunityCurve& curve, std::size_t infections) {
  return std::max(1 / (1 + std::pow(infections, curve.power) / curve.scale), curve.least);
}

/// The rate of an exponential wait that ends within each step with this chance.
double rate_with_chance(double chance, double step) {
  constexpr double all_but_certain = 1 - 1e-15;
  return -std::log1p(-std::min(chance, all_but_certain)) / step;
}

/// `std::ceil`, for numbers above -1, without the branches that baseline x86-64 needs.
double rounded_up(double number) {
  if (number > 1e15) return number;
  const auto whole = static_cast<std::int64_t>(number);
  return static_cast<double>(whole + (static_cast<double>(whole) < number ? 1 : 0));
}

}  // namespace

CoinfectionCourse::CoinfectionCourse(const CoinfectionSpec& spec, double step, double start_year)
    : spec_(spec),
      step_(step),
      steps_per_year_(step > 0 ? 1 / step : 0),
      start_year_(start_year),
      most_infections_(spec.from_bites ? 1000 : 0) {
  for (std::size_t infections = 0; infections <= most_infections_; ++infections) {
    const double recovery = immunity_factor(spec.recovery, infections);
    for (const CoinfectionStage& stage : spec.stages) {
      const double mean = stage.duration / recovery;
      mean_stays_.push_back(step == 0     ? mean
                            : stage.fixed ? std::round(mean / step) * step
                                          : 1 / rate_with_chance(step / mean, step));
    }
    const double susceptibility = immunity_factor(spec.susceptibility, infections);
    double yearly = 0;
    for (const double rate : spec.inoculations) {
      bite_hazards_.push_back(
          step == 0 ? rate * susceptibility
                    : rate_with_chance(-std::expm1(-rate * step) * susceptibility, step));
      yearly += bite_hazards_.back() / static_cast<double>(spec.inoculations.size());
    }
    bite_hazards_.push_back(yearly);
  }
}

/// The time over which the seasons' hazards add up to `budget`.
double CoinfectionCourse::wait_for_bite(std::size_t infections, double from, double budget) const {
  const std::size_t seasons = spec_.inoculations.size();
  const double* hazards = &bite_hazards_[infections * (seasons + 1)];
  const double yearly = hazards[seasons];
  if (!(budget < 1e6 * yearly)) return infinity;
  const auto whole_years = static_cast<double>(static_cast<std::int64_t>(budget / yearly));
  budget -= whole_years * yearly;
  const double length = 1 / static_cast<double>(seasons);
  const double year = start_year_ + from;
  const double into_year = year - static_cast<double>(static_cast<std::int64_t>(year));
  std::size_t season = std::min<std::size_t>(
      static_cast<int>(into_year * static_cast<double>(seasons)), seasons - 1);
  double stretch = static_cast<double>(season + 1) * length - into_year;
  double wait = whole_years;
  while (hazards[season] == 0 || budget > hazards[season] * stretch) {
    budget -= hazards[season] * stretch;
    wait += stretch;
    stretch = length;
    season = season + 1 == seasons ? 0 : season + 1;
  }
  return wait + budget / hazards[season];
}

void CoinfectionCourse::enter(CoinfectionCase& ill, std::uint8_t stage, double time,
                              KeyedRandom& luck) const {
  constexpr double rounding = 1e-9;
  const bool is_new = ill.stage == CoinfectionSpec::susceptible && stage != ill.stage;
  if (is_new && ill.infections < most_infections_) ++ill.infections;
  ill.stage = stage;
  const double from = step_ > 0 ? rounded_up((time - rounding) * steps_per_year_) * step_ : time;
  double wait = infinity;
  if (stage == CoinfectionSpec::susceptible) {
    if (spec_.from_bites) wait = wait_for_bite(ill.infections, from, luck.exponential());
  } else if (!spec_.stages[stage].next.empty()) {
    wait = mean_stays_[ill.infections * spec_.stages.size() + stage];
    if (!spec_.stages[stage].fixed) wait *= luck.exponential();
  }
  if (step_ > 0)
    wait = std::max(rounded_up(wait * steps_per_year_ - rounding), 1.0) * step_ - before_step_end;
  ill.until = from + wait;
}

void CoinfectionCourse::advance(CoinfectionCase& ill, KeyedRandom luck) const {
  const std::vector<CoinfectionStage::Branch>& branches = spec_.stages[ill.stage].next;
  std::uint8_t next = spec_.first_stage;
  double draw = branches.size() > 1 ? luck.uniform() : 0;
  for (const CoinfectionStage::Branch& branch : branches) {
    next = branch.stage;
    draw -= branch.share;
    if (draw < 0) break;
  }
  enter(ill, next, ill.until, luck);
}

}  // namespace epitie

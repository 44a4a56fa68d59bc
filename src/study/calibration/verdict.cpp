#include "study/calibration/verdict.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "stats/distribution.hpp"
#include "study/calibration/search.hpp"

namespace epitie::study {
namespace {

/// A score for each target, such as its miss in standard errors. An undefined one is the worst.
class Scores {
 public:
  template <typename Score>
  Scores(const std::vector<TargetCheck>& checks, const Score& score)
      : count_(static_cast<double>(checks.size())), worst_(checks.data()) {
    for (const TargetCheck& check : checks) {
      const double size = std::isnan(score(check)) ? infinity : std::abs(score(check));
      squares_ += size * size;
      if (size <= largest_) continue;
      largest_ = size;
      worst_ = &check;
    }
  }

  double largest() const { return largest_; }
  const TargetCheck& worst() const { return *worst_; }
  /// The chance of so large a sum of squares among standard normals.
  double chance_of_all() const {
    return std::isfinite(squares_) ? chi_squared_tail(squares_, count_) : 0;
  }
  /// Bonferroni's bound on the chance of so large a one.
  double chance_of_worst() const {
    return std::isfinite(largest_) ? count_ * chi_squared_tail(largest_ * largest_, 1) : 0;
  }

 private:
  double count_;
  double squares_ = 0;
  double largest_ = 0;
  const TargetCheck* worst_;
};

std::string against_target(const TargetCheck& check) {
  return fmt::format(
      "{} is {}{} against a target of {:.4g} (sd {:.2g})", check.target.label(),
      check.runs == 0 ? "undefined" : fmt::format("{:.4g}", check.mean),
      check.se > 0 ? fmt::format(" (Monte Carlo standard error {:.2g})", check.se) : "",
      check.target.value, check.target.sd);
}

/// The check at which the fresh runs contradict the emulator, by enough to matter; or null.
const TargetCheck* surprise(const std::vector<TargetCheck>& checks) {
  constexpr std::size_t enough_runs = 10;
  const Scores gaps(checks, [](const TargetCheck& check) {
    if (std::isnan(check.expected) || check.runs < enough_runs) return 0.0;
    return (check.mean - check.expected) /
           std::max(check.target.sd, 5 * std::hypot(check.se, check.search_se));
  });
  return gaps.largest() > 1 ? &gaps.worst() : nullptr;
}

struct Verdict {
  std::string reached;
  std::string text;
};

Verdict judge(const std::vector<TargetCheck>& checks, bool informed) {
  const std::string furthest = checks.size() > 1 ? "at the furthest, " : "";
  const Scores lenient(checks, [](const TargetCheck& check) { return check.z; });
  if (lenient.chance_of_all() <= 0.001) {
    const Scores hoped(checks, [](const TargetCheck& check) {
      return (check.expected - check.target.value) / check.target.sd;
    });
    return {"false", fmt::format("{}: at the nearest fit, {}.",
                                 surprise(checks) != nullptr && hoped.chance_of_all() > 0.05
                                     ? "The search did not find inputs that meet the targets"
                                     : "The targets cannot be reached within the bounds",
                                 against_target(lenient.worst()))};
  }
  const Scores noise(checks, [](const TargetCheck& check) { return check.se / check.target.sd; });
  if (noise.largest() > 1) {
    const double needed =
        4 * std::pow(noise.largest(), 2) * static_cast<double>(noise.worst().runs);
    return {"unclear",
            fmt::format("The runs are too few to check the best fit: {}. Raise `replicates`{}.",
                        against_target(noise.worst()),
                        std::isfinite(needed) ? fmt::format(" to about {:.0f}", needed) : "")};
  }
  const Scores misses(checks, [](const TargetCheck& check) {
    return (check.mean - check.target.value) / std::hypot(check.target.sd, check.se);
  });
  const std::string worst = furthest + against_target(misses.worst());
  if (misses.chance_of_all() < 0.01 || misses.chance_of_worst() < 0.05) {
    return {"unclear", fmt::format("The best fit misses by more than chance easily explains: {}. "
                                   "Check the targets and their sd, and whether an input is at an "
                                   "end of its prior.",
                                   worst)};
  }
  if (!informed) {
    return {"unclear", fmt::format("The data do not narrow the priors, so almost any inputs within "
                                   "them would fit as well as the best: {}.",
                                   worst)};
  }
  return {"true", fmt::format("The targets are reached: {}.", worst)};
}

}  // namespace

void add_verdict(Results& results, const std::vector<TargetCheck>& checks, const Points& posterior,
                 const std::vector<Input>& inputs) {
  const bool informed = posterior.empty() || is_informed(posterior);
  Verdict verdict = judge(checks, informed);
  std::vector<std::string> open;
  for (std::size_t i = 0; informed && i < inputs.size(); ++i) {
    if (!differs_from_prior(posterior, i)) open.push_back(inputs[i].key);
  }
  if (!open.empty() && verdict.reached != "false") {
    verdict.text += fmt::format(" The data do not pin down {}: {} posterior is close to its prior.",
                                join(open), open.size() > 1 ? "each one's" : "its");
  }
  const Scores blur(checks,
                    [](const TargetCheck& check) { return check.search_se / check.target.sd; });
  if (blur.largest() > 0.5 && verdict.reached != "false") {
    verdict.text +=
        " The posterior is widened by the search's Monte Carlo error; more calibration.runs would "
        "narrow it.";
  }
  results.facts["reached"] = verdict.reached;
  results.facts["verdict"] = verdict.text;
  if (const TargetCheck* check = surprise(checks)) {
    results.warnings.push_back(fmt::format(
        "the search expected {} to be {:.4g} at the best fit, but fresh runs give {:.4g}, so the "
        "posterior may be wrong; raise calibration.runs, or narrow calibration.inputs",
        check->target.label(), check->expected, check->mean));
  }
}

}  // namespace epitie::study

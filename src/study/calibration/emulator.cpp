#include "study/calibration/emulator.hpp"

#include <algorithm>
#include <cmath>

namespace epitie::study {
namespace {

/// Generous, since what it rules out is lost to the inner surfaces.
double screening_misfit(const ResponseSurface& surface, const std::vector<double>& point) {
  return surface.deviance(point, 3, 0.5).misfit;
}

}  // namespace

Emulator::Emulator(Points inputs, Points residuals) {
  const std::size_t dimensions = inputs.front().size();
  const std::size_t fewest = 2 * ResponseSurface::terms(dimensions) + 8;
  // About the 99.9th percentile of chi-squared, for the directions that the targets can constrain.
  const double margin = 8 + 2.5 * static_cast<double>(std::min(dimensions, residuals[0].size()));
  while (true) {
    Level& level = levels_.emplace_back(Level{ResponseSurface(inputs, residuals)});
    const std::size_t count = inputs.size();
    if (count <= fewest) return;
    std::vector<double> misfits;
    misfits.reserve(count);
    for (const auto& point : inputs) misfits.push_back(screening_misfit(level.surface, point));
    std::vector<double> sorted = misfits;
    std::sort(sorted.begin(), sorted.end());
    // Where the targets are out of reach, the region stays wide enough to show the slopes. And no
    // surface is trusted to rule out more than half of its points.
    const double good = sorted[count / 4];
    level.cutoff = std::max(
        {good + margin, std::pow(std::sqrt(good) + 3, 2), sorted[std::max(count / 2, fewest)]});
    std::size_t kept = 0;
    for (std::size_t i = 0; i < count; ++i) {
      if (misfits[i] > level.cutoff) continue;
      std::swap(inputs[kept], inputs[i]);
      std::swap(residuals[kept++], residuals[i]);
    }
    if (kept > count * 9 / 10) return;
    inputs.resize(kept);
    residuals.resize(kept);
  }
}

double Emulator::log_likelihood(const std::vector<double>& point, Tolerance tolerance) const {
  constexpr double vast = 1e10;
  for (std::size_t i = 0; i + 1 < levels_.size(); ++i) {
    const double misfit = screening_misfit(levels_[i].surface, point);
    if (misfit <= levels_[i].cutoff) continue;
    return -vast * (static_cast<double>(levels_.size() - i) - levels_[i].cutoff / misfit);
  }
  const auto [local, log_determinant, typical] =
      innermost().deviance(point, tolerance.own, tolerance.scatter);
  const double misfit = std::clamp(local, typical - tolerance.leeway, typical + tolerance.leeway);
  return -(misfit + log_determinant) / 2;
}

}  // namespace epitie::study

#include "scan/search/monte_carlo.hpp"

#include <hwy/aligned_allocator.h>

#include <algorithm>
#include <limits>
#include <mutex>

#include "core/error.hpp"
#include "core/random.hpp"
#include "platform/parallel.hpp"
#include "scan/search/sieve.hpp"

// Nearly every circle is far from its replicate's maximum. So each passes three tests of rising
// cost: its count against whole-number limits, for many replicates at once; a polynomial bound
// against that replicate's best so far; and only then the ratio itself. The first two never reject
// a circle that would raise a maximum, so the maxima are exact in any order of work.

namespace epitie::scan {
namespace {

/// A scattered few come first, to raise the maxima soon. The rest follow their neighbours, whose
/// circles have brought the same counts into the processor's cache.
std::vector<std::size_t> order_of_work(const Sites& sites) {
  std::vector<std::size_t> centres = sites.tour();
  const auto rest = std::stable_partition(
      centres.begin(), centres.end(), [](std::size_t site) { return scramble(site) % 16 == 0; });
  std::ranges::sort(centres.begin(), rest, {}, scramble);
  return centres;
}

/// As many replicates as are held in memory together.
template <typename Count>
class Round {
 public:
  Round(const Sites& sites, const Likelihood& likelihood, std::size_t replicates)
      : sites_(sites),
        likelihood_(likelihood),
        blocks_((replicates + block_size - 1) / block_size),
        counts_(hwy::AllocateAligned<Count>(blocks_ * block_size * sites.all().size())),
        best_(replicates),
        centres_(order_of_work(sites)) {
    if (!counts_) throw std::bad_alloc();
  }

  void draw(const NullSampler& sampler, std::uint64_t first_replicate) {
    parallel_for(blocks_, [&](std::size_t index) {
      for (std::size_t lane = 0; lane < block_size; ++lane) {
        const std::vector<std::int64_t> cases = sampler(first_replicate + replicate(index, lane));
        for (std::size_t site = 0; site < cases.size(); ++site) {
          block(index)[site * block_size + lane] = static_cast<Count>(cases[site]);
        }
      }
    });
  }

  std::vector<double> maxima(const std::atomic<bool>* stop) {
    parallel_for(available_threads(), [&](std::size_t /*worker*/) {
      Work work{.best = std::vector<double>(best_.size())};
      while (exchange(work)) {
        if (stop != nullptr && *stop) throw Cancelled();
        plan(work);
        for (std::size_t index = 0; index < blocks_; ++index) search(work, index);
      }
    });
    return best_;
  }

 private:
  /// One centre's circles.
  struct Path {
    std::vector<Circle> circles;
    std::vector<Bound> bounds;
    std::vector<Step<Count>> steps;
  };

  struct Work {
    std::vector<double> best;
    std::span<const std::size_t> centres;
    std::vector<Path> paths;
    std::vector<Candidate> candidates;
  };

  Count* block(std::size_t index) const {
    return counts_.get() + index * block_size * sites_.all().size();
  }

  /// Spare lanes of the last block repeat the last replicate.
  std::size_t replicate(std::size_t index, std::size_t lane) const {
    return std::min(index * block_size + lane, best_.size() - 1);
  }

  /// Pools a worker's maxima with the others' and gives it more centres. A batch lets a block stay
  /// in the processor's cache; the first are small, because the maxima are still rising fast.
  bool exchange(Work& work) {
    const std::scoped_lock lock(mutex_);
    for (std::size_t i = 0; i < best_.size(); ++i) {
      best_[i] = work.best[i] = std::max(best_[i], work.best[i]);
    }
    const std::size_t batch = std::clamp<std::size_t>(taken_ / 4, 1, 16);
    work.centres = std::span(centres_).subspan(taken_, std::min(batch, centres_.size() - taken_));
    taken_ += work.centres.size();
    return !work.centres.empty();
  }

  void plan(Work& work) const {
    const double lowest_best = std::ranges::min(work.best);
    work.paths.resize(work.centres.size());
    for (std::size_t i = 0; i < work.centres.size(); ++i) {
      Path& path = work.paths[i];
      sites_.find_circles(work.centres[i], path.circles);
      path.bounds.resize(path.circles.size());
      path.steps.resize(path.circles.size());
      for (std::size_t step = 0; step < path.circles.size(); ++step) {
        path.bounds[step] = likelihood_.bound(path.circles[step].people);
        const auto [fewest, most] = likelihood_.dull_counts(path.bounds[step], lowest_best);
        path.steps[step] = {path.circles[step].site,
                            {static_cast<Count>(fewest), static_cast<Count>(most)}};
      }
    }
  }

  void search(Work& work, std::size_t index) const {
    for (const Path& path : work.paths) {
      work.candidates.clear();
      sieve(block(index), path.steps, work.candidates);
      for (const Candidate& candidate : work.candidates) {
        double& best = work.best[replicate(index, candidate.replicate)];
        if (path.bounds[candidate.step].at(candidate.cases) <= best) continue;
        best =
            std::max(best, likelihood_.llr(path.circles[candidate.step].people, candidate.cases));
      }
    }
  }

  const Sites& sites_;
  const Likelihood& likelihood_;
  std::size_t blocks_;
  hwy::AlignedFreeUniquePtr<Count[]> counts_;
  std::mutex mutex_;
  std::vector<double> best_;
  std::vector<std::size_t> centres_;
  std::size_t taken_ = 0;
};

template <typename Count>
std::vector<double> maxima_in_rounds(const Sites& sites, const Likelihood& likelihood,
                                     const NullSampler& sampler, const Search& search) {
  constexpr std::size_t memory = std::size_t{256} << 20;
  const std::size_t block_bytes = block_size * sizeof(Count) * sites.all().size();
  const std::size_t per_round = block_size * std::clamp<std::size_t>(memory / block_bytes, 1, 32);
  std::vector<double> maxima;
  while (maxima.size() < search.replicates) {
    Round<Count> round(sites, likelihood, std::min(per_round, search.replicates - maxima.size()));
    round.draw(sampler, maxima.size() + 1);
    std::ranges::copy(round.maxima(search.stop), std::back_inserter(maxima));
  }
  return maxima;
}

}  // namespace

std::vector<double> null_maxima(const Sites& sites, const Likelihood& likelihood,
                                const NullSampler& sampler, const Search& search) {
  return sites.cases() <= std::numeric_limits<std::int16_t>::max()
             ? maxima_in_rounds<std::int16_t>(sites, likelihood, sampler, search)
             : maxima_in_rounds<std::int32_t>(sites, likelihood, sampler, search);
}

}  // namespace epitie::scan

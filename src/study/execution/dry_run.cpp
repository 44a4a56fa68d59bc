#include "study/execution/dry_run.hpp"

#include <algorithm>
#include <numeric>

#include "core/start_check.hpp"
#include "core/text.hpp"
#include "platform/workers.hpp"

namespace epitie::study {
namespace {

/// Preparing a deterministic model costs as much as running it, so its extremes stand for the rest.
std::vector<std::size_t> samples_to_check(const Plan& plan) {
  if (plan.model.deterministic && plan.sampler.active()) return plan.sampler.extremes();
  std::vector<std::size_t> samples(plan.sampler.size());
  std::iota(samples.begin(), samples.end(), 0);
  return samples;
}

std::string place_in_study(const Plan& plan, std::size_t scenario, std::size_t sample,
                           std::size_t alternative) {
  std::vector<std::string> parts{plan.describe(scenario, alternative)};
  if (plan.sampler.active()) parts.push_back(fmt::format("sample {}", sample + 1));
  std::erase(parts, "");
  return parts.empty() ? "" : "\n  at " + join(parts);
}

/// Returns whether a first state was set up.
bool check_point_start(const Plan& plan, std::size_t scenario, std::size_t sample, Context context,
                       bool first_state) {
  bool started = false;
  std::size_t arm = 0;
  try {
    const Point point = plan.point(scenario, plan.sampled(scenario, sample));
    context.seed = point.seed;
    for (; arm < point.setups.size(); ++arm) {
      context.check_stop();
      if (auto* check = dynamic_cast<StartCheck*>(point.setups[arm].get())) {
        check->check_start(context, first_state);
        started = first_state;
      } else {
        point.setups[arm]->prepare(context);
      }
    }
  } catch (const InputError& error) {
    throw InputError("{}{}", error.what(), place_in_study(plan, scenario, sample, arm));
  } catch (const RunError& error) {
    throw RunError("{}{}", error.what(), place_in_study(plan, scenario, sample, arm));
  }
  return started;
}

}  // namespace

DryRun dry_run(const Plan& plan, const Options& options) {
  constexpr std::size_t most_started = 50;
  const std::vector<std::size_t> samples = samples_to_check(plan);
  const std::size_t count = plan.scenarios * samples.size();
  const std::size_t stride = (count + most_started - 1) / most_started;
  Workers workers(options.threads);
  Cache fits(64);
  const Context context{.cache = options.cache != nullptr ? options.cache : &fits,
                        .stop = options.stop,
                        .parallel = [&](std::size_t size, const Workers::Body& body) {
                          workers.for_each_nested(size, body);
                        }};
  std::atomic<std::size_t> started = 0;
  workers.for_each(count, [&](std::size_t i) {
    const bool first_state = i % stride == 0 || i + 1 == count;
    if (check_point_start(plan, i / samples.size(), samples[i % samples.size()], context,
                          first_state)) {
      ++started;
    }
  });
  return {count, started};
}

}  // namespace epitie::study

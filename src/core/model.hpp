#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "core/cache.hpp"
#include "core/error.hpp"
#include "core/parameters/parameter_reader.hpp"
#include "core/results.hpp"
#include "core/workings.hpp"

namespace epitie {

/// How the terminal and the pages show an outcome. Files always hold the plain number.
enum class Scale { plain, share, per_person_year, count };

struct Outcome {
  std::string name;
  Scale scale = Scale::plain;
  std::string help;
  bool headline = false;  ///< printed in the terminal, and leads the report
};

/// What one run gives. An undefined number is `missing`, with a warning that says why.
struct Run {
  std::vector<double> outcomes;          ///< in the order of `Setup::outcomes`
  std::vector<double> series;            ///< for each of `Setup::series_years`, each series outcome
  std::vector<double> working;           ///< what release 0.1.0 had in place of `workings`
  std::map<std::string, Table> details;  ///< the study stacks these under scenario and replicate
  std::vector<std::string> warnings;
  Workings workings;  ///< records that only `Setup::conclude` reads
};

/// What a study lends to a model.
struct Context {
  std::uint64_t seed = 1;
  Cache* cache = nullptr;  ///< shared by the study's scenarios; never null in a study
  const std::atomic<bool>* stop = nullptr;
  /// Runs body(0) .. body(count - 1), on the study's threads if it is set.
  std::function<void(std::size_t count, const std::function<void(std::size_t)>& body)> parallel;
  /// Says what a long `prepare` is doing, if it is set.
  std::function<void(const std::string&)> announce;

  void check_stop() const {
    if (stop != nullptr && stop->load(std::memory_order_relaxed)) throw Cancelled();
  }
};

/// A model with its parameters: one scenario. After `prepare`, any thread may call `run`.
class Setup {
 public:
  virtual ~Setup() = default;

  virtual std::vector<Outcome> outcomes() const = 0;
  virtual std::vector<Outcome> series_outcomes() const { return {}; }
  virtual std::vector<double> series_years() const { return {}; }

  /// Called on a baseline and on each of its alternatives, before `prepare`, with all of them. A
  /// model makes here whatever choices they must share, so that they differ only as they say.
  /// It returns warnings of where this one still differs by more.
  virtual std::vector<std::string> agree_with(std::span<const Setup* const> /*arms*/) { return {}; }
  /// Work that the replicates share, such as fitting. It may throw InputError.
  virtual void prepare(const Context& /*context*/) {}
  /// Depends on nothing but the parameters, the seed and `replicate`, which counts from 1.
  virtual Run run(const Context& context, std::uint64_t replicate) const = 0;
  /// This run and the same replicate of each prepared alternative, in order. A model that can
  /// simulate their shared history once overrides this; the results must not differ.
  virtual std::vector<Run> run_with(const Context& context, std::uint64_t replicate,
                                    std::span<const Setup* const> alternatives) const {
    std::vector<Run> runs{run(context, replicate)};
    for (const Setup* other : alternatives) runs.push_back(other->run(context, replicate));
    return runs;
  }
  /// Tables and warnings about one scenario's runs together, such as `network`. It reads only
  /// their `outcomes` and `workings`, and does not need `prepare`. The study stacks each table
  /// under the swept keys.
  virtual Results conclude(std::span<const Run> /*runs*/) const { return {}; }
  /// Sorts the `working` of a run that release 0.1.0 saved into `workings`.
  virtual void upgrade(Run& /*run*/) const {}
};

struct Model {
  std::string name;
  std::string summary;
  bool deterministic = false;
  /// Declares and reads every key. It is quick, and the caller then calls `finish` on the reader.
  std::function<std::unique_ptr<Setup>(const ParameterReader&)> read;
  /// The same keys, set up for `epitie diagnose`; empty if the model has no diagnostics.
  std::function<std::unique_ptr<Setup>(const ParameterReader&)> read_diagnosis;
};

}  // namespace epitie

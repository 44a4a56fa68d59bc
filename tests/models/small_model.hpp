#pragma once

#include <gtest/gtest.h>
#include <rapidcheck.h>

#include <cmath>
#include <map>
#include <string>

#include "core/text.hpp"
#include "models/models.hpp"

namespace epitie::test {

/// One run of a deterministic model, read from keys as a study would.
struct Point {
  Point(const std::string& name, Value::Entries keys) {
    const Value scenario(std::move(keys));
    const ParameterReader in(scenario);
    for (const Model& model : all_models()) {
      if (model.name == name) setup = model.read(in);
    }
    in.finish();
    run = setup->run({}, 1);
    const std::vector<Outcome> names = setup->outcomes();
    EXPECT_EQ(names.size(), run.outcomes.size());
    for (std::size_t i = 0; i < names.size(); ++i) outcomes[names[i].name] = run.outcomes[i];
  }

  double operator[](const std::string& outcome) const { return outcomes.at(outcome); }
  Table table(const std::string& name) const { return setup->conclude({&run, 1}).tables.at(name); }
  std::string warnings() const { return join(run.warnings); }

  std::unique_ptr<Setup> setup;
  Run run;
  std::map<std::string, double> outcomes;
};

/// A fraction that is often exactly 0 or 1, where formulas tend to break.
inline double any_fraction() {
  return *rc::gen::weightedOneOf<int>({{1, rc::gen::element(0, 1000)},
                                       {3, rc::gen::resize(100, rc::gen::inRange(0, 1001))}}) /
         1000.0;
}

}  // namespace epitie::test

/// The value, rounded to six significant digits, is the expected one.
#define EXPECT_SIX_DIGITS(value, expected) \
  EXPECT_EQ(fmt::format("{:.5e}", value), fmt::format("{:.5e}", static_cast<double>(expected)))

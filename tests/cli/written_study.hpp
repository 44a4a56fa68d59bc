#pragma once

#include <algorithm>
#include <string>
#include <vector>

#include "io/tables/table_reader.hpp"
#include "support/errors.hpp"
#include "support/places.hpp"

namespace epitie::test {

/// A few people on one layer, with nothing to warn of. `--set` changes it.
inline const std::string small_town = R"(
  years = 3
  replicates = 2
  population.size = 400
  hiv.initial_prevalence = 0.2
  network.main = { mean_degree = 0.6, duration = "1 year" }
)";

/// A scenario's file in a folder of its own, and the program run on it.
class WrittenStudy {
 public:
  explicit WrittenStudy(const std::string& text) : file_(scratch.write("study.toml", text)) {}

  /// Each of `words` that is no flag and has an equals sign is given to `--set`.
  Finished command(const std::string& name, const std::vector<std::string>& words = {}) const {
    std::vector<std::string> all{name, file_, "--threads", "1"};
    for (const std::string& word : words) {
      if (!word.starts_with("--") && word.find('=') != std::string::npos) all.emplace_back("--set");
      all.push_back(word);
    }
    if (std::count(words.begin(), words.end(), "--out") == 0) {
      all.insert(all.end(), {"--out", out(), "--overwrite"});
    }
    return run_program(all);
  }
  Finished run(const std::vector<std::string>& words = {}) const { return command("run", words); }
  /// What a dry run prints, in which a warning or a refusal would be.
  std::string checked(std::vector<std::string> words = {}) const {
    words.emplace_back("--dry-run");
    return run(words).err;
  }

  std::string out(const std::string& name = "") const { return scratch.path("out/" + name); }
  Table table(const std::string& name) const { return read_table(out(name + ".csv")); }
  /// One column of series.csv, in the rows of one outcome.
  std::vector<double> series(const std::string& outcome, const std::string& column = "mean") const {
    const Table all = table("series");
    std::vector<double> values;
    for (std::size_t row = 0; row < all.rows(); ++row) {
      if (all.column("outcome").text(row) == outcome) values.push_back(all.numbers(column)[row]);
    }
    return values;
  }

  Scratch scratch;

 private:
  std::string file_;
};

inline auto has_no_warning() {
  return testing::AllOf(testing::Not(mentions("warning")), testing::Not(mentions("epitie: ")));
}

}  // namespace epitie::test

#include <gmock/gmock.h>

#include <filesystem>
#include <fstream>
#include <set>

#include "io/scenario/scenario_file.hpp"
#include "io/tables/table_reader.hpp"
#include "models/models.hpp"
#include "study/calibration.hpp"
#include "study/study.hpp"

namespace epitie {
namespace {

TEST(TheSimulatorAndTheStudyLayer, ReadEveryFileThroughTheReaderThatTheyAreGiven) {
  const std::filesystem::path folder = std::filesystem::absolute("passed-reader");
  std::filesystem::create_directories(folder);
  // Only this test's reader finds the tables, beside the files that the scenario names.
  const std::map<std::string, std::string> tables{
      {"people", "sex,age\nF,20\nM,25\nF,30\nM,35\n"},
      {"deaths", "sex,age_start,mx\nF,0,0.01\nM,0,0.01\n"},
      {"art", "year,value\n1,0.5\n"},
      {"rows", "hiv.initial_prevalence\n0.1\n0.2\n"},
      {"draws", "prep.efficacy\n0.5\n0.6\n"},
      {"targets", "year,value\n1,0.1\n"}};
  for (const auto& [name, text] : tables) {
    std::ofstream(folder / name) << "in a format of its own";
    std::ofstream(folder / (name + ".csv")) << text;
  }
  std::set<std::string> read;
  const TableReader reader = [&](const std::string& path, const ReadOptions& options) {
    read.insert(std::filesystem::path(path).filename());
    return read_table_with({}, path + ".csv", options);
  };
  const Value scenario = parse_scenario(R"(
      model = "network"
      years = 2
      replicates = 1
      population = { size = 100, people = "people", life_table = "deaths" }
      network.main = { duration = "1 year", mean_degree.coefficient = -5 }
      art.coverage = { schedule = "art" }
      rows.file = "rows"
      uncertainty = { draws = "draws", samples = 2 }
      calibration.inputs."circumcision.coverage".uniform = [0, 1]
      calibration.targets = [{ outcome = "prevalence", file = "targets", sd = 0.1 }])",
                                        {"lean.toml", folder});

  const study::Options one_thread{.threads = 1};
  const study::Calibration calibration(scenario, all_models(), one_thread, reader);
  const study::Study work(scenario, all_models(), study::Study::Kind::run, one_thread, reader);
  EXPECT_THAT(work.run(one_thread).tables.at("replicates").numbers("prep.efficacy"),
              testing::UnorderedElementsAre(0.5, 0.5, 0.6, 0.6));
  EXPECT_EQ(read.size(), tables.size());
}

}  // namespace
}  // namespace epitie

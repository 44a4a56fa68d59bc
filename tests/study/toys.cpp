#include "study/toys.hpp"

#include <cmath>
#include <numbers>

#include "core/random.hpp"
#include "io/files.hpp"
#include "io/results/csv_writer.hpp"

namespace epitie::test {
namespace {

class Line : public Setup {
 public:
  explicit Line(const ParameterReader& in)
      : a_(in.number({.key = "a", .fallback = 1.0})),
        b_(in.number({.key = "b", .fallback = 0.0})),
        limit_(in.number({.key = "limit", .fallback = 1e9})),
        noise_(in.number({.key = "noise", .fallback = 0.0, .range = non_negative})),
        wait_(in.duration({.key = "wait", .fallback = "1 year", .range = positive})),
        cover_(in.section("care").number({.key = "cover", .fallback = 0.0, .range = probability})),
        steps_(in.numbers({.key = "steps"})),
        first_year_(in.number({.key = "first_year", .fallback = 0.0})),
        exported_(in.whole({.key = "exported", .fallback = 0, .range = non_negative})) {
    if (const auto file = in.optional_file({.key = "file"})) a_ += std::stod(read_file(*file));
    for (const double step : steps_) a_ += step;
  }

  std::vector<Outcome> outcomes() const override {
    return {{"y", Scale::plain, "", true},
            {"incidence", Scale::per_person_year},
            {"infections"},
            {"deaths"},
            {"dalys"},
            {"cost"},
            {"curve"},
            {"inverse"}};
  }
  std::vector<Outcome> series_outcomes() const override {
    return {{"level"}, {"level_female_15_24"}};
  }
  std::vector<double> series_years() const override {
    return {first_year_, first_year_ + 1, first_year_ + 2, first_year_ + 3, first_year_ + 4};
  }

  void prepare(const Context& context) override {
    if (a_ > limit_) throw InputError("a is over its limit");
    context.cache->get<int>(std::to_string(b_), [&] {
      std::atomic<int> parts = 0;
      context.parallel(3, [&](std::size_t) { ++parts; });
      return toy_counts().fits += parts / 3;
    });
  }

  Run run(const Context& context, std::uint64_t replicate) const override {
    ++toy_counts().runs;
    Random random(context.seed, replicate, "line");
    const double radius = std::sqrt(2 * random.exponential());
    const double start = a_ + noise_ * radius * std::cos(2 * std::numbers::pi * random.uniform());
    const double y = start + b_ * wait_.years;
    const double infections = 100 * y * (1 - cover_);
    Run run{.outcomes = {y, y, infections, infections / 4, 5 * infections, 1000 * cover_,
                         std::exp(a_) * b_ + start - a_, a_ == 0 ? missing : 1 / a_},
            .working = {1}};
    if (a_ == 0) run.warnings.emplace_back("inverse is undefined when a is zero");
    for (const double year : series_years()) {
      run.series.insert(run.series.end(), {y + b_ * year, 2 * (y + b_ * year)});
    }
    if (exported_ == 0) return run;
    run.details["events"].columns = {{.name = "at", .numbers = std::vector<double>(exported_, y)}};
    return run;
  }

  std::vector<Run> run_with(const Context& context, std::uint64_t replicate,
                            std::span<const Setup* const> alternatives) const override {
    ++toy_counts().shared_histories;
    return Setup::run_with(context, replicate, alternatives);
  }

  Results conclude(std::span<const Run> runs) const override {
    double sum = 0;
    for (const Run& each : runs) sum += each.working.at(0);
    Results results;
    results.tables.try_emplace("tally", std::vector<std::string>{"runs"})
        .first->second.add_row({sum});
    return results;
  }

 private:
  double a_, b_, limit_, noise_;
  Duration wait_;
  double cover_;
  std::vector<double> steps_;
  double first_year_;
  std::int64_t exported_;
};

class Ishigami : public Setup {
 public:
  explicit Ishigami(const ParameterReader& in)
      : x_{in.number({.key = "x1"}), in.number({.key = "x2"}), in.number({.key = "x3"})} {}

  std::vector<Outcome> outcomes() const override { return {{"y"}}; }
  Run run(const Context& /*context*/, std::uint64_t /*replicate*/) const override {
    return {.outcomes = {std::sin(x_[0]) * (1 + 0.1 * std::pow(x_[2], 4)) +
                         7 * std::pow(std::sin(x_[1]), 2)}};
  }

 private:
  std::array<double, 3> x_;
};

}  // namespace

std::vector<Model> toy_models() {
  const auto line = [](const ParameterReader& in) { return std::make_unique<Line>(in); };
  return {{.name = "line", .read = line},
          {.name = "exact", .deterministic = true, .read = line},
          {.name = "ishigami", .deterministic = true, .read = [](const ParameterReader& in) {
             return std::make_unique<Ishigami>(in);
           }}};
}

ToyCounts& toy_counts() {
  static ToyCounts counts;
  return counts;
}

Value toy(const std::string& toml) {
  toy_counts().runs = toy_counts().fits = toy_counts().shared_histories = 0;
  Value scenario = parse_scenario(toml, {.name = "toy.toml"});
  if (scenario.child("model") == nullptr) scenario.put("model", "line");
  return scenario;
}

Results run_toy(const std::string& toml, const study::Options& options) {
  return study::Study(toy(toml), toy_models()).run(options);
}

std::string all_files(const Results& results) {
  std::string text;
  for (const auto& [name, table] : results.tables) text += name + "\n" + to_csv(table);
  for (const auto& [name, content] : results.files) text += content;
  for (const std::string& warning : results.warnings) text += warning;
  return text;
}

std::vector<double> where(const Table& table, const std::string& label, const std::string& wanted,
                          const std::string& column) {
  std::vector<double> found;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.column(label).text(row) == wanted) found.push_back(table.numbers(column)[row]);
  }
  return found;
}

}  // namespace epitie::test

#include <array>
#include <utility>

#include "cli/output.hpp"
#include "cli/table_options.hpp"
#include "core/error.hpp"
#include "core/text.hpp"
#include "io/tables/meaning/codes.hpp"
#include "survey/analyses/dilution.hpp"
#include "survey/analyses/durations.hpp"
#include "survey/analyses/means.hpp"
#include "survey/analyses/regression.hpp"
#include "survey/input/named_columns.hpp"
#include "survey/targets/targets.hpp"

namespace epitie::cli {
namespace {

/// Reads a command's files, and shows its results together with the reader's warnings.
class SurveyJob {
 public:
  explicit SurveyJob(const Arguments& arguments) : arguments_(arguments) {}

  template <void (*analyse)(SurveyJob&)>
  static void action(const Arguments& arguments) {
    SurveyJob job(arguments);
    explain_refusal(job.warnings_, [&] { analyse(job); });
  }

  const Arguments& arguments() const { return arguments_; }
  std::string text(const std::string& option) const { return arguments_.text(option).value_or(""); }

  ReadOptions reading() {
    ReadOptions options = read_options(arguments_);
    options.warnings = &warnings_;
    return options;
  }

  /// Only the named columns of FILE; empty names are passed over.
  Table read_columns(const std::vector<std::string>& names,
                     const std::optional<std::string>& weight = std::nullopt) {
    Table table = read_table(text("FILE"), survey::only_columns(reading(), names, weight));
    check_codes({&table});
    return table;
  }

  void check_codes(const std::vector<const Table*>& tables) {
    std::ranges::copy(unused_codes(arguments_.all("--codes"), tables),
                      std::back_inserter(warnings_));
  }

  survey::ColumnNames renamed() const {
    survey::ColumnNames names;
    for (const std::string& pair : arguments_.all("--column")) {
      const std::size_t sign = pair.find('=');
      if (sign == std::string::npos) {
        throw InputError("--column \"{}\" should be STANDARD=YOURS, such as id=caseid", pair);
      }
      names[lower(pair.substr(0, sign))] = pair.substr(sign + 1);
    }
    return names;
  }

  /// A file whose columns have standard names.
  Table read_standard(const std::string& path, const std::string& sheet) {
    ReadOptions options = reading();
    options.as_text = survey::id_names(renamed());
    options.sheet = sheet;
    return read_table(path, options);
  }

  void finish(Results results) const {
    const char* gap = "";
    for (const std::string& name : split(results.facts.at("print"), ',')) {
      if (results.tables.at(name).rows() == 0) continue;
      fmt::print("{}{}", std::exchange(gap, "\n"), format_table(results.tables.at(name), 100));
    }
    if (const auto setting = results.facts.find("setting"); setting != results.facts.end()) {
      fmt::print("\nFor the simulator: {}\n", setting->second);
    }
    results.warnings.insert(results.warnings.begin(), warnings_.begin(), warnings_.end());
    const bool unsaved = results.files.contains("scenario.toml") && !arguments_.has("--out");
    deliver(std::move(results), arguments_);
    if (unsaved) fmt::print(stderr, "Add --out DIR to write scenario.toml.\n");
  }

 private:
  const Arguments& arguments_;
  std::vector<std::string> warnings_;
};

void survey_mean(SurveyJob& job) {
  const survey::MeanOptions o{job.text("--of"), job.text("--by"), job.text("--weight"),
                              job.text("--strata"), job.text("--cluster")};
  job.finish(survey::means(job.read_columns({o.of, o.by, o.strata, o.cluster}, o.weight), o));
}

void survey_durations(SurveyJob& job) {
  const Arguments& arguments = job.arguments();
  survey::DurationOptions o{job.text("--time"), job.text("--event"), job.text("--entry"),
                            job.text("--weight"), arguments.number("--horizon", positive)};
  o.percentile = arguments.number("--percentile", {0, 100, true, true}).value_or(o.percentile);
  job.finish(survey::durations(job.read_columns({o.time, o.event, o.entry}, o.weight), o));
}

void survey_regress(SurveyJob& job) {
  const std::string formula = job.text("--formula");
  job.finish(
      survey::regress(job.read_columns(survey::parse_formula(formula).columns()), {formula}));
}

void survey_dilution(SurveyJob& job) {
  const Table calendar = job.read_standard(job.text("FILE"), job.text("--sheet"));
  job.check_codes({&calendar});
  job.finish(survey::dilution(calendar, {job.renamed()}));
}

survey::TargetOptions target_options(const SurveyJob& job) {
  const Arguments& arguments = job.arguments();
  survey::TargetOptions options{
      .columns = job.renamed(),
      .male_share = arguments.number("--male-share", {0, 1, true, true}),
      .recall = {arguments.number("--recall-months", positive).value_or(12) / 12},
      .country = lower(job.text("--country"))};
  if (const auto sex = chosen(arguments, "--sex", {"female", "male"})) options.male = *sex == 1;
  if (const auto ages = arguments.text("--ages")) options.ages = survey::parse_age_range(*ages);
  if (const auto trust = chosen(arguments, "--trust", {"men", "women", "both"})) {
    options.trust =
        std::array{survey::Trust::men, survey::Trust::women, survey::Trust::both}[*trust];
  }
  if (const auto order = chosen(arguments, "--dates", {"day-first", "month-first"})) {
    options.dates = *order == 0 ? DateOrder::day_first : DateOrder::month_first;
  }
  return options;
}

void survey_targets(SurveyJob& job) {
  const Arguments& arguments = job.arguments();
  const survey::TargetOptions options = target_options(job);
  const std::vector<std::string> files = arguments.all("FILES");
  if (arguments.has("--dhs")) {
    std::vector<Table> recodes;
    recodes.reserve(files.size());
    std::vector<const Table*> tables;
    tables.reserve(files.size());
    for (const std::string& file : files) {
      tables.push_back(&recodes.emplace_back(survey::read_dhs_recode(file, job.reading())));
    }
    job.check_codes(tables);
    job.finish(survey::dhs_targets(recodes, options));
  } else if (files.size() == 2) {
    const std::string sheet = job.text("--sheet");
    const Table respondents = job.read_standard(files[0], sheet);
    const Table partnerships =
        job.read_standard(files[1], arguments.text("--partnership-sheet").value_or(sheet));
    job.check_codes({&respondents, &partnerships});
    job.finish(survey::targets(respondents, partnerships, options));
  } else {
    throw InputError("give two files, RESPONDENTS and PARTNERSHIPS, or --dhs and the recode files");
  }
}

Command survey_subcommand(Command command) {
  command.options = with_output_options(with_table_options(std::move(command.options)));
  return command;
}

}  // namespace

Command survey_command() {
  const Option file{"FILE", "", "CSV, TSV, .xlsx, Stata, SPSS or SAS", true};
  const Option weight{"--weight", "COL", "Sampling weights, or none"};
  const Option column{"--column", "STANDARD=YOURS", "Your name for a column", false, true};
  const Command mean{
      "mean",
      "Weighted means with design-based errors",
      {file,
       {"--of", "COL", "The column to average", true},
       {"--by", "COL", "One mean for each value of this column"},
       weight,
       {"--strata", "COL", "Sampling strata"},
       {"--cluster", "COL", "Primary sampling units"}},
      {"epitie survey mean people.csv --of hiv --by sex --weight w --strata region --cluster psu"},
      SurveyJob::action<survey_mean>};
  const Command durations{
      "durations",
      "The Kaplan-Meier curve and mean of partnership durations",
      {file,
       {"--time", "COL", "Duration at the end, or at the interview", true},
       {"--event", "COL", "1 if it ended, 0 if it goes on", true},
       {"--entry", "COL", "Duration when the recall window opened"},
       weight,
       {"--horizon", "TIME", "Upper limit of the restricted mean; the longest time by default"},
       {"--percentile", "P", "Match a constant hazard where P% still go on; 75 by default"}},
      {"epitie survey durations partnerships.csv --time days --event ended"},
      SurveyJob::action<survey_durations>};
  const Command regress{
      "regress",
      "Negative binomial regression with a random intercept",
      {file, {"--formula", "TEXT", "As in R: y ~ a + factor(b) + offset(log(t)) + (1|id)", true}},
      {"epitie survey regress builtin:data/simulated-calendar.csv --formula \"acts ~ "
       "factor(degree) + (1|id)\""},
      SurveyJob::action<survey_regress>};
  const Command dilution{"dilution",
                         "Coital dilution, from a monthly calendar of partners and acts",
                         {file, column},
                         {"epitie survey dilution builtin:data/simulated-calendar.csv"},
                         SurveyJob::action<survey_dilution>};
  const Command targets{
      "targets",
      "Network targets and a scenario that runs",
      {{"FILES", "", "RESPONDENTS and PARTNERSHIPS, or with --dhs the recode files", true, true},
       {"--dhs", "", "The files are DHS recodes: women (IR), men (MR) and HIV results (AR)"},
       {"--ages", "FROM-TO", "Ages to use; by default, those that both sexes cover"},
       {"--male-share", "SHARE", "Share of men in the population"},
       {"--trust", "WHO", "Whose reports count the ties: men, women or both (the default)"},
       {"--country", "NAME", "The country whose death rates the scenario uses"},
       {"--sex", "SEX", "female or male, for a survey with no column for it"},
       {"--recall-months", "N", "How far back partners are listed; 12 by default"},
       column,
       {"--dates", "ORDER", "day-first or month-first, where the file leaves it in doubt"},
       {"--partnership-sheet", "NAME", "The sheet of PARTNERSHIPS, if it differs from --sheet"}},
      {"epitie survey targets respondents.csv partnerships.csv --out targets",
       "epitie survey targets --dhs ZZIR62FL.DTA ZZMR61FL.DTA ZZAR61FL.DTA --out targets"},
      SurveyJob::action<survey_targets>};
  return {.name = "survey",
          .summary = "From questionnaire files to statistics and a scenario",
          .subcommands = {survey_subcommand(targets), survey_subcommand(mean),
                          survey_subcommand(durations), survey_subcommand(regress),
                          survey_subcommand(dilution)}};
}

}  // namespace epitie::cli

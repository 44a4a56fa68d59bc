#include "calls.h"
#include "core/text.hpp"
#include "io/tables/meaning/codes.hpp"
#include "io/tables/totals.hpp"
#include "scan/input/input.hpp"
#include "scan/satscan/satscan.hpp"
#include "scan/scan.hpp"
#include "survey/analyses/dilution.hpp"
#include "survey/analyses/durations.hpp"
#include "survey/analyses/means.hpp"
#include "survey/analyses/regression.hpp"
#include "survey/input/named_columns.hpp"
#include "survey/targets/targets.hpp"

namespace epitie::r {
namespace {

/// Takes a call's data, each a data frame or a file, and keeps what the file reader warns of.
class Inputs {
 public:
  explicit Inputs(const Call& call) : call_(call) {}

  template <cpp11::sexp (*work)(const Call&, Inputs&)>
  static cpp11::sexp given_to(const Call& call) {
    Inputs inputs(call);
    return explain_refusal(inputs.warnings_, [&] { return work(call, inputs); });
  }

  Table table(SEXP data, const std::string& name, const ReadOptions& options) {
    const ReadOptions reading = completed(options);
    if (TYPEOF(data) == STRSXP) return seen(read_table(text_from(data), reading));
    Table frame = table_from(data, name);
    drop_totals(frame, reading);
    return seen(with_codes(std::move(frame), reading));
  }

  /// Only the named columns of `data` are read from a file; empty names are passed over.
  Table columns(const std::vector<std::string>& names,
                const std::optional<std::string>& weight = std::nullopt) {
    return table(call_.objects["data"], "data", survey::only_columns({}, names, weight));
  }

  survey::ColumnNames renamed() const {
    survey::ColumnNames names;
    const ParameterReader in = call_.in.section("columns");
    for (const std::string& name : in.names("column")) names[lower(name)] = in.text({.key = name});
    return names;
  }

  /// A table whose columns have standard names.
  Table standard(const std::string& name) {
    return table(call_.objects[name], name, {.as_text = survey::id_names(renamed())});
  }

  Table recode(SEXP data, const std::string& name) {
    if (TYPEOF(data) != STRSXP) return table(data, name, {});
    return seen(survey::read_dhs_recode(text_from(data), completed({})));
  }

  Table places(const std::string& name, const scan::Columns& columns) {
    SEXP data = call_.objects[name];
    if (TYPEOF(data) != STRSXP) return table(data, name, {});
    return seen(scan::read_place_table(text_from(data), columns, completed({})));
  }

  cpp11::sexp finish(const std::function<Results(const study::Options&)>& work) const {
    call_.in.finish();
    Results results = in_background(call_, work);
    std::ranges::copy(unused_codes(codes(), {&headers_}), std::back_inserter(results.warnings));
    results.warnings.insert(results.warnings.begin(), warnings_.begin(), warnings_.end());
    return to_r(results);
  }

 private:
  std::vector<std::string> codes() const { return texts_from(call_.objects["codes"]); }

  ReadOptions completed(ReadOptions options) {
    options.warnings = &warnings_;
    options.codes = codes();
    return options;
  }

  Table seen(Table table) {
    for (const Column& column : table.columns) headers_.columns.push_back({column.name});
    return table;
  }

  const Call& call_;
  Table headers_;  ///< of every table read
  std::vector<std::string> warnings_;
};

/// The one of `values` whose name the argument gives, if it is given.
template <typename T>
std::optional<T> chosen(const Call& call, std::string_view key,
                        const std::map<std::string, T>& values) {
  if (!call.in.has(key)) return std::nullopt;
  std::vector<std::string> names;
  for (const auto& [name, value] : values) names.push_back(name);
  return values.at(call.in.choice({.key = key}, names));
}

cpp11::sexp read_data(const Call& call, Inputs& inputs) {
  Results results;
  results.tables["data"] = inputs.table(
      call.objects["file"], "file",
      {.sheet = call.text("sheet"),
       .encoding = call.text("encoding"),
       .decimal = chosen<char>(call, "decimal", {{"point", '.'}, {"comma", ','}}).value_or(0)});
  return inputs.finish([&](const auto&) { return std::move(results); });
}

cpp11::sexp means(const Call& call, Inputs& inputs) {
  const survey::MeanOptions o{call.text("of"), call.text("by"), call.text("weight"),
                              call.text("strata"), call.text("cluster")};
  const Table data = inputs.columns({o.of, o.by, o.strata, o.cluster}, o.weight);
  return inputs.finish([&](const auto&) { return survey::means(data, o); });
}

cpp11::sexp durations(const Call& call, Inputs& inputs) {
  const survey::DurationOptions o{
      call.text("time"),
      call.text("event"),
      call.text("entry"),
      call.text("weight"),
      call.in.optional_number({.key = "horizon", .range = positive}),
      call.in.number({.key = "percentile", .range = {0, 100, true, true}})};
  const Table data = inputs.columns({o.time, o.event, o.entry}, o.weight);
  return inputs.finish([&](const auto&) { return survey::durations(data, o); });
}

cpp11::sexp regress(const Call& call, Inputs& inputs) {
  const std::string formula = call.text("formula");
  const Table data = inputs.columns(survey::parse_formula(formula).columns());
  return inputs.finish([&](const auto&) { return survey::regress(data, {formula}); });
}

cpp11::sexp dilution(const Call& /*call*/, Inputs& inputs) {
  const Table calendar = inputs.standard("calendar");
  const survey::DilutionOptions options{inputs.renamed()};
  return inputs.finish([&](const auto&) { return survey::dilution(calendar, options); });
}

survey::TargetOptions target_options(const Call& call, const Inputs& inputs) {
  using enum survey::Trust;
  const std::string ages = call.text("ages");
  return {.columns = inputs.renamed(),
          .male = chosen<bool>(call, "sex", {{"female", false}, {"male", true}}),
          .ages = ages.empty() ? std::nullopt : std::optional(survey::parse_age_range(ages)),
          .male_share = call.in.optional_number({.key = "male_share", .range = {0, 1, true, true}}),
          .recall = {call.in.number({.key = "recall_months", .range = positive}) / 12},
          .trust =
              chosen<survey::Trust>(call, "trust", {{"both", both}, {"men", men}, {"women", women}})
                  .value_or(both),
          .dates = chosen<DateOrder>(call, "dates",
                                     {{"day-first", DateOrder::day_first},
                                      {"month-first", DateOrder::month_first}})
                       .value_or(DateOrder::unknown),
          .country = lower(call.text("country"))};
}

cpp11::sexp targets(const Call& call, Inputs& inputs) {
  const survey::TargetOptions options = target_options(call, inputs);
  if (call.objects["dhs"] == R_NilValue) {
    const Table people = inputs.standard("respondents");
    const Table ties = inputs.standard("partnerships");
    return inputs.finish([&](const auto&) { return survey::targets(people, ties, options); });
  }
  std::vector<Table> recodes;
  for (SEXP recode : cpp11::list(call.objects["dhs"])) {
    recodes.push_back(inputs.recode(recode, fmt::format("dhs[[{}]]", recodes.size() + 1)));
  }
  return inputs.finish([&](const auto&) { return survey::dhs_targets(recodes, options); });
}

scan::SatscanAnalysis scan_input(const Call& call, Inputs& inputs) {
  SEXP given = call.objects["data"];
  const bool has_gps = call.objects["gps"] != R_NilValue;
  if (TYPEOF(given) == STRSXP && lower(text_from(given)).ends_with(".prm")) {
    if (has_gps || call.in.has("columns") || call.in.has("model") ||
        call.objects["codes"] != R_NilValue) {
      throw InputError("gps, columns, codes and model do not apply to a .prm file");
    }
    return scan::read_satscan(text_from(given));
  }
  const Call names{call.objects, call.in.section("columns")};
  const scan::Columns columns{names.text("id"),
                              names.text("lat"),
                              names.text("lon"),
                              names.text("x"),
                              names.text("y"),
                              names.text("tested"),
                              names.text("positive"),
                              chosen<scan::CountModel>(call, "model",
                                                       {{"bernoulli", scan::CountModel::bernoulli},
                                                        {"poisson", scan::CountModel::poisson}})};
  const Table data = inputs.places("data", columns);
  return {.places = has_gps ? places_from(data, inputs.places("gps", columns), columns)
                            : places_from(data, columns)};
}

/// Arguments take the place of defaults, and of a .prm file's settings.
scan::Search scan_search(const Call& call, scan::Search search) {
  using enum scan::Rates;
  const ParameterReader& in = call.in;
  search.rates = chosen<scan::Rates>(call, "rates", {{"high", high}, {"low", low}, {"both", both}})
                     .value_or(search.rates);
  if (const std::string unit = call.text("plane_unit"); !unit.empty()) {
    scan::set_plane_unit(search, scan::parse_length_km("plane_unit", unit));
  }
  if (const std::string radius = call.text("max_radius"); !radius.empty()) {
    search.max_radius_km = radius == "Inf" ? infinity : scan::parse_length_km("max_radius", radius);
  }
  search.max_share =
      in.optional_number({.key = "max_share", .range = {0, 1, true}}).value_or(search.max_share);
  search.replicates =
      in.optional_whole({.key = "replicates", .range = {0, 1e7}}).value_or(search.replicates);
  search.seed = in.optional_whole({.key = "seed", .range = non_negative}).value_or(search.seed);
  search.threads = call.threads();
  return search;
}

cpp11::sexp scan_clusters(const Call& call, Inputs& inputs) {
  const scan::SatscanAnalysis input = scan_input(call, inputs);
  scan::Options options{.search = scan_search(call, input.search),
                        .alpha = call.in.number({.key = "alpha", .range = {0, 1, true, true}})};
  if (call.in.has("behaviour")) {
    const ParameterReader in = call.in.section("behaviour");
    options.behaviour = risk_groups::read_parameters(in);
    for (const char* key : {"partner_rate_scale", "mean_partner_rate"}) {
      in.require(!in.has(key), key, "cannot be set: it is what the scan finds");
    }
  }
  return inputs.finish([&](const study::Options& running) {
    options.search.stop = running.stop;
    return run_scan(input.places, options);
  });
}

}  // namespace

Calls data_calls() {
  return {{"read", Inputs::given_to<read_data>},      {"means", Inputs::given_to<means>},
          {"durations", Inputs::given_to<durations>}, {"regress", Inputs::given_to<regress>},
          {"targets", Inputs::given_to<targets>},     {"dilution", Inputs::given_to<dilution>},
          {"scan", Inputs::given_to<scan_clusters>}};
}

}  // namespace epitie::r

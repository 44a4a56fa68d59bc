#include <algorithm>
#include <cmath>
#include <deque>
#include <set>
#include <unordered_set>

#include "core/error.hpp"
#include "core/text.hpp"
#include "survey/input/dhs/identity.hpp"
#include "survey/input/dhs/partners.hpp"

namespace epitie::survey {
namespace dhs {
namespace {

/// One sex of one file, as it is read.
struct Part {
  RecodeFile* file = nullptr;
  Recode recode;
  std::size_t first = 0;  ///< of its respondents
  std::vector<std::string> roles{};
  std::vector<std::string> strata{};  ///< the variables that make them
  std::string clusters{};
};

bool all_differ(const std::vector<std::string>& ids) {
  return std::unordered_set<std::string_view>(ids.begin(), ids.end()).size() == ids.size();
}

class RecodeReader {
 public:
  explicit RecodeReader(const std::vector<Table>& tables) {
    for (const Table& table : tables) {
      RecodeFile& file = files_.emplace_back(table, survey_.assumptions);
      for (Recode& recode : recodes_in(file, other_rows_.emplace_back())) {
        const std::vector<Address> found = addresses_in(recode);
        parts_.push_back({&file, std::move(recode), addresses_.size()});
        addresses_.insert(addresses_.end(), found.begin(), found.end());
      }
    }
    if (parts_.empty()) {
      throw InputError(
          "there are HIV results but no interviews; add the women's (IR) or men's (MR) recode");
    }
  }

  Interviews read() {
    note_mixed_surveys();
    const std::vector<std::string> ids = respondent_ids();
    for (Part& part : parts_) {
      choose_design(part);
      read_people(part, ids);
      add(part.roles, read_partners(part.recode, part.first, survey_));
    }
    share_design();
    read_results();
    note_top_codes();
    return std::move(survey_);
  }

 private:
  static void add(std::vector<std::string>& roles, const std::vector<std::string>& more) {
    roles.insert(roles.end(), more.begin(), more.end());
  }

  void note_mixed_surveys() {
    std::set<std::string> surveys;
    for (const Part& part : parts_) {
      for (const std::size_t row : part.recode.rows())
        surveys.insert(part.recode.text("v000", row));
    }
    surveys.erase("");
    if (surveys.size() < 2) return;
    mixed_surveys_ = join_some({surveys.begin(), surveys.end()});
    survey_.assumptions.push_back(fmt::format(
        "The interviews come from different surveys (v000 is {}), but are analysed as one.",
        mixed_surveys_));
  }

  /// Cluster, household and line; where those repeat, the structure too, or the case id.
  std::vector<std::string> respondent_ids() const {
    std::array<std::vector<std::string>, 3> choices;
    for (const Part& part : parts_) {
      const std::vector<std::string> cases = case_ids_in(part.recode);
      for (std::size_t i = 0; i < part.recode.rows().size(); ++i) {
        const Address& address = addresses_[part.first + i];
        const std::string unknown = fmt::format("no. {}", part.first + i + 1);
        const std::string plain =
            address.known() ? address.key() : (cases.empty() ? unknown : cases[i]);
        choices[0].push_back(plain);
        choices[1].push_back(std::isnan(address.structure) ? plain : address.key(true));
        choices[2].push_back(cases.empty() ? choices[1].back() : cases[i]);
      }
    }
    const auto found = std::ranges::find_if(choices, all_differ);
    return found == choices.end() ? choices[2] : *found;
  }

  /// As the Guide to DHS Statistics has it: where v023 is only "national", the strata are in v022,
  /// or are the urban and rural parts of each region.
  void choose_design(Part& part) {
    const Recode& recode = part.recode;
    for (const char* variable : {"v023", "v022"}) {
      if (part.strata.empty() && recode.varies(variable)) part.strata = {variable};
    }
    if (part.strata.empty() && !recode.has("v023") && !recode.has("v022")) {
      for (const char* variable : {"v024", "v025"}) {
        if (recode.varies(variable)) part.strata.emplace_back(variable);
      }
      survey_.assumptions.push_back(fmt::format(
          "{} and {} are absent or empty for {}, so {}.", recode.name("v023"), recode.name("v022"),
          recode.who(),
          part.strata.empty()
              ? "their standard errors take no account of strata, unless another file has them"
              : "their strata are made from " + recode.names(join(part.strata, " "), true)));
    }
    const bool by_psu = recode.varies("v021") || (recode.has("v021") && !recode.varies("v001"));
    part.clusters = by_psu ? "v021" : "v001";
    if (!recode.has(part.clusters) && std::isnan(addresses_[part.first].cluster)) {
      survey_.assumptions.push_back(fmt::format(
          "{} and {} are absent or empty for {}, so standard errors take no account of clusters, "
          "and are too small.",
          recode.name("v021"), recode.name("v001"), recode.who()));
    }
    if (!recode.has("v005")) {
      survey_.assumptions.push_back(fmt::format(
          "{} is absent or empty, so {} count equally, and may not represent the population.",
          recode.name("v005"), recode.who()));
    }
    const auto note = [&](const std::string& variables, const char* role) {
      const std::string names = variables.empty() ? "" : recode.names(variables, true);
      if (!names.empty()) part.roles.push_back(fmt::format("{} as {}", names, role));
    };
    note(recode.has("v012") ? "v012" : "v008 v011", "age");
    note("v005", "weights");
    note(join(part.strata, " "), "strata");
    note(part.clusters, "clusters");
  }

  void read_people(const Part& part, const std::vector<std::string>& ids) {
    const Recode& recode = part.recode;
    if (!recode.has("v012") && !(recode.has("v008") && recode.has("v011"))) {
      throw InputError("{} has no ages: {} is absent or empty", part.file->table().source,
                       recode.name("v012"));
    }
    for (const std::size_t row : recode.rows()) {
      const std::size_t index = survey_.respondents.size();
      const double months = recode.answer("v008", row) - recode.answer("v011", row);
      Respondent person{
          .origin = {&part.file->table(), row},
          .id = ids[index],
          .male = recode.male() ? 1.0 : 0.0,
          .age = recode.has("v012") ? recode.answer("v012", row) : std::floor(months / 12),
          .weight = recode.has("v005") ? recode.code("v005", row) / 1e6 : 1,
          .stratum = "stratum",
          .cluster = recode.text(part.clusters, row)};
      for (const std::string& variable : part.strata) {
        person.stratum.append(" ").append(recode.text(variable, row));
      }
      if (person.cluster.empty()) {
        const double cluster = addresses_[index].cluster;
        person.cluster = std::isnan(cluster) ? person.id : fmt::format("{}", cluster);
      }
      refuse_if_repeated(person);
      survey_.add(std::move(person));
    }
  }

  void refuse_if_repeated(const Respondent& person) const {
    const auto found = survey_.index_of_id.find(person.id);
    if (found == survey_.index_of_id.end()) return;
    const Origin first = survey_.respondents[found->second].origin;
    throw InputError(
        "{}: respondent \"{}\" is also at {}; {}", person.origin.table->where(person.origin.row),
        shortened(person.id), first.table->where(first.row),
        !mixed_surveys_.empty()
            ? fmt::format("give one survey at a time (v000 is {})", mixed_surveys_)
            : "give each interview once. If households are numbered within structures, keep caseid "
              "and mcaseid in the files");
  }

  /// Both sexes come from the same clusters, but one file may lack the strata or name them in
  /// words. It then takes them, cluster by cluster, from the other.
  void share_design() {
    const auto form = [](const Part& part) {
      const bool words = !part.strata.empty() && part.recode.is_text(part.strata.front());
      return std::tuple(part.strata.size() == 1, !part.strata.empty(), !words, part.strata,
                        part.clusters);
    };
    const Part& best = *std::ranges::max_element(parts_, {}, form);
    std::unordered_map<double, std::size_t> someone_in;
    for (std::size_t i = best.first; i < best.first + best.recode.rows().size(); ++i) {
      if (!std::isnan(addresses_[i].cluster)) someone_in.try_emplace(addresses_[i].cluster, i);
    }
    for (const Part& part : parts_) {
      if (form(part) == form(best)) continue;
      for (std::size_t i = part.first; i < part.first + part.recode.rows().size(); ++i) {
        const auto found = someone_in.find(addresses_[i].cluster);
        if (found == someone_in.end()) continue;
        survey_.respondents[i].stratum = survey_.respondents[found->second].stratum;
        survey_.respondents[i].cluster = survey_.respondents[found->second].cluster;
      }
    }
  }

  void read_results() {
    HivResults results(addresses_, survey_);
    for (Part& part : parts_) {
      add(part.roles, results.read_merged(*part.file, part.recode, part.first));
      survey_.readings.push_back(
          fmt::format("{}, {} {}: {}", part.file->name(), part.recode.rows().size(),
                      part.recode.male() ? "men" : "women", join(part.roles, "; ")));
    }
    for (std::size_t i = 0; i < files_.size(); ++i) {
      const std::vector<std::string> roles = results.join(files_[i], other_rows_[i]);
      if (!roles.empty()) survey_.readings.push_back(files_[i].name() + ": " + join(roles, "; "));
    }
    results.note_untested();
  }

  void note_top_codes() {
    const auto top_coded = std::ranges::count(survey_.partnerships, 95.0, &Partnership::acts);
    if (top_coded == 0) return;
    survey_.assumptions.push_back(fmt::format(
        "{} partnerships had \"95 or more\" acts in the year. They count as 95, so the act rate is "
        "too low.",
        top_coded));
  }

  Interviews survey_{.sexes_sampled_apart = true};
  std::deque<RecodeFile> files_;
  std::vector<std::vector<std::size_t>> other_rows_;  ///< of each file: those with no interview
  std::vector<Part> parts_;
  std::vector<Address> addresses_;  ///< of each respondent
  std::string mixed_surveys_;
};

}  // namespace
}  // namespace dhs

Interviews dhs_interviews(const std::vector<Table>& recodes) {
  return dhs::RecodeReader(recodes).read();
}

}  // namespace epitie::survey

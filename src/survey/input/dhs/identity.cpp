#include "survey/input/dhs/identity.hpp"

#include <algorithm>
#include <cmath>

#include "core/text.hpp"

namespace epitie::survey::dhs {
namespace {

const Column* own_column(const Recode& recode, const std::vector<std::string>& names) {
  for (const std::string& name : names) {
    const Column* column = recode.file().find(name);
    const auto filled = [&](std::size_t row) { return !column->is_missing(row); };
    if (column != nullptr && std::ranges::all_of(recode.rows(), filled)) return column;
  }
  return nullptr;
}

std::vector<std::string> parts_of(const std::string& id) {
  std::vector<std::string> parts = split(id, ' ');
  std::erase(parts, "");
  return parts;
}

}  // namespace

bool Address::known() const { return !std::isnan(cluster + household + line); }

std::string Address::key(bool with_structure) const {
  return with_structure ? fmt::format("{} {} {} {}", cluster, structure, household, line)
                        : fmt::format("{} {} {}", cluster, household, line);
}

std::vector<std::string> case_ids_in(const Recode& recode) {
  const Column* column = own_column(recode, {recode.male() ? "mcaseid" : "caseid", "caseid"});
  std::vector<std::string> ids;
  if (column == nullptr) return ids;
  ids.reserve(recode.rows().size());
  for (const std::size_t row : recode.rows()) ids.push_back(join(parts_of(column->text(row)), " "));
  return ids;
}

std::vector<Address> addresses_in(const Recode& recode) {
  const Column* structures = own_column(recode, structure_names());
  const std::vector<std::string> ids = case_ids_in(recode);
  std::vector<Address> found;
  for (const std::size_t row : recode.rows()) {
    Address address{recode.code("v001", row), missing, recode.code("v002", row),
                    recode.code("v003", row)};
    if (structures != nullptr) {
      address.structure = parse_number(structures->text(row)).value_or(missing);
    }
    std::vector<double> parts;
    for (const std::string& part : parts_of(ids.empty() ? "" : ids[found.size()])) {
      parts.push_back(parse_number(part).value_or(missing));
    }
    if (parts.size() == 3 || parts.size() == 4) {
      const Address in_id{parts[0], parts.size() == 4 ? parts[1] : missing, parts[parts.size() - 2],
                          parts.back()};
      const auto agrees = [](double own, double part) { return std::isnan(own) || own == part; };
      if (agrees(address.cluster, in_id.cluster) && agrees(address.household, in_id.household) &&
          agrees(address.line, in_id.line)) {
        const double structure = address.structure;
        address = in_id;
        if (!std::isnan(structure)) address.structure = structure;
      }
    }
    found.push_back(address);
  }
  return found;
}

/// A file's results and their weights.
class HivResults::Tests {
 public:
  Tests(RecodeFile& source, const std::vector<std::size_t>& rows) : file(source) {
    results = filled("hiv03", {"hiv03", Coding::hiv, 10, true}, rows, 0);
    weights = filled("hiv05", {"hiv05"}, rows, 1e-12);
  }

  std::vector<std::string> roles() const {
    std::vector<std::string> taken{file.find("hiv03")->name + " as HIV result"};
    if (weights != nullptr) taken.push_back(file.find("hiv05")->name + " as its weight");
    return taken;
  }

  void note_weights(Interviews& survey) const {
    const std::string note = fmt::format(
        "hiv05 is absent or empty in {}, so HIV results have the interview's weight, which does "
        "not allow for those who refused the test.",
        file.name());
    if (weights == nullptr && std::ranges::count(survey.assumptions, note) == 0) {
      survey.assumptions.push_back(note);
    }
  }

  RecodeFile& file;
  const std::vector<double>* results = nullptr;
  const std::vector<double>* weights = nullptr;

 private:
  const std::vector<double>* filled(const char* name, const Variable& variable,
                                    const std::vector<std::size_t>& rows, double least) {
    const Column* column = file.find(name);
    if (column == nullptr) return nullptr;
    const std::vector<double>& codes = file.codes(*column, variable);
    const auto given = [&](std::size_t row) { return codes[row] >= least; };
    return !codes.empty() && std::ranges::any_of(rows, given) ? &codes : nullptr;
  }
};

HivResults::HivResults(const std::vector<Address>& addresses, Interviews& survey)
    : addresses_(addresses), survey_(survey) {}

void HivResults::give(const Tests& tests, std::size_t row, std::size_t respondent) {
  Respondent& person = survey_.respondents[respondent];
  const double result = (*tests.results)[row];
  const double weight = tests.weights != nullptr ? (*tests.weights)[row] / 1e6 : person.weight;
  const auto drop = [&](const char* reason) {
    survey_.record({&tests.file.table(), row}, person.id, "dropped", reason);
  };
  const double positive = result > 0 ? 1 : 0;
  if (!(result >= 0 && result <= 3 && weight > 0)) {
    drop("HIV test with no result or no weight");
  } else if (!std::isnan(person.hiv) && person.hiv != positive) {
    drop("HIV test that contradicts another of the same person: neither counts");
    person.hiv_weight = 0;
  } else if (std::isnan(person.hiv) || (tests.weights != nullptr && person.hiv_weight > 0)) {
    person.hiv = positive;
    person.hiv_weight = weight;
  }
}

std::vector<std::string> HivResults::read_merged(RecodeFile& file, const Recode& recode,
                                                 std::size_t first) {
  any_file_ = any_file_ || file.find("hiv03") != nullptr;
  const Tests tests(file, recode.rows());
  if (tests.results == nullptr) return {};
  tests.note_weights(survey_);
  for (const std::size_t row : recode.rows()) {
    if (!std::isnan((*tests.results)[row])) give(tests, row, first);
    ++first;
  }
  return tests.roles();
}

std::vector<std::string> HivResults::join(RecodeFile& file, const std::vector<std::size_t>& rows) {
  const Table& table = file.table();
  any_file_ = any_file_ || file.find("hiv03") != nullptr;
  const Tests tests(file, rows);
  std::vector<std::size_t> tested;
  for (const std::size_t row : rows) {
    if (tests.results != nullptr && !std::isnan((*tests.results)[row])) {
      tested.push_back(row);
    } else {
      survey_.record({&table, row}, "", "dropped", "row with no interview and no HIV result");
    }
  }
  if (tested.empty()) return {};

  // A merge keeps only one file's names for the variables that it joins on.
  std::vector<std::string> keys;
  const auto numbers = [&](const std::vector<std::string>& names) {
    for (const std::string& name : names) {
      const Column* column = file.find(name);
      const auto given = [&](std::size_t row) { return !column->is_missing(row); };
      if (column == nullptr || std::ranges::none_of(tested, given)) continue;
      keys.push_back(column->name);
      return file.codes(*column, {name});
    }
    return std::vector<double>(table.rows(), missing);
  };
  const auto leave_out = [&](const std::string& cause) {
    survey_.assumptions.push_back(fmt::format(
        "The HIV results of {} cannot be joined to the interviews, and are left out: {}. Merge "
        "them into the recodes yourself, and give those.",
        file.name(), cause));
    return std::vector<std::string>();
  };
  const std::vector<double> clusters = numbers({"hivclust", "v001", "mv001", "hv001"});
  const std::vector<double> households = numbers({"hivnumb", "v002", "mv002", "hv002"});
  const std::vector<double> lines = numbers({"hivline", "v003", "mv003", "hvidx"});
  if (keys.size() < 3) return leave_out("hivclust, hivnumb or hivline is absent or empty");
  if (std::ranges::none_of(addresses_, &Address::known)) {
    return leave_out("the interviews lack v001, v002 or v003");
  }
  const std::vector<double> structures = numbers(structure_names());
  const bool by_structure =
      keys.size() == 4 &&
      std::ranges::none_of(addresses_, [](const Address& a) { return std::isnan(a.structure); });
  if (!by_structure) keys.resize(3);
  std::unordered_map<std::string, std::size_t> respondent_at;
  for (std::size_t i = 0; i < addresses_.size(); ++i) {
    const std::string key = addresses_[i].key(by_structure);
    if (!addresses_[i].known() || respondent_at.try_emplace(key, i).second) continue;
    return leave_out(fmt::format(
        "several respondents have cluster, household and line {}, as when households are numbered "
        "within structures, and the files do not both give the structure (hivstruct)",
        addresses_[i].key()));
  }

  tests.note_weights(survey_);
  for (const std::size_t row : tested) {
    const Address address{clusters[row], structures[row], households[row], lines[row]};
    const std::string key = address.key(by_structure);
    if (const auto found = respondent_at.find(key); found != respondent_at.end()) {
      give(tests, row, found->second);
    } else {
      survey_.record({&table, row}, key, "dropped", "HIV test of someone with no interview");
    }
  }
  std::vector<std::string> roles = tests.roles();
  roles.push_back(epitie::join(keys) + " as the link to interviews");
  return roles;
}

void HivResults::note_untested() {
  for (const std::size_t sex : {0, 1}) {
    bool interviewed = false;
    bool tested = false;
    for (const Respondent& person : survey_.respondents) {
      interviewed = interviewed || person.sex() == sex;
      tested = tested || (person.sex() == sex && person.hiv_weight > 0);
    }
    if (!any_file_ || !interviewed || tested) continue;
    survey_.assumptions.push_back(fmt::format(
        "No {} has a result in hiv03, so their HIV prevalence is left out. If they were tested, "
        "give this survey's HIV (AR) recode.",
        sex == 1 ? "man" : "woman"));
  }
}

}  // namespace epitie::survey::dhs
